package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Sampling;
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
    private final float[] alive = Rows.row();
    private int events;

    public PathValues(Policy policy, String purpose, Sampling sampling) {
        this.policy = policy;
        forward = new ForwardPass(policy.simulation(), policy.hedge());
        k = forward.k;
        tape = forward.newTape(false);
        recursion = Recursion.of(policy, forward);
        shocks = policy.simulation().shocks(purpose, sampling);
    }

    /** The row is reused by the next call. Once no path of the block is alive, the rest of its way is left out. */
    public float[] of(int block) {
        Grid grid = policy.simulation().grid();
        forward.start();
        Rows.fill(alive, 1);
        int periods = 0;
        do {
            forward.run(tape, shocks, block, periods, periods + 1, policy.rule());
            tape.surviveWithin(k, periods, alive);
            int event = grid.eventEnding(periods++);
            if (event >= 0) {
                tape.survive(k, event, alive, values);
            }
        } while (periods < grid.periods() && Rows.anyPositive(alive));
        events = grid.eventsWithin(periods);
        recursion.values(tape, periods, values);
        return values;
    }

    /** How many events the latest block reached. The tape says nothing of later ones. */
    public int events() {
        return events;
    }
}
