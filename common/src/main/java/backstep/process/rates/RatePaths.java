package backstep.process.rates;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/** One rate's rows in a block of paths. It serves one thread. */
public final class RatePaths {
    public final float[][] state;

    /** As of the latest {@link #observe}. */
    public final Bonds bonds;

    /** Of the latest step: about half of what the surprise gained, as it was foreseen at the step's start; and the rest. */
    public final float[][] gained = Rows.matrix(2);

    private final RateProcess process;
    private final Kernels k;
    private final double[] start;
    private final float[][] scratch;
    private final float[][] shifted = Rows.matrix(1);

    public RatePaths(RateProcess process, Kernels kernels) {
        this.process = process;
        k = kernels;
        start = process.model().start();
        state = Rows.matrix(start.length);
        scratch = Rows.matrix(RateStep.SCRATCH + process.model().factors());
        bonds = process.model().bonds(state, process.times()[0], kernels);
    }

    public void start() {
        for (int row = 0; row < start.length; row++) {
            Rows.fill(state[row], start[row]);
        }
    }

    /** The normals are as {@link RateStep#take} has them. */
    public void step(int step, float[][] shocks, float[] within) {
        RateStep taken = process.steps().get(step);
        if (taken instanceof HullWhite.Step exact) {
            k.affine(gained[0], exact.reach() / 2, state[1], 0);
        }
        k.combine(gained[1], -1, state[0], -1, gained[0]);
        double drift = process.drifts()[step];
        if (drift != 0) {
            k.affine(shifted[0], 1, shocks[0], drift);
        }
        taken.take(k, state, drift == 0 ? shocks : shifted, within, scratch);
        k.combine(gained[1], 1, gained[1], 1, state[0]);
    }

    public void observe(int steps) {
        bonds.at(process.times()[steps]);
    }
}
