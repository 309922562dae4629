package backstep.sweep;

import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.model.Shocks;

/** A policy's pathwise values on the blocks of one stream. One thread's. */
public final class PathValues {
    public final Kernels k;
    /** The tape of the latest block. */
    public final Tape tape;

    private final Policy policy;
    private final Sweep sweep;
    private final Recursion recursion;
    private final Shocks shocks;
    private final float[] values = Rows.row();

    public PathValues(Policy policy, String purpose) {
        this.policy = policy;
        sweep = new Sweep(policy.simulation(), policy.hedge());
        k = sweep.k;
        tape = sweep.newTape(false);
        recursion = Recursion.of(policy, sweep);
        shocks = policy.simulation().randomness().stream(purpose);
    }

    /** The row is reused by the next call. */
    public float[] of(int block) {
        sweep.start();
        sweep.run(tape, shocks, block, 0, policy.simulation().grid().steps(), policy.rule());
        recursion.values(tape, values);
        return values;
    }
}
