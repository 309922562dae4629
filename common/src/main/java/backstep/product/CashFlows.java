package backstep.product;

import backstep.market.Extreme;
import backstep.process.rates.Bonds;
import java.util.Map;

/** Applies a contract's events to rows of paths. It holds scratch space, so it serves one thread. */
public interface CashFlows {
    /**
     * Fills {@code out}, which must be this event's own, and updates the state in place.
     *
     * @param side 1 or -1 where the paths are known to be above or below the event's {@linkplain Contract#trigger trigger}, and else 0.
     *     That settles its own comparison and any that follow from it, whatever the spots round to.
     */
    void settle(int event, int side, float[][] spots, float[][] state, EventCash<float[]> out);

    /** Takes the curves that the next event is settled on. Without them, rates keep to today's curve. */
    default void observe(Bonds bonds) {}

    /** Takes into the state how far the paths went on a part of their way to an event. */
    default void watch(int event, Map<Extreme, float[][]> extremes, float[][] state) {}

    default void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out) {
        settle(event, 0, spots, state, out);
    }

    /** The same for a grid. It also folds into {@code sides} which side of each jump and kink a lane is on, if no outcome says. */
    default void settle(int event, float[][] spots, float[][] state, EventCash<float[]> out, int[] sides) {
        settle(event, spots, state, out);
    }
}
