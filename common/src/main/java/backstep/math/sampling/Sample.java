package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.sampling.Sampling.SCRAMBLINGS;

import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The sums of a {@link Measure} over a range of paths. Blocks are dealt in turn to the scramblings, whose spread gives the error of
 * any mean. Prices, Greeks, bounds, scenarios and explain all draw their paths here.
 */
public final class Sample {
    /** The most blocks in a chunk, all of which belong to one scrambling. */
    private static final int ROUNDS = 64;

    private final int size;

    /** For each scrambling its number of paths and its sums, and then the pooled sums. */
    private final double[] sums;

    private final long paths;

    private Sample(int size, double[] sums, long paths) {
        this.size = size;
        this.sums = sums;
        this.paths = paths;
    }

    public static Sample of(Measure measure, long paths, Workers workers) {
        return between(measure, 0, paths, workers);
    }

    /** The paths from a whole number of blocks on. */
    public static Sample between(Measure measure, long from, long to, Workers workers) {
        Range range = new Range(measure, from, to);
        return new Sample(measure.size(), workers.sum(0, range.chunks(), range).values(), to - from);
    }

    /**
     * Adds paths until they are enough, or until there are the most that are allowed.
     *
     * @param excess the ratio of a sample's error to its aim
     */
    public static Sample grow(
            Measure measure,
            Sampling sampling,
            long fewest,
            long most,
            ToDoubleFunction<Sample> excess,
            Workers workers) {
        Sample sample = of(measure, Math.min(sampling.atLeast((double) fewest), most), workers);
        while (sample.paths < most) {
            double ratio = excess.applyAsDouble(sample);
            if (!(ratio > 1)) {
                break;
            }
            sample = sample.plus(
                    between(measure, sample.paths, Math.min(sampling.grown(sample.paths, ratio), most), workers));
        }
        return sample;
    }

    private Sample plus(Sample later) {
        double[] total = sums.clone();
        Arrays.setAll(total, i -> sums[i] + later.sums[i]);
        return new Sample(size, total, paths + later.paths);
    }

    public long paths() {
        return paths;
    }

    /**
     * The relative error that one path of each scrambling makes in a mean. At a jump in one dimension, each scrambling has the right number of paths on either
     * side to within one. Nearly all of them may round the same way, and their spread then hides that error.
     */
    public double grain() {
        return Math.sqrt(SCRAMBLINGS) / paths;
    }

    public double[] pooled() {
        return Arrays.copyOfRange(sums, SCRAMBLINGS * (size + 1), sums.length);
    }

    public double sum(int scrambling, int index) {
        return sums[scrambling * (size + 1) + 1 + index];
    }

    private double count(int scrambling) {
        return sums[scrambling * (size + 1)];
    }

    public Estimate mean(int index) {
        double mean = IntStream.range(0, SCRAMBLINGS)
                        .mapToDouble(own -> sum(own, index))
                        .sum()
                / paths;
        return Estimate.of(IntStream.range(0, SCRAMBLINGS)
                        .mapToDouble(own -> (sum(own, index) - count(own) * mean) * SCRAMBLINGS / paths)
                        .toArray())
                .plus(mean);
    }

    /** For whole rounds: a function of the means, which it is given by index. It should be nearly linear within their noise. */
    public Estimate estimate(ToDoubleFunction<IntToDoubleFunction> function) {
        return Estimate.of(IntStream.range(0, SCRAMBLINGS)
                .mapToDouble(own -> function.applyAsDouble(index -> sum(own, index) / count(own)))
                .toArray());
    }

    private record Range(Measure measure, long from, long to) implements Summand {
        int chunks() {
            long blocks = (to - from + LANES - 1) / LANES;
            return (int) Math.min(blocks, SCRAMBLINGS * ((blocks - 1) / (SCRAMBLINGS * ROUNDS) + 1));
        }

        @Override
        public int width() {
            return SCRAMBLINGS * (measure.size() + 1) + measure.pooled();
        }

        @Override
        public Adder open() {
            Measure.Tally tally = measure.open();
            float[] live = Rows.row();
            return (chunk, sums) -> {
                double[] own = new double[measure.size() + measure.pooled()];
                long block = from / LANES + chunk % SCRAMBLINGS + (long) (chunk / SCRAMBLINGS) * SCRAMBLINGS * ROUNDS;
                int at = (int) (block % SCRAMBLINGS) * (measure.size() + 1);
                for (int round = 0; round < ROUNDS && block * LANES < to; round++, block += SCRAMBLINGS) {
                    int lanes = (int) Math.min(LANES, to - block * LANES);
                    sums[at] += lanes;
                    Rows.firstLanes(live, lanes);
                    tally.add((int) block, live, own);
                }
                tally.flush(own);
                System.arraycopy(own, 0, sums, at + 1, measure.size());
                System.arraycopy(own, measure.size(), sums, sums.length - measure.pooled(), measure.pooled());
            };
        }
    }
}
