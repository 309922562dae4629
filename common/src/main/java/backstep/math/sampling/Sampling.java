package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import backstep.support.Limits;

/** How a sample's paths are drawn, and so how its error falls with their number. */
public enum Sampling {
    /** Every path is independent of the others. */
    INDEPENDENT,

    /**
     * Blocks are dealt in turn to independent scramblings of Sobol's points. The paths of one scrambling are spread more evenly
     * than chance would, so the error comes from the spread of the scramblings' means.
     */
    SOBOL;

    public static final int SCRAMBLINGS = 32;

    private static final double FAR = 1.6;

    /** One block for each scrambling. */
    public static final int ROUND = SCRAMBLINGS * LANES;

    /**
     * The paths to have next, where so many left the error at {@code excess} times its target. The error of Sobol' points falls
     * faster than the root, by an amount that only more points will show, so a long way is not gone at once.
     */
    long grown(long paths, double excess) {
        return atLeast(paths
                * (this == INDEPENDENT
                        ? Math.max(1.02 * excess * excess, 1.03)
                        : Math.max((excess > FAR ? 0.7 : 1) * StrictMath.pow(excess, 1.6), 1.1)));
    }

    /** The next size that suits. Sobol' points are most even in powers of two, so their size is a sum of at most four. */
    public long atLeast(double paths) {
        long wanted = (long) Math.ceil(Math.max(1, Math.min(paths, (double) Limits.PATHS)));
        long grain = this == INDEPENDENT ? LANES : Math.max(ROUND, Long.highestOneBit(wanted) / 8);
        return (wanted + grain - 1) / grain * grain;
    }
}
