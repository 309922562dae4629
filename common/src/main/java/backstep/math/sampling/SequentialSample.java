package backstep.math.sampling;

import java.util.function.LongFunction;
import java.util.function.ToLongFunction;

/**
 * Sums over a sample that was grown, round by round, until it was accurate enough.
 *
 * @param size in the unit of whatever was sampled, such as paths
 */
public record SequentialSample(long size, double[] sums) {
    /**
     * Adds to a sample until {@code wanted} asks for no more than it has.
     *
     * @param chunkSize how much of the sample one chunk holds; only the last round may end within a chunk
     * @param summand for a sample of a given size
     */
    public static SequentialSample grow(
            long first,
            int chunkSize,
            LongFunction<Summand> summand,
            ToLongFunction<SequentialSample> wanted,
            Workers workers) {
        ExactSum total = new ExactSum(0);
        int chunks = 0;
        long size = first;
        while (true) {
            int reached = Math.toIntExact((size + chunkSize - 1) / chunkSize);
            total = total.merge(workers.sum(chunks, reached, summand.apply(size)));
            chunks = reached;
            SequentialSample sample = new SequentialSample(size, total.values());
            size = wanted.applyAsLong(sample);
            if (size <= sample.size()) {
                return sample;
            }
        }
    }
}
