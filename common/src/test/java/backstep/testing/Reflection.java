package backstep.testing;

import java.util.function.DoubleUnaryOperator;

/** A lognormal asset's payoffs under a barrier that is watched at every moment, by the method of images. */
public record Reflection(double spot, double discount, double drift, double deviation) {
    private static final int NODES = 40_000;

    public static Reflection of(double spot, double rate, double dividend, double vol, double years) {
        return new Reflection(
                spot, Math.exp(-rate * years), (rate - dividend - vol * vol / 2) * years, vol * Math.sqrt(years));
    }

    /** Today's value of a payoff at maturity that is lost if the barrier is touched. */
    public double untouched(double barrier, DoubleUnaryOperator payoff) {
        double wall = Math.log(barrier / spot);
        double step = (drift - Math.signum(wall) * 9 * deviation - wall) / NODES;
        double sum = 0;
        for (int node = 0; node < NODES; node++) {
            double end = wall + (node + 0.5) * step;
            sum += payoff.applyAsDouble(spot * Math.exp(end))
                    * Math.exp(-Math.pow((end - drift) / deviation, 2) / 2)
                    * -Math.expm1(2 * wall * (end - wall) / (deviation * deviation));
        }
        return discount * sum * Math.abs(step) / (deviation * Math.sqrt(2 * Math.PI));
    }
}
