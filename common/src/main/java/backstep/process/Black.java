package backstep.process;

import org.apache.commons.math3.special.Erf;

/** Black's formula, undiscounted. */
public final class Black {
    private Black() {}

    /**
     * The expectation of (sign x (S - strike))+ for a lognormal S.
     *
     * @param deviation of the logarithm
     */
    public static double value(double sign, double forward, double strike, double deviation) {
        if (deviation <= 0 || strike <= 0) {
            return Math.max(sign * (forward - strike), 0);
        }
        double upper = StrictMath.log(forward / strike) / deviation + deviation / 2;
        return sign * (forward * normal(sign * upper) - strike * normal(sign * (upper - deviation)));
    }

    public static double normal(double x) {
        return Erf.erfc(-x / Math.sqrt(2)) / 2;
    }
}
