package backstep.product.script;

import backstep.math.sampling.Estimate;
import backstep.testing.Books;
import backstep.testing.Reflection;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;

/** What each sample trade of {@code conf/products} is worth, by a formula, a quadrature or a simulation that shares no code with the product. */
final class LibraryValues {
    private static final double RATE = 0.04;
    private static final double YIELD = 0.01;
    private static final double VOL = 0.25;
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** The value just before a date, from its number, the spot and the value just after it. */
    private interface Date {
        double before(int index, double spot, double after);
    }

    private LibraryValues() {}

    static Map<String, Supplier<Estimate>> checks() {
        Map<String, Supplier<Estimate>> checks = new TreeMap<>(RateLibraryValues.checks());
        checks.put("autocall-swap", () -> rolled(4, 2, 0, LibraryValues::autocallSwap));
        checks.put(
                "up-and-out-call",
                () -> rolled(
                        252,
                        1,
                        0,
                        (day, spot, after) -> spot >= 140 ? 2 : day == 252 ? Math.max(spot - 100, 0) : after));
        checks.put(
                "down-and-in-put",
                () -> rolled(
                                252,
                                1,
                                0,
                                (day, spot, after) -> spot <= 80 ? 0 : day == 252 ? 1 - Math.max(100 - spot, 0) : after)
                        .plus(option(-1, 100, 1)));
        checks.put(
                "corridor-call",
                () -> rolled(
                        126,
                        0.5,
                        0,
                        (day, spot, after) ->
                                spot <= 80 || spot >= 130 ? 0 : day == 126 ? Math.max(spot - 100, 0) : after));
        checks.put("digital-put", () -> new Estimate(10 * Math.exp(-RATE) * below(95, 1), 0));
        checks.put(
                "participation",
                () -> new Estimate(0.95 * Math.exp(-3 * RATE) + 0.012 * (option(1, 100, 3) - option(1, 125, 3)), 0));
        checks.put(
                "buffered",
                () -> new Estimate(
                        Math.exp(-2 * RATE)
                                + 0.015 * (option(1, 100, 2) - option(1, 100 + 25 / 1.5, 2))
                                - 0.01 * option(-1, 90, 2),
                        0));
        checks.put(
                "range-accrual",
                () -> new Estimate(
                        Math.exp(-RATE / 2)
                                + IntStream.rangeClosed(0, 126)
                                        .mapToDouble(day -> 0.02
                                                * (day <= 63 ? Math.exp(-RATE / 4) / 64 : Math.exp(-RATE / 2) / 63)
                                                * (day == 0 ? 1 : below(115, day / 252.0) - below(90, day / 252.0)))
                                        .sum(),
                        0));
        checks.put(
                "continuous-put",
                () -> new Estimate(
                        option(-1, 100, 1)
                                - Reflection.of(100, RATE, YIELD, VOL, 1)
                                        .untouched(80, spot -> Math.max(100 - spot, 0)),
                        1e-6));
        checks.put(
                "composite",
                () -> new Estimate(
                        Books.blackScholes(-1, 88, 90, RATE, 0, Math.sqrt(0.09 + 0.01 - 2 * 0.3 * 0.3 * 0.1), 1), 0));
        checks.putAll(simulatedChecks());
        checks.putAll(DailyValues.checks());
        checks.put("soft-callable", () -> rolled(12, 3, 0.02, LibraryValues::convertible));
        return checks;
    }

    private static Map<String, Supplier<Estimate>> simulatedChecks() {
        Map<String, Supplier<Estimate>> checks = new TreeMap<>();
        checks.put(
                "asian-call",
                () -> simulated(
                        12,
                        1,
                        (a, b) -> Math.exp(-RATE)
                                * Math.max(
                                        (Arrays.stream(a).sum()
                                                                + Arrays.stream(b)
                                                                        .sum()
                                                                - 150)
                                                        / 24
                                                - 75,
                                        0)));
        checks.put(
                "lookback-put",
                () -> simulated(
                        12,
                        1,
                        (a, b) -> Math.exp(-RATE) * (Arrays.stream(a).max().orElseThrow() - a[12])));
        checks.put(
                "cliquet",
                () -> simulated(
                        8,
                        2,
                        (a, b) -> Math.exp(-2 * RATE)
                                * Math.max(
                                        0.02,
                                        Math.min(
                                                0.2,
                                                IntStream.range(0, 8)
                                                        .mapToDouble(i ->
                                                                Math.max(-0.03, Math.min(0.05, a[i + 1] / a[i] - 1)))
                                                        .sum()))));
        checks.put("target", () -> simulated(8, 2, LibraryValues::targetRedemption));
        checks.put("step-down", () -> simulated(4, 2, LibraryValues::autocall));
        return checks;
    }

    private static double autocall(double[] a, double[] b) {
        double basket = 0;
        for (int i = 1; i <= 4; i++) {
            basket = (a[i] / 100 + b[i] / 50) / 2;
            if (basket >= 1.05 - 0.05 * i) {
                return (1 + 0.04 * i) * Math.exp(-RATE * i / 2);
            }
        }
        return Math.exp(-2 * RATE) * (basket <= 0.7 ? basket : 1);
    }

