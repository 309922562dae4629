package backstep.market;

import backstep.support.Words;
import java.io.Serializable;

/** The implied volatilities of one expiry, by ascending strike. A quote without a strike has one of zero. */
public record Smile(double time, String expiry, double[] strikes, double[] vols) implements Serializable {
    public static Smile flat(double time, double vol) {
        return new Smile(time, Words.number(time), new double[] {0}, new double[] {vol});
    }

    /** Linear between the quotes and flat outside them: good enough to size grids and features. */
    public double near(double strike) {
        int next = 0;
        while (next < strikes.length && strikes[next] < strike) {
            next++;
        }
        if (next == 0 || next == strikes.length) {
            return vols[Math.min(next, strikes.length - 1)];
        }
        double weight = (strike - strikes[next - 1]) / (strikes[next] - strikes[next - 1]);
        return (1 - weight) * vols[next - 1] + weight * vols[next];
    }
}
