package backstep.risk;

import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Valuation;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.SequentialSample;
import backstep.math.sampling.Summand;
import backstep.math.sampling.Workers;

/** The mean of one policy's pathwise values less another's, on the valuation stream that they share. */
record Difference(Policy first, Policy second, Sampling sampling, long paths) implements Summand {
    private static final int FIRST_PATHS = 32_768;

    /** Adds paths until the standard error meets the tolerance, or the limit is reached. */
    static Estimate of(Policy first, Policy second, double tolerance, long maxPaths, Workers workers) {
        Sampling sampling = maxPaths < FIRST_PATHS ? Sampling.INDEPENDENT : Sampling.SOBOL;
        SequentialSample grown = SequentialSample.grow(
                Math.min(FIRST_PATHS, maxPaths),
                Chunks.PATHS,
                paths -> new Difference(first, second, sampling, paths),
                sample -> {
                    double excess = sampling.mean(sample.sums()).error() / tolerance;
                    return excess <= 1 ? 0 : Math.min(sampling.grown(sample.size(), excess), maxPaths);
                },
                workers);
        return sampling.mean(grown.sums());
    }

    @Override
    public int width() {
        return Sampling.WIDTH;
    }

    @Override
    public Adder open() {
        PathValues a = new PathValues(first, Valuation.PURPOSE, sampling);
        PathValues b = new PathValues(second, Valuation.PURPOSE, sampling);
        float[] lanes = Rows.row();
        return (chunk, sums) -> Chunks.forEachBlock(chunk, paths, lanes, (block, live) -> {
            float[] difference = a.of(block);
            a.k.combine(difference, 1, difference, -1, b.of(block));
            Sampling.add(a.k, difference, live, block, sums);
        });
    }
}
