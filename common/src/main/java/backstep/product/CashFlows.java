package backstep.product;

/** Applies a contract's events to rows of paths. It holds scratch space, so it serves one thread. */
public interface CashFlows {
    /** Fills {@code out}, which must be this event's own, and updates the state in place. */
    void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out);
}
