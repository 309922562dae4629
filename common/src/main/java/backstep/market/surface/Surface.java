package backstep.market.surface;

import backstep.market.Black;
import backstep.market.Time;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The implied total variance w of a martingale that starts at 1, and Dupire's local volatility. At each log moneyness k,
 * w is linear in time between expiries, and outside them the implied volatility is flat in time.
 */
public final class Surface implements Serializable {
    /** The fit keeps clear of these up to the last expiry. They hold the far wings, and times long after it. */
    private static final double LEAST_DENSITY = 0.02;

    private static final double LOWEST = 0.001;
    private static final double HIGHEST = 5;

    /** No grid reaches further than this log moneyness. */
    public static final double FURTHEST = 12;

    private final double[] expiries;
    private final SmileSplines splines;
    private final double[] coefficients;

    Surface(double[] expiries, SmileSplines splines, double[] coefficients) {
        this.expiries = expiries;
        this.splines = splines;
        this.coefficients = coefficients;
    }

    /**
     * The surface at one log moneyness between two neighbouring expiries, where each of w and its two derivatives in k is
     * a start plus a rate times the time.
     */
    public record Section(double k, double[] starts, double[] rates) {
        public double totalVariance(double time) {
            return starts[0] + rates[0] * time;
        }

        /** Before today, where a bump of time may reach, it is today's. */
        public double localVariance(double at) {
            double time = at > Time.SAME ? at : Time.SAME;
            double density = densityFactor(
                    k, Math.max(totalVariance(time), 1e-300), starts[1] + rates[1] * time, starts[2] + rates[2] * time);
            double variance = rates[0] / (density > LEAST_DENSITY ? density : LEAST_DENSITY);
            return variance < LOWEST * LOWEST
                    ? LOWEST * LOWEST
                    : variance > HIGHEST * HIGHEST ? HIGHEST * HIGHEST : variance;
        }
    }

    /** The density at k over Black's at the same total variance, given w's two derivatives in k. */
    static double densityFactor(double k, double w, double slope, double curvature) {
        double relative = slope / w;
        double skew = 1 - k * relative / 2;
        return skew * skew - slope * (relative + slope / 4) / 4 + curvature / 2;
    }

    /** Where the local volatility jumps. */
    public DoubleStream expiries() {
        return Arrays.stream(expiries);
    }

    public double totalVariance(double k, double time) {
        return section(k, time).totalVariance(time);
    }

    /** The chance that the martingale's logarithm is below k at a time, which is the slope of a put's price in its strike. */
    public double chanceBelow(double k, double time) {
        Section section = section(k, time);
        double deviation = Math.sqrt(section.totalVariance(time));
        double distance = k / deviation + deviation / 2;
        return Black.normal(distance)
                + FastMath.exp(-distance * distance / 2)
                        / Math.sqrt(8 * Math.PI)
                        * (section.starts[1] + section.rates[1] * time)
                        / deviation;
    }

    public double localVolatility(double k, double time) {
        return Math.sqrt(section(k, time).localVariance(time));
    }

    /**
     * How far from the money, in log moneyness, a put (side -1) or a call (side 1) of this life is worth no more than a given
     * fraction of the forward. Cutting the diffusion off there moves no price by much more than that.
     */
    public double reach(int side, double time, double negligible) {
        double stride = Math.sqrt(totalVariance(0, time)) / 4;
        double k = 0;
        while (k < FURTHEST
                && Black.value(side, 1, StrictMath.exp(side * k), Math.sqrt(totalVariance(side * k, time)))
                        > negligible) {
            k += stride + k / 16;
        }
        return k;
    }

    /** The section that holds a time. An expiry belongs to the one that it ends. */
    public Section section(double k, double time) {
        int next = expiriesBefore(time);
        boolean between = next > 0 && next < expiries.length;
        next = Math.min(next, expiries.length - 1);
        double from = between ? expiries[next - 1] : 0;
        double[] starts = between ? splines.at(next - 1, k).totalVariance(coefficients) : new double[3];
        double[] rates = splines.at(next, k).totalVariance(coefficients);
        for (int i = 0; i < rates.length; i++) {
            rates[i] = (rates[i] - starts[i]) / (expiries[next] - from);
            starts[i] -= rates[i] * from;
        }
        return new Section(k, starts, rates);
    }

    /** Times with the same count are in the same section. */
    public int expiriesBefore(double time) {
        int count = 0;
        while (count < expiries.length && expiries[count] < time) {
            count++;
        }
        return count;
    }
}
