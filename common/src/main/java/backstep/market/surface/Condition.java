package backstep.market.surface;

import backstep.math.regression.BandedEquations.Form;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * What a surface must meet at one point to have no arbitrage, and a local volatility with neither a spike nor a hole.
 * Dupire's local variance is the forward variance over the density factor, so each has a floor.
 */
sealed interface Condition {
    /** In units that put the aim at 1. At 0 or below, the condition fails. */
    double margin(double[] coefficients);

    Form gradient(double[] coefficients);

    /** Two points to each cell of each expiry. */
    static List<Condition> all(SmileSplines splines, List<Expiry> expiries) {
        List<Condition> conditions = new ArrayList<>();
        for (int i = 0; i < expiries.size(); i++) {
            for (int half = 0; half <= 2 * splines.cells(); half++) {
                SmileSplines.Point point = splines.at(i, splines.moneyness(i, half / 2.0));
                conditions.add(new Butterfly(point));
                if (i > 0) {
                    double share =
                            1 - expiries.get(i - 1).time() / expiries.get(i).time();
                    conditions.add(CalendarSpread.of(splines.at(i - 1, point.k()), point, share));
                }
                if (half == 0 || half == 2 * splines.cells()) {
                    conditions.add(new Wing(point));
                }
            }
        }
        return conditions;
    }

    /** Durrleman's density factor, which is 1 on a flat smile and negative where a butterfly's price is. */
    record Butterfly(SmileSplines.Point point) implements Condition {
        private static final double FLOOR = 0.03;
        private static final double AIM = 0.08;

        /** Past so many deviations at the money, the market prices a crash, whose density is ever further below Black's. */
        private static final double CRASH = 8;

        private double share() {
            return Math.min(1, CRASH * CRASH * point.scale() / (point.k() * point.k()));
        }

        @Override
        public double margin(double[] coefficients) {
            double[] w = point.totalVariance(coefficients);
            return (Surface.densityFactor(point.k(), w[0], w[1], w[2]) / share() - FLOOR) / (AIM - FLOOR);
        }

        @Override
        public Form gradient(double[] coefficients) {
            double w = point.totalVariance(coefficients)[0];
            double slope = point.slope().of(coefficients);
            double byLevel =
                    w * (slope * slope * (0.25 - w / 8) + point.curvature().of(coefficients) / 2);
            double bySlope = w * slope * (0.5 - w / 8) - point.k() * (1 - point.k() * slope / 2);
            double[] weights = new double[point.level().weights().length];
            Arrays.setAll(
                    weights,
                    i -> (byLevel * point.level().weights()[i]
                                    + bySlope * point.slope().weights()[i]
                                    + w / 2 * point.curvature().weights()[i])
                            / (share() * (AIM - FLOOR)));
            return new Form(point.level().indices(), weights);
        }
    }

    /** The rise of ln w from the expiry before, which must leave the forward variance a share of the implied one. */
    record CalendarSpread(Form rise, double floor, double aim) implements Condition {
        private static final double FLOOR = 0.02;
        private static final double AIM = 0.1;

        /** {@code share} is the part of the later expiry's life that comes after the earlier. */
        static CalendarSpread of(SmileSplines.Point earlier, SmileSplines.Point later, double share) {
            double scales = FastMath.log(earlier.scale() / later.scale());
            return new CalendarSpread(
                    later.level().minus(earlier.level()), scales + FLOOR * share, scales + AIM * share);
        }

        @Override
        public double margin(double[] coefficients) {
            return (rise.of(coefficients) - floor) / (aim - floor);
        }

        @Override
        public Form gradient(double[] coefficients) {
            return rise.times(1 / (aim - floor));
        }
    }

    /** Beyond the knots w is a power of k. Lee's bound on the moments allows none above the first. */
    record Wing(SmileSplines.Point point) implements Condition {
        private static final double SLACK = 0.05;

        @Override
        public double margin(double[] coefficients) {
            return 1 + (1 - point.k() * point.slope().of(coefficients)) / SLACK;
        }

        @Override
        public Form gradient(double[] coefficients) {
            return point.slope().times(-point.k() / SLACK);
        }
    }
}
