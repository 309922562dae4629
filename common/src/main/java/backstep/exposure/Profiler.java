package backstep.exposure;

import backstep.market.Time;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.risk.Bounds;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a set's sums into its exposure. The fitted values say on which paths it is positive, and the realised ones say by how much. The fit's error
 * then counts only to the second order.
 */
public final class Profiler {
    private static final double QUANTILE = 0.95;
    private static final double NORMAL_95 = 1.96;
    private static final int BINS = 16;

    /** As shares of the peak: a miss of the regression, and a standard error, that a row must state. */
    private static final double POOR = 0.03;

    private static final double NOISY = 0.015;

    private final SetPlan plan;
    private final SetSums sums;
    private final Estimate today;
    private final double[][] rates;
    private final boolean[] known;
    private final ShareWeights weights;

    /** By path: the collateral that is held, and the same under the rival rules. */
    private final double[][] balances;

    /** As {@link SetPlan#discounts} has them. */
    private final float[][] discounts;

    private final List<Date> dates = new ArrayList<>();

    /**
     * What the paths say of one date. Arrays are for the positive side and then the negative.
     *
     * @param byScrambling the mean discounted exposures
     * @param rivalled what rival exercise rules change those by
     * @param miss how far the fitted values are from the realised ones, beyond noise
     * @param undiscounted the mean positive exposure, in money of the date
     * @param size the mean size of the discounted value
     */
    private record Date(
            double[][] byScrambling,
            double[] rivalled,
            double undiscounted,
            double potential,
            Estimate gap,
            double miss,
            double size) {}

    private Profiler(SetPlan plan, SetSums sums, Estimate today, List<Optional<DefaultRisk>> names) {
        this.plan = plan;
        this.sums = sums;
        this.today = today;
        rates = names.stream()
                .map(name -> name.map(risk -> risk.rates(plan.dates()))
                        .orElse(new double[plan.dates().size()]))
                .toArray(double[][]::new);
        known = new boolean[] {names.get(0).isPresent(), names.get(1).isPresent()};
        weights = ShareWeights.empty(plan.times().length);
        balances = new double[2][plan.paths()];
        discounts = plan.discounts();
    }

    /** Given the set's value today, and the risks of the counterparty and of ourselves. */
    public static SetExposure of(
            SetPlan plan, SetSums sums, Estimate today, @Nullable DefaultRisk theirs, @Nullable DefaultRisk ours) {
        Profiler profiler =
                new Profiler(plan, sums, today, List.of(Optional.ofNullable(theirs), Optional.ofNullable(ours)));
        IntStream.range(0, plan.dates().size()).forEach(date -> profiler.dates.add(profiler.date(date)));
        return profiler.exposure();
    }

    /** Discounted, at a time's place. */
    private double[] read(long[][] cube, int place, double ofToday) {
        double[] values = new double[plan.paths()];
        long[] row = place < 0 ? new long[0] : cube[place];
        Arrays.setAll(values, path -> place < 0 ? ofToday : path < row.length ? row[path] * plan.quantum() : 0);
        return values;
    }

    /** By path. */
    private IntToDoubleFunction discount(double time) {
        double frozen = plan.rates().discount(0, time);
        int place = plan.place(time);
        return path -> place < 0 || discounts.length == 0 ? frozen : frozen * discounts[place][path];
    }

    /** Calls margin, and returns the discounted collateral by path, and the same under the rival rules. */
    private double[][] collateral(double time) {
        Collateral terms = plan.collateral();
        double[][] held = new double[2][plan.paths()];
        if (!terms.posts()) {
            return held;
        }
        double called = terms.calledAt(time);
        double[] values = read(sums.fitted(), plan.place(called), today.value());
        double[] changes = read(sums.rivalled(), plan.place(called), 0);
        IntToDoubleFunction then = discount(called);
        IntToDoubleFunction now = discount(time);
        for (int rule = 0; rule < 2; rule++) {
            for (int path = 0; path < values.length; path++) {
                balances[rule][path] = terms.balance(
                        balances[rule][path], (values[path] + rule * changes[path]) / then.applyAsDouble(path));
                held[rule][path] = now.applyAsDouble(path) * (balances[rule][path] + terms.independent());
            }
        }
        return held;
    }

