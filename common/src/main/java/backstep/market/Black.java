package backstep.market;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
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

    /** The deviation at which an option on {@code forward} is worth {@code price}, held between a thirtieth and thirty times a guess. */
    public static double impliedDeviation(double sign, double forward, double strike, double price, double guess) {
        UnivariateFunction excess = deviation -> value(sign, forward, strike, deviation) / price - 1;
        double low = guess / 30;
        double high = guess * 30;
        if (price < Double.MIN_NORMAL) {
            return guess;
        }
        if (excess.value(low) >= 0 || excess.value(high) <= 0) {
            return excess.value(low) >= 0 ? low : high;
        }
        return new BrentSolver(1e-13, 1e-14).solve(1000, excess, low, high, guess);
    }
}
