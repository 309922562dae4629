package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Means over the same number of blocks from each scrambling of Sobol's points. Their spread gives the error of any function of them. */
public final class Replicates {
    private final int size;
    private final double[] sums;
    private int blocks;

    /** Several numbers to average over paths. */
    public interface Measure extends Serializable {
        int size();

        /** Sets up one thread's rows. */
        Tally open();
    }

    /** One thread's sums. */
    public interface Tally {
        void add(int block, double[] sums);

        /** Adds what was held back from the blocks since the last call. */
        default void flush(double[] sums) {}
    }

    /** Several measures, one after another, on the same blocks. */
    public record Joined(List<Measure> parts) implements Measure {
        @Override
        public int size() {
            return parts.stream().mapToInt(Measure::size).sum();
        }

        @Override
        public Tally open() {
            List<Tally> tallies = parts.stream().map(Measure::open).toList();
            double[][] own = parts.stream().map(part -> new double[part.size()]).toArray(double[][]::new);
            return new Tally() {
                @Override
                public void add(int block, double[] sums) {
                    for (int i = 0; i < own.length; i++) {
                        tallies.get(i).add(block, own[i]);
                    }
                }

                @Override
                public void flush(double[] sums) {
                    for (int i = 0, at = 0; i < own.length; at += own[i++].length) {
                        tallies.get(i).flush(own[i]);
                        System.arraycopy(own[i], 0, sums, at, own[i].length);
                        Arrays.fill(own[i], 0);
                    }
                }
            };
        }
    }

    /** A chunk is a range of one scrambling's blocks. */
    private record Round(Measure measure, int from, int to) implements Summand {
        @Override
        public int width() {
            return Sampling.SCRAMBLINGS * measure.size();
        }

        @Override
        public Adder open() {
            Tally tally = measure.open();
            return (scrambling, sums) -> {
                double[] own = new double[measure.size()];
                for (int block = from; block < to; block++) {
                    tally.add(block * Sampling.SCRAMBLINGS + scrambling, own);
                }
                tally.flush(own);
                System.arraycopy(own, 0, sums, scrambling * own.length, own.length);
            };
        }
    }

    public Replicates(int size) {
        this.size = size;
        sums = new double[Sampling.SCRAMBLINGS * size];
    }

    /** Starts from some paths, and adds more for as long as {@code wanted} asks for a tenth more than there are. */
    public static Replicates grow(Measure measure, double first, ToDoubleFunction<Replicates> wanted, Workers workers) {
        Replicates sample = new Replicates(measure.size());
        for (double paths = Math.max(first, 1); paths > 1.1 * sample.paths(); paths = wanted.applyAsDouble(sample)) {
            sample.extend(measure, paths, workers);
        }
        return sample;
    }

    /** Adds blocks, up to at least so many paths in all. */
    public void extend(Measure measure, double paths, Workers workers) {
        int reached = (int) (Sampling.SOBOL.atLeast(paths) / Sampling.ROUND);
        double[] added = workers.sum(0, Sampling.SCRAMBLINGS, new Round(measure, blocks, reached))
                .values();
        Arrays.setAll(sums, i -> sums[i] + added[i]);
        blocks = reached;
    }

    public long paths() {
        return (long) blocks * Sampling.ROUND;
    }

    /** The paths that should bring an error down, which is now so many times its target. */
    public double pathsFor(double excess) {
        return excess > 1 ? (double) Sampling.SOBOL.grown(paths(), excess) : 0;
    }

    public Estimate mean(int index) {
        return of(means -> means.applyAsDouble(index));
    }

    /** A function of the means, which it is given by index. It should be nearly linear within their noise. */
    public Estimate of(ToDoubleFunction<IntToDoubleFunction> function) {
        double each = (double) blocks * LANES;
        return estimate(IntStream.range(0, Sampling.SCRAMBLINGS)
                .mapToDouble(own -> function.applyAsDouble(index -> sums[own * size + index] / each))
                .toArray());
    }

    /** The mean of independent values, with the error that their spread shows. */
    public static Estimate estimate(double[] values) {
        double mean = Arrays.stream(values).sum() / values.length;
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return new Estimate(mean, Math.sqrt(squares / values.length / (values.length - 1)));
    }
}
