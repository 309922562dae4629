package backstep.process.rates;

import java.io.Serializable;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.FastMath;

/** The lognormal volatility of each forward on each factor. */
sealed interface Loadings extends Serializable {
    int factors();

    /** At a time before the forward is fixed. */
    double of(int factor, Tenor tenor, int forward, double time);

    DoubleStream jumps();

    /** By factor: loadings at some times left to fix. They are linear between those, and flat outside. */
    record Given(double[][] pillars, double[][] values) implements Loadings {
        @Override
        public int factors() {
            return pillars.length;
        }

        @Override
        public double of(int factor, Tenor tenor, int forward, double time) {
            return RateQuotes.between(pillars[factor], values[factor], tenor.times()[forward] - time);
        }

        @Override
        public DoubleStream jumps() {
            return DoubleStream.empty();
        }
    }

    /**
     * On today's curve, a forward with s years left to fix has the normal volatility sigma(t) exp(-decay s). It turns from the first factor
     * to the second by the angle (pi / 3) (1 - exp(-s / 5)), so rates that are ten years apart have a correlation of 0.62.
     */
    record Fitted(Pieces sigma, double decay) implements Loadings {
        @Override
        public int factors() {
            return 2;
        }

        @Override
        public double of(int factor, Tenor tenor, int forward, double time) {
            double left = tenor.times()[forward] - time;
            double angle = -Math.PI / 3 * FastMath.expm1(-left / 5);
            return sigma.at(time)
                    * FastMath.exp(-decay * left)
                    * (factor == 0 ? FastMath.cos(angle) : FastMath.sin(angle))
                    * (tenor.times()[forward + 1] - tenor.times()[forward])
                    / tenor.interest()[forward];
        }

        @Override
        public DoubleStream jumps() {
            return sigma.jumps();
        }
    }
}
