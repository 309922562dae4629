package backstep.risk;

import static backstep.math.kernel.Rows.LANES;
import static java.util.Objects.requireNonNull;

import backstep.math.regression.Components;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The changes of value in many similar markets. Path by path, one market's change is nearly a weighted sum of a few others'. So those few
 * are valued on many paths and serve as control variates, and each of the rest needs only enough paths for what they leave. The
 * weights are fitted on paths of their own, so a poor fit costs time and brings no bias.
 *
 * @param <M> a market, ready to be valued
 */
final class ControlledChanges<M> {
    /** Markets that share the drawing of their normals, and that are ready at one time. */
    private static final int TOGETHER = 25;

    /** The paths that the weights are fitted on lie beyond any sample. */
    private static final int FIRST_PILOT_BLOCK = 1 << 26;

    private static final int PILOT_BLOCKS = 16;

    /** Of the tolerance: the error that a market's own paths may leave. The controls' paths have the rest. */
    private static final double OWN_SHARE = 0.7;

    private final int count;
    private final IntFunction<M> market;
    private final Function<List<M>, IntFunction<float[][]>> valuer;
    private final long maxPaths;
    private final Components components;
    private final List<M> controls;

    /** The first controls explain the most, and so get the most paths. This is where each tier of them starts, and where the last ends. */
    private final int[] tiers;

    /** By level of the sample, control and scrambling: the sum of the changes up to that level, for the controls that have reached it. */
    private final List<List<double[]>> controlSums = new ArrayList<>();

    /** By tier: the level that it has reached. */
    private final int[] levels;

    /** Given some markets and then a block, {@code valuer} returns a row of changes for each, and it may use those rows again. */
    ControlledChanges(
            int count,
            IntFunction<M> market,
            Function<List<M>, IntFunction<float[][]>> valuer,
            int mostControls,
            long maxPaths) {
        this.count = count;
        this.market = market;
        this.valuer = valuer;
        this.maxPaths = maxPaths;
        components = new Components(
                groups().flatMap(group -> Stream.of(pilot(group))).toArray(double[][]::new), mostControls);
        controls = components.pivots().stream().map(market::apply).toList();
        tiers = IntStream.of(0, controls.size() / 7, controls.size() * 2 / 5, controls.size())
                .distinct()
                .toArray();
        levels = new int[tiers.length - 1];
    }

    private Stream<List<Integer>> groups() {
        return IntStream.iterate(0, from -> from < count, from -> from + TOGETHER)
                .mapToObj(from -> IntStream.range(from, Math.min(count, from + TOGETHER))
                        .boxed()
                        .toList());
    }

    private double[][] pilot(List<Integer> group) {
        IntFunction<float[][]> changes =
                valuer.apply(group.stream().map(market::apply).toList());
        double[][] samples = new double[group.size()][PILOT_BLOCKS * LANES];
        for (int block = 0; block < PILOT_BLOCKS; block++) {
            float[][] rows = changes.apply(FIRST_PILOT_BLOCK + block);
            for (int i = 0; i < rows.length; i++) {
                for (int lane = 0; lane < LANES; lane++) {
                    samples[i][block * LANES + lane] = rows[i][lane];
                }
            }
        }
        return samples;
    }

    List<Estimate> within(double tolerance) {
        double[][] residuals = new double[count][];
        groups().forEach(group -> sample(group, OWN_SHARE * tolerance, residuals));
        while (true) {
            double[][] means = componentMeans(tier -> levels[tier]);
            List<Estimate> changes = IntStream.range(0, count)
                    .mapToObj(i -> Estimate.of(plus(residuals[i], 1, i, means)))
                    .toList();
            int worst = IntStream.range(0, count)
                    .boxed()
                    .max(Comparator.comparingDouble(i -> changes.get(i).error()))
                    .orElseThrow();
            Optional<Integer> tier = IntStream.range(0, levels.length)
                    .filter(each -> !isLast(levels[each]))
                    .boxed()
                    .max(Comparator.comparingDouble(each -> worth(each, worst)));
            if (!(changes.get(worst).error() > tolerance) || tier.isEmpty()) {
                return changes;
            }
            raise(tier.get(), levels[tier.get()] + 1);
        }
    }

    /** The variance that more paths of a tier would take from a market, over what they would cost. */
    private double worth(int tier, int i) {
        double rounds = rounds(levels[tier]);
        return IntStream.range(tiers[tier], tiers[tier + 1])
                        .mapToDouble(j -> components.loading(i, j) * components.loading(i, j))
                        .sum()
                / (rounds * rounds * (tiers[tier + 1] - tiers[tier] + 1));
    }

