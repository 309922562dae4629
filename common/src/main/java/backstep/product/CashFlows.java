package backstep.product;

/** Applies a contract's events to rows of paths. It holds scratch space, so it serves one thread. */
public interface CashFlows {
    /** Fills {@code out}, which must be this event's own, and updates the state in place. */
    void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out);

    /** The same for a grid. It also folds into {@code sides} which side of each jump and kink a lane is on, if no outcome says. */
    default void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out, int[] sides) {
        settle(event, spots, state, out);
    }
}
