package backstep.risk;

import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Valuation;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;

/** The mean of one policy's pathwise values less another's, on the valuation stream that they share. */
record Difference(Policy first, Policy second) implements Measure {
    /** Adds paths until the standard error meets the tolerance, or the limit is reached. */
    static Estimate of(Policy first, Policy second, double tolerance, Settings settings) {
        return Sample.grow(
                        new Difference(first, second),
                        Sampling.SOBOL,
                        settings.minPaths(),
                        Math.max(settings.maxPaths(), Sampling.ROUND),
                        sample -> sample.mean(0).error() / tolerance,
                        Workers.local())
                .mean(0);
    }

    @Override
    public int size() {
        return 1;
    }

    @Override
    public Tally open() {
        PathValues a = new PathValues(first, Valuation.PURPOSE, Sampling.SOBOL);
        PathValues b = new PathValues(second, Valuation.PURPOSE, Sampling.SOBOL);
        return (block, live, sums) -> sums[0] += Rows.dot(a.of(block), live) - Rows.dot(b.of(block), live);
    }
}