    /** Writes each market's mean change less the weighted components' on the same paths, by scrambling. */
    private void sample(List<Integer> group, double tolerance, double[][] residuals) {
        Map<Integer, M> open = new TreeMap<>();
        Map<Integer, double[]> sums = new HashMap<>();
        for (int i : group) {
            residuals[i] = new double[Sampling.SCRAMBLINGS];
            if (!components.pivots().contains(i)) {
                open.put(i, market.apply(i));
                sums.put(i, new double[Sampling.SCRAMBLINGS]);
            }
        }
        for (int next = 0; !open.isEmpty(); next++) {
            int level = next;
            add(
                    List.copyOf(open.values()),
                    level,
                    open.keySet().stream().map(sums::get).toList());
            double[][] means = componentMeans(tier -> level);
            open.keySet().forEach(i -> residuals[i] = plus(means(requireNonNull(sums.get(i)), level), -1, i, means));
            open.keySet()
                    .removeIf(i -> isLast(level) || !(Estimate.of(residuals[i]).error() > tolerance));
        }
    }

    /** By scrambling: some values, plus a multiple of a market's weighted components. */
    private double[] plus(double[] values, int multiple, int i, double[][] means) {
        double[] sum = values.clone();
        for (int j = 0; j < means.length; j++) {
            for (int own = 0; own < sum.length; own++) {
                sum[own] += multiple * components.loading(i, j) * means[j][own];
            }
        }
        return sum;
    }

    /** By component and scrambling, with each tier at its own level. */
    private double[][] componentMeans(IntUnaryOperator level) {
        double[][] means = new double[controls.size()][Sampling.SCRAMBLINGS];
        for (int tier = 0; tier < levels.length; tier++) {
            int reached = level.applyAsInt(tier);
            raise(tier, reached);
            List<double[]> pivots = controlSums.get(reached).stream()
                    .limit(tiers[tier + 1])
                    .map(sums -> means(sums, reached))
                    .toList();
            for (int own = 0; own < Sampling.SCRAMBLINGS; own++) {
                int scrambling = own;
                double[] found = components.from(
                        pivots.stream().mapToDouble(pivot -> pivot[scrambling]).toArray());
                for (int j = tiers[tier]; j < found.length; j++) {
                    means[j][own] = found[j];
                }
            }
        }
        return means;
    }

    /** Takes a tier to a level, and with it those before it. */
    private void raise(int tier, int level) {
        for (int next = 0; next <= level; next++) {
            if (next == controlSums.size()) {
                controlSums.add(new ArrayList<>());
            }
            List<double[]> sums = controlSums.get(next);
            int from = sums.size();
            for (int j = from; j < tiers[tier + 1]; j++) {
                sums.add(
                        next == 0
                                ? new double[Sampling.SCRAMBLINGS]
                                : controlSums.get(next - 1).get(j).clone());
            }
            if (sums.size() > from) {
                add(controls.subList(from, sums.size()), next, sums.subList(from, sums.size()));
            }
        }
        for (int each = 0; each <= tier; each++) {
            levels[each] = Math.max(levels[each], level);
        }
    }

    /** Adds the blocks that a level has beyond the one before. */
    private void add(List<M> markets, int level, List<double[]> sums) {
        Sample sample = Sample.between(
                new Changes<>(markets, valuer),
                (long) rounds(level - 1) * Sampling.ROUND,
                (long) rounds(level) * Sampling.ROUND,
                Workers.local());
        for (int i = 0; i < markets.size(); i++) {
            for (int own = 0; own < Sampling.SCRAMBLINGS; own++) {
                sums.get(i)[own] += sample.sum(own, i);
            }
        }
    }

    private record Changes<M>(List<M> markets, Function<List<M>, IntFunction<float[][]>> valuer) implements Measure {
        @Override
        public int size() {
            return markets.size();
        }

        @Override
        public Tally open() {
            return Measure.ofRows(valuer.apply(markets));
        }
    }

    private static double[] means(double[] sums, int level) {
        return Arrays.stream(sums).map(sum -> sum / rounds(level) / LANES).toArray();
    }

    private boolean isLast(int level) {
        return (long) rounds(level + 1) * Sampling.ROUND > maxPaths;
    }

    /** The blocks of each scrambling: 1, 2, 3, 4, 6, 8, 12 and so on. */
    private static int rounds(int level) {
        return level < 1 ? level + 1 : (3 - level % 2) << ((level - 1) / 2);
    }
}
