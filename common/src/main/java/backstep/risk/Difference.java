package backstep.risk;

import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Valuation;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.SequentialSample;
import backstep.math.sampling.Summand;
import backstep.math.sampling.Workers;

/** The mean of one policy's pathwise values less another's, on the valuation stream that they share. */
record Difference(Policy first, Policy second, long paths) implements Summand {
    private static final int FIRST_PATHS = 32_768;

    /** Adds paths until the standard error meets the tolerance, or the limit is reached. */
    static Estimate of(Policy first, Policy second, double tolerance, long maxPaths, Workers workers) {
        SequentialSample grown = SequentialSample.grow(
                Math.min(FIRST_PATHS, maxPaths),
                Chunks.PATHS,
                paths -> new Difference(first, second, paths),
                sample -> {
                    double ratio = Moments.mean(sample.sums(), 0).error() / tolerance;
                    return ratio <= 1
                            ? 0
                            : Math.min(
                                    Chunks.roundUp(Math.min(1.05 * sample.size() * ratio * ratio, (double) maxPaths)),
                                    maxPaths);
                },
                workers);
        return Moments.mean(grown.sums(), 0);
    }

    @Override
    public int width() {
        return Moments.WIDTH;
    }

    @Override
    public Adder open() {
        PathValues a = new PathValues(first, Valuation.PURPOSE, Sampling.INDEPENDENT);
        PathValues b = new PathValues(second, Valuation.PURPOSE, Sampling.INDEPENDENT);
        float[] lanes = Rows.row();
        return (chunk, sums) -> Chunks.forEachBlock(chunk, paths, lanes, (block, live) -> {
            float[] difference = a.of(block);
            a.k.combine(difference, 1, difference, -1, b.of(block));
            Moments.add(a.k, difference, live, sums, 0);
        });
    }
}