    private Date date(int index) {
        Time time = plan.dates().get(index);
        double[][] means = new double[2][Sampling.SCRAMBLINGS];
        double[] rivalled = new double[2];
        if (!plan.lives(time)) {
            return new Date(means, rivalled, 0, 0, new Estimate(0, 0), 0, 0);
        }
        int place = plan.place(time.years());
        int paths = plan.paths();
        double[] fitted = read(sums.fitted(), place, today.value());
        double[] realised = read(sums.realised(), place, today.value());
        double[] changes = read(sums.rivalled(), place, 0);
        double[][] held = collateral(time.years());
        double[] exposures = new double[paths];
        IntToDoubleFunction discount = discount(time.years());
        double undiscounted = 0;
        for (int path = 0; path < paths; path++) {
            exposures[path] = fitted[path] - held[0][path];
            double other = fitted[path] + changes[path] - held[1][path];
            means[exposures[path] > 0 ? 0 : 1][path / Rows.LANES % Sampling.SCRAMBLINGS] +=
                    Math.signum(exposures[path]) * (realised[path] - held[0][path]) * Sampling.SCRAMBLINGS / paths;
            undiscounted +=
                    exposures[path] > 0 ? (realised[path] - held[0][path]) / discount.applyAsDouble(path) / paths : 0;
            rivalled[0] += (Math.max(other, 0) - Math.max(exposures[path], 0)) / paths;
            rivalled[1] += (Math.max(-other, 0) - Math.max(-exposures[path], 0)) / paths;
        }
        weights.put(place, fitted, exposures, new double[] {rates[0][index], rates[1][index]});
        double[] amounts = IntStream.range(0, paths)
                .mapToDouble(path -> exposures[path] / discount.applyAsDouble(path))
                .toArray();
        double[] sorted = amounts.clone();
        Arrays.sort(sorted);
        return new Date(
                means,
                rivalled,
                Math.max(undiscounted, 0),
                Math.max(sorted[(int) (QUANTILE * paths)], 0),
                plan.bounded() && place >= 0 ? gap(fitted, read(sums.nested(), place, 0)) : new Estimate(0, 0),
                miss(amounts, sorted, path -> realised[path] - fitted[path]),
                Arrays.stream(fitted).map(Math::abs).average().orElseThrow());
    }

    /** What the mean of max(Y, 0) exceeds that of Y where the fit is positive by. The true exposure lies between the two. */
    private static Estimate gap(double[] fitted, double[] nested) {
        return Estimate.of(IntStream.range(0, SetPlan.NESTED_PATHS)
                .mapToDouble(path -> Math.max(fitted[path] > 0 ? -nested[path] : nested[path], 0))
                .toArray());
    }

    /** The root mean square of the residuals' means, over bins of the exposure. */
    private static double miss(double[] exposures, double[] sorted, IntToDoubleFunction residual) {
        double[] edges = IntStream.range(1, BINS)
                .mapToDouble(bin -> sorted[bin * sorted.length / BINS])
                .distinct()
                .toArray();
        double[][] moments = new double[BINS][3];
        for (int path = 0; path < exposures.length; path++) {
            int found = Arrays.binarySearch(edges, exposures[path]);
            double[] bin = moments[found < 0 ? -found - 1 : found];
            double value = residual.applyAsDouble(path);
            bin[0]++;
            bin[1] += value;
            bin[2] += value * value;
        }
        return Math.sqrt(Stream.of(moments)
                        .filter(bin -> bin[0] > 1)
                        .mapToDouble(bin -> {
                            Estimate mean = Estimate.ofMean(bin[0], bin[1], bin[2]);
                            return bin[0] * Math.pow(Math.max(Math.abs(mean.value()) - 2 * mean.error(), 0), 2);
                        })
                        .sum()
                / exposures.length);
    }

    /** One draw of the rules' noise may be small by chance, so it counts as no less than it does on the usual date. */
    private double ruleNoise(int date, int side) {
        double own = dates.get(date).rivalled()[side];
        return own == 0
                ? 0
                : Math.max(
                        Math.abs(own),
                        Math.sqrt(dates.stream()
                                .mapToDouble(one -> one.rivalled()[side])
                                .filter(change -> change != 0)
                                .map(change -> change * change)
                                .average()
                                .orElseThrow()));
    }

    private Estimate expected(int date, int side) {
        Estimate mean = Estimate.of(dates.get(date).byScrambling()[side]);
        double value = Math.max(mean.value(), 0);
        return date == 0
                ? new Estimate(value, value > 0 && !plan.collateral().posts() ? today.error() : 0)
                : new Estimate(value, mean.error()).allowingFor(ruleNoise(date, side));
    }

