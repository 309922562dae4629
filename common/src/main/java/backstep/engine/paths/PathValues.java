package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Shocks;

/** A policy's pathwise values on the blocks of one stream. One thread's. */
public final class PathValues {
    public final Kernels k;
    /** The tape of the latest block. */
    public final Tape tape;

    private final Policy policy;
    private final ForwardPass forward;
    private final Recursion recursion;
    private final Shocks shocks;
    private final float[] values = Rows.row();

    public PathValues(Policy policy, String purpose) {
        this.policy = policy;
        forward = new ForwardPass(policy.simulation(), policy.hedge());
        k = forward.k;
        tape = forward.newTape(false);
        recursion = Recursion.of(policy, forward);
        shocks = policy.simulation().randomness().stream(purpose);
    }

    /** The row is reused by the next call. */
    public float[] of(int block) {
        forward.start();
        forward.run(tape, shocks, block, 0, policy.simulation().grid().steps(), policy.rule());
        recursion.values(tape, values);
        return values;
    }
}