    private static double autocallSwap(int date, double spot, double after) {
        return (spot >= 80 ? 0.04 : 0)
                - Math.expm1(RATE / 2)
                + (spot >= 100 ? 0 : date < 4 ? after : spot <= 70 ? spot / 100 - 1 : 0);
    }

    private static double targetRedemption(double[] a, double[] b) {
        double value = 0;
        double left = 0.1;
        int quarter = 0;
        while (quarter < 8 && left > 1e-12) {
            quarter++;
            double coupon = Math.min(left, Math.max(0.005, 0.25 * (Math.min(a[quarter] / 100, b[quarter] / 50) - 0.9)));
            value += coupon * Math.exp(-RATE * quarter / 4);
            left -= coupon;
        }
        return value + Math.exp(-RATE * quarter / 4);
    }

    private static double convertible(int quarter, double spot, double after) {
        double accrued = quarter % 2 == 0 ? 1.5 : 0.75;
        double value = Math.max(0.8 * spot, (quarter == 12 ? 100 : after) + (quarter % 2 == 0 ? 1.5 : 0));
        value = quarter >= 4 && quarter < 12 && spot >= 150
                ? Math.min(value, Math.max(100 + accrued, 0.8 * spot))
                : value;
        return quarter == 8 ? Math.max(value, 100 + accrued) : value;
    }

    private static double option(int side, double strike, double years) {
        return Books.blackScholes(side, 100, strike, RATE, YIELD, VOL, years);
    }

    private static double below(double level, double years) {
        return NORMAL.cumulativeProbability(
                (Math.log(level / 100) - (RATE - YIELD - VOL * VOL / 2) * years) / (VOL * Math.sqrt(years)));
    }

    /** Backward quadrature on ALPHA. Each node takes its date's mean over its cell. Two grids are extrapolated. */
    private static Estimate rolled(int dates, double years, double spread, Date date) {
        double fine = rolled(dates, years, spread, date, 0.001);
        return new Estimate(fine + (fine - rolled(dates, years, spread, date, 0.002)) / 3, 2e-4);
    }

    private static double rolled(int dates, double years, double spread, Date date, double spacing) {
        double step = years / dates;
        int half = (int) (6 * VOL * Math.sqrt(years) / spacing);
        int reach = (int) (7 * VOL * Math.sqrt(step) / spacing);
        NormalDistribution move =
                new NormalDistribution((RATE - YIELD + 0.6 * spread - VOL * VOL / 2) * step, VOL * Math.sqrt(step));
        double[] weights = IntStream.rangeClosed(-reach, reach)
                .mapToDouble(j -> spacing * move.density(j * spacing) * Math.exp(-(RATE + spread) * step))
                .toArray();
        double[] parts = IntStream.range(0, 32)
                .mapToDouble(part -> Math.exp((part - 15.5) / 32 * spacing))
                .toArray();
        double[] spots = IntStream.rangeClosed(-half, half)
                .mapToDouble(i -> 100 * Math.exp(i * spacing))
                .toArray();
        double[] recovered = Arrays.stream(spots)
                .map(spot -> spread == 0 ? 0 : recovery(spot, spread, step))
                .toArray();
        double[] values = new double[spots.length];
        double[] before = new double[spots.length];
        for (int index = dates; index > 0; index--) {
            for (int i = 0; i < spots.length; i++) {
                before[i] = 0;
                for (double part : parts) {
                    before[i] += date.before(index, spots[i] * part, values[i]) / parts.length;
                }
            }
            for (int i = 0; i < spots.length; i++) {
                values[i] = recovered[i];
                for (int j = -reach; j <= reach; j++) {
                    values[i] += weights[j + reach] * before[Math.max(0, Math.min(spots.length - 1, i + j))];
                }
            }
        }
        return values[half];
    }

    /** What a default within a step brings: 40, and a call on the 0.8 shares that have lost 60%. */
    private static double recovery(double spot, double spread, double step) {
        return IntStream.range(0, 8)
                .mapToDouble(part -> (part + 0.5) * step / 8)
                .map(time -> spread
                        * step
                        / 8
                        * (40 * Math.exp(-(RATE + spread) * time)
                                + Books.blackScholes(
                                        1, 0.32 * spot, 40, RATE + spread, YIELD + 0.4 * spread, VOL, time)))
                .sum();
    }

    private static Estimate simulated(int dates, double years, ToDoubleBiFunction<double[], double[]> payoff) {
        SplittableRandom random = new SplittableRandom(1);
        double step = years / dates;
        double[] a = new double[dates + 1];
        double[] b = new double[dates + 1];
        a[0] = 100;
        b[0] = 50;
        double[] sums = new double[2];
        for (int path = 0; path < 1_000_000; path++) {
            for (int i = 1; i <= dates; i++) {
                double shock = random.nextGaussian();
                a[i] = a[i - 1] * Math.exp((RATE - YIELD - VOL * VOL / 2) * step + VOL * Math.sqrt(step) * shock);
                b[i] = b[i - 1]
                        * Math.exp((RATE - 0.02 - 0.045) * step
                                + 0.3 * Math.sqrt(step) * (0.5 * shock + Math.sqrt(0.75) * random.nextGaussian()));
            }
            double value = payoff.applyAsDouble(a, b);
            sums[0] += value;
            sums[1] += value * value;
        }
        return Estimate.ofMean(1_000_000, sums[0], sums[1]);
    }
}
