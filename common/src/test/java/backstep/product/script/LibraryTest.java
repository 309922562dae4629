package backstep.product.script;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each sample trade of {@code conf/products} against a formula, a quadrature or a simulation that shares no code with the product. */
class LibraryTest {
    private static final double RATE = 0.04;
    private static final double YIELD = 0.01;
    private static final double VOL = 0.25;
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** The value just before a date, from its number, the spot and the value just after it. */
    private interface Date {
        double before(int index, double spot, double after);
    }

    private static Map<String, Supplier<Estimate>> checks() {
        Map<String, Supplier<Estimate>> checks = new TreeMap<>();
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
        checks.putAll(simulatedChecks());
        checks.put("soft-callable", () -> rolled(12, 3, 0.02, LibraryTest::convertible));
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
        checks.put("step-down", () -> simulated(4, 2, LibraryTest::autocall));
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

    private static List<Row> samples() throws IOException {
        return Books.rows(
                "trades.csv",
                Files.readString(Path.of("../conf/products/trades.csv")),
                Products.LIBRARY.schema(),
                Books.DEFAULTS);
    }

    @TestFactory
    Stream<DynamicTest> eachSampleHasItsIndependentValue() throws IOException {
        Market market = Books.market(Files.readString(Path.of("../conf/products/market.csv")));
        Pricer pricer = new Pricer(market, Books.DEFAULTS, ExtraOutputs.NONE);
        return samples().stream()
                .map(row -> DynamicTest.dynamicTest(row.text("trade_id"), () -> {
                    Trade trade =
                            TradeReader.read(row, market, Products.LIBRARY).trade();
                    Estimate exact = checks().get(trade.id()).get();
                    for (Method method : List.of(Method.BDNN, Method.LSMC, Method.PDE)) {
                        PricingResult result = pricer.price(trade, trade.id(), method, Workers.local());
                        if (method == Method.PDE && trade.id().matches("asian.*|lookback.*|cliquet")) {
                            assertThat(result.message()).contains("moves with the spots: use bdnn or lsmc");
                        } else {
                            Books.assertAgree(Scripts.ok(result), exact);
                        }
                    }
                }));
    }

    @Test
    void everyScriptHasASampleAndLeavesOldBooksAlone() throws IOException {
        assertThat(samples().stream().map(row -> row.text("product")).distinct())
                .containsExactlyInAnyOrderElementsOf(Products.LIBRARY.byName().keySet());
        Row option = Books.row(Books.CALL + " barrier=01/02/2027 side=buy cap=1.000", Products.LIBRARY.schema());
        assertThat(TradeReader.claimed(option, Products.LIBRARY).tags()).containsOnlyKeys("barrier", "side", "cap");
        assertThat(Books.read(option).faults()).isEmpty();
    }
}