    private @Nullable Estimate adjustment(int side) {
        if (!known[side]) {
            return null;
        }
        ToDoubleFunction<IntToDoubleFunction> cost = exposure -> IntStream.range(0, dates.size())
                .mapToDouble(date -> rates[side][date] * exposure.applyAsDouble(date))
                .sum();
        double sampling = Estimate.of(IntStream.range(0, Sampling.SCRAMBLINGS)
                        .mapToDouble(own ->
                                cost.applyAsDouble(date -> dates.get(date).byScrambling()[side][own]))
                        .toArray())
                .error();
        return new Estimate(cost.applyAsDouble(date -> expected(date, side).value()), sampling)
                .allowingFor(cost.applyAsDouble(date -> ruleNoise(date, side)));
    }

    private SetExposure exposure() {
        List<SetExposure.Point> profile = IntStream.range(0, dates.size())
                .mapToObj(date -> {
                    Estimate positive = expected(date, 0);
                    Estimate upper = positive.minus(dates.get(date).gap().times(-1));
                    return new SetExposure.Point(
                            plan.dates().get(date),
                            positive,
                            expected(date, 1),
                            dates.get(date).potential(),
                            plan.bounded()
                                    ? new Bounds(
                                            Math.max(positive.value() - NORMAL_95 * positive.error(), 0),
                                            upper.value() + NORMAL_95 * upper.error())
                                    : null);
                })
                .toList();
        return new SetExposure(profile, adjustment(0), adjustment(1), effective(profile), remarks(profile), weights);
    }

    /** Each date's running maximum holds over the interval that it ends. */
    private double effective(List<SetExposure.Point> profile) {
        double life = Math.min(
                Math.min(1, plan.end()), profile.get(profile.size() - 1).time().years());
        double most = 0;
        double sum = 0;
        double before = 0;
        for (int date = 0; date < profile.size(); date++) {
            SetExposure.Point point = profile.get(date);
            double time = Math.min(point.time().years(), life);
            most = time > before || point.time().isToday()
                    ? Math.max(most, dates.get(date).undiscounted())
                    : most;
            sum += most * (time - before);
            before = time;
        }
        return life > 0 ? sum / life : most;
    }

    private List<String> remarks(List<SetExposure.Point> profile) {
        List<String> remarks = new ArrayList<>();
        double size = dates.stream().mapToDouble(Date::size).max().orElseThrow();
        int worst = IntStream.range(0, dates.size())
                .boxed()
                .max(Comparator.comparingDouble(date -> dates.get(date).miss()))
                .orElseThrow();
        if (dates.get(worst).miss() > POOR * size) {
            remarks.add(
                    "the regression is poor: on " + plan.dates().get(worst).date() + " it misses the values by "
                            + percent(dates.get(worst).miss() / size)
                            + " of their peak size, so pfe and any collateral are rough, and epe and ene are low: raise exposure.fit-paths, or add --bounds");
        }
        double peak = profile.stream()
                .mapToDouble(point ->
                        Math.max(point.positive().value(), point.negative().value()))
                .max()
                .orElseThrow();
        double error = profile.stream()
                .mapToDouble(point ->
                        Math.max(point.positive().error(), point.negative().error()))
                .max()
                .orElseThrow();
        double ofRules = IntStream.range(0, 2 * dates.size())
                .mapToDouble(i -> ruleNoise(i / 2, i % 2))
                .max()
                .orElseThrow();
        if (error > NOISY * peak && peak > 0) {
            remarks.add("its errors reach " + percent(error / peak) + " of the peak exposure: "
                    + (2 * ofRules * ofRules > error * error
                            ? "most is the noise of exercise rules, so raise the method's fit-paths"
                            : "raise exposure.paths from " + Words.count(plan.paths())));
        }
        plan.market()
                .conversions()
                .forEach((currency, conversion) ->
                        conversion.own().excess(currency + plan.reporting()).ifPresent(remarks::add));
        double repaired = plan.market().correlation().repairedFrom();
        if (repaired < 0) {
            remarks.add(
                    "its correlation matrix was repaired, so its paths differ from those of its prices: the smallest eigenvalue was "
                            + Words.number(repaired, 4));
        }
        return remarks;
    }

    private static String percent(double share) {
        return Words.number(100 * share, 2) + "%";
    }
}
