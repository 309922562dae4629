package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.support.Limits;

/** How a sample's paths are drawn, and so how the error of its mean is found. */
public enum Sampling {
    /** Every path is independent of the others. */
    INDEPENDENT,

    /**
     * Blocks are dealt in turn to independent scramblings of Sobol's points. The paths of one scrambling are spread more
     * evenly than chance would, so the error comes from the spread of the scramblings' means.
     */
    SOBOL;

    public static final int SCRAMBLINGS = 32;

    /** One block for each scrambling. */
    public static final int ROUND = SCRAMBLINGS * LANES;

    /** The {@link Moments} of all paths, and then each scrambling's count and sum. */
    public static final int WIDTH = Moments.WIDTH + 2 * SCRAMBLINGS;

    /** Adds the live lanes of a block to the first {@link #WIDTH} sums, and zeroes the other lanes. */
    public static void add(Kernels k, float[] values, float[] live, int block, double[] sums) {
        int own = Moments.WIDTH + 2 * (block % SCRAMBLINGS);
        sums[own] -= sums[0];
        sums[own + 1] -= sums[1];
        Moments.add(k, values, live, sums, 0);
        sums[own] += sums[0];
        sums[own + 1] += sums[1];
    }

    public Estimate mean(double[] sums) {
        Estimate mean = Moments.mean(sums, 0);
        if (this == INDEPENDENT) {
            return mean;
        }
        double squares = 0;
        for (int own = Moments.WIDTH; own < WIDTH; own += 2) {
            double excess = sums[own + 1] - sums[own] * mean.value();
            squares += excess * excess;
        }
        return new Estimate(mean.value(), Math.sqrt(squares * SCRAMBLINGS / (SCRAMBLINGS - 1)) / sums[0]);
    }

    /**
     * The paths to have next, where so many left the error at {@code excess} times its target. The error of Sobol' points
     * falls faster than the root, by an amount that only more points will show.
     */
    public long grown(long paths, double excess) {
        return atLeast(paths
                * (this == INDEPENDENT
                        ? Math.max(1.02 * excess * excess, 1.03)
                        : Math.max(StrictMath.pow(excess, 1.6), 1.1)));
    }

    /** The next size that suits. Sobol' points are most even in powers of two, so their size is a sum of at most four. */
    public long atLeast(double paths) {
        long wanted = Chunks.roundUp(Math.min(paths, (double) Limits.PATHS));
        long grain = this == INDEPENDENT ? Chunks.PATHS : Math.max(ROUND, Long.highestOneBit(wanted) / 8);
        return (wanted + grain - 1) / grain * grain;
    }
}
