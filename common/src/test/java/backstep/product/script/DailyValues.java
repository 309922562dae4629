package backstep.product.script;

import backstep.math.sampling.Estimate;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The samples that watch every close, each simulated from its term sheet. A path starts at 1, and a year has 252 closes. */
final class DailyValues {
    private static final double RATE = 0.04;
    private static final double VOL = 0.25;
    private static final int YEAR = 252;
    private static final int PAIRS = 200_000;

    private DailyValues() {}

    static Map<String, Supplier<Estimate>> checks() {
        return Map.of(
                "lizard",
                () -> simulated(YEAR, 0.01, DailyValues::lizard),
                "snowball",
                () -> simulated(YEAR, 0.01, DailyValues::snowball),
                "accumulator",
                () -> simulated(YEAR / 4, 0.01, DailyValues::accumulator),
                "decrement",
                () -> simulated(YEAR, 0, DailyValues::decrement),
                "twenty-of-thirty",
                () -> simulated(YEAR, 0, DailyValues::softCall));
    }

    private static double discount(int day) {
        return Math.exp(-RATE * day / YEAR);
    }

    private static double lowest(double[] path, int day) {
        return Arrays.stream(path, 0, day + 1).min().orElseThrow();
    }

    private static double lizard(double[] path) {
        for (int quarter = 1; quarter <= 4; quarter++) {
            int day = quarter * YEAR / 4;
            if (path[day] >= 1.1 - 0.05 * quarter) {
                return (1 + 0.02 * quarter) * discount(day);
            }
            if (quarter == 2 && lowest(path, day) >= 0.9) {
                return 1.05 * discount(day);
            }
        }
        return discount(YEAR) * (lowest(path, YEAR) <= 0.65 ? path[YEAR] : 1.08);
    }

    private static double snowball(double[] path) {
        for (int month = 3; month <= 12; month++) {
            if (path[21 * month] >= 1.03) {
                return (1 + 0.15 * month / 12) * discount(21 * month);
            }
        }
        return discount(YEAR) * (lowest(path, YEAR) <= 0.75 ? Math.min(path[YEAR], 1) : 1.15);
    }

    private static double accumulator(double[] path) {
        double value = 0;
        int shares = 0;
        boolean alive = true;
        for (int day = 1; alive && day < path.length; day++) {
            alive = path[day] < 1.05;
            shares += !alive ? 0 : path[day] < 0.92 ? 2 : 1;
            if (!alive || day % 21 == 0) {
                value += discount(day) * shares * (100 * path[day] - 92);
                shares = 0;
            }
        }
        return value;
    }

    private static double decrement(double[] path) {
        double index = 1000;
        for (int day = 1; day <= YEAR; day++) {
            index = index * (path[day] / path[day - 1] - 0.01 / YEAR) - 50.0 / YEAR;
            if (day % 63 == 0 && index >= 1000) {
                return (1 + 0.02 * day / 63) * discount(day);
            }
        }
        return discount(YEAR) * (index <= 700 ? index / 1000 : 1);
    }

    /** The share pays nothing and the holder may wait for it, so the bond is always worth more than the share. The issuer therefore calls on the first day that the share is worth more than the call price. Below that it would save next to nothing by waiting. The share itself is the control variate. */
    private static double softCall(double[] path) {
        double coupons = 0;
        int met = 0;
        for (int day = 1; day <= YEAR; day++) {
            met += (path[day] >= 1.2 ? 1 : 0) - (day > 30 && path[day - 30] >= 1.2 ? 1 : 0);
            if (met >= 20) {
                double accrued = 2.0 * ((day - 1) % 126 + 1) / 126;
                return 100 + coupons + discount(day) * Math.max(100 + accrued - 100 * path[day], 0);
            }
            coupons += day == 126 ? 2 * discount(day) : 0;
        }
        return 100 + coupons + discount(YEAR) * Math.max(102 - 100 * path[YEAR], 0);
    }

    /** In antithetic pairs. */
    private static Estimate simulated(int days, double dividend, ToDoubleFunction<double[]> payoff) {
        SplittableRandom random = new SplittableRandom(2);
        double[] path = new double[days + 1];
        double[] mirror = new double[days + 1];
        path[0] = 1;
        mirror[0] = 1;
        double growth = Math.exp((RATE - dividend - VOL * VOL / 2) / YEAR);
        double[] sums = new double[2];
        for (int pair = 0; pair < PAIRS; pair++) {
            for (int day = 1; day <= days; day++) {
                double shock = Math.exp(VOL / Math.sqrt(YEAR) * random.nextGaussian());
                path[day] = path[day - 1] * growth * shock;
                mirror[day] = mirror[day - 1] * growth / shock;
            }
            double value = (payoff.applyAsDouble(path) + payoff.applyAsDouble(mirror)) / 2;
            sums[0] += value;
            sums[1] += value * value;
        }
        return Estimate.ofMean(PAIRS, sums[0], sums[1]);
    }
}
