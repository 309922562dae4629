package backstep.engine.paths;

import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Sampling;
import org.jspecify.annotations.Nullable;

/** A policy's pathwise values on the blocks of one stream. Only a driver needs a tape and a recursion. It serves one thread. */
public final class PathValues {
    public final ForwardPass forward;
    private final Policy policy;
    private final BrownianMotion motion;
    private final @Nullable Tape tape;
    private final Recursion recursion;

    public PathValues(Policy policy, String purpose, Sampling sampling) {
        this.policy = policy;
        forward = new ForwardPass(policy.simulation(), policy.hedge());
        motion = policy.simulation().motion(purpose, sampling, forward.k);
        tape = policy.simulation().driver() == null ? null : forward.newTape(false);
        recursion = Recursion.of(policy, forward);
    }

    /** The row is reused by the next call. */
    public float[] of(int block) {
        float[] values = forward.contract.account.value;
        if (tape == null) {
            forward.runOut(motion, block, policy.rule());
        } else {
            forward.start();
            forward.run(motion, block, 0, policy.simulation().grid().periods(), policy.rule(), tape);
            recursion.values(tape, values);
        }
        return values;
    }
}
