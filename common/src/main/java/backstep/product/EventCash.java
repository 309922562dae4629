package backstep.product;

import backstep.math.kernel.Arithmetic;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one event does on each path, in the contract's unit and valued at the event. The value before it is
 * cash + carryOn x (the stop value where the right is used, else the value after it).
 *
 * @param <R> holds one number for each path
 */
public final class EventCash<R> {
    public final R cash;

    /** 1 where the contract lives on, 0 where the event ends it. */
    public final R carryOn;

    public final R stopValue;

    /** 1 where stopping is worth a thought: the paths that the regression takes. */
    public final R mayStop;

    /** Whether the event wrote {@link #cash} and {@link #carryOn}. Most routine events need neither. */
    public boolean pays;

    private final Arithmetic<R> k;
    private final Map<Outcome, R> outcomes = new EnumMap<>(Outcome.class);

    public EventCash(Arithmetic<R> arithmetic) {
        k = arithmetic;
        cash = k.constant(0);
        carryOn = k.constant(1);
        stopValue = k.constant(0);
        mayStop = k.constant(0);
    }

    /** The row that marks the paths on which this happens, made on first use. */
    public R flag(Outcome outcome) {
        R flag = outcomes.get(outcome);
        if (flag == null) {
            flag = k.constant(0);
            outcomes.put(outcome, flag);
        }
        return flag;
    }

    /** The same row, or null where the event never marked this outcome. */
    public @Nullable R flagged(Outcome outcome) {
        return outcomes.get(outcome);
    }

    /** Becomes the mean of two others, with a weight on the first. Neither has a right to stop. */
    public void mix(R weight, EventCash<R> first, EventCash<R> second) {
        pays = true;
        mix(cash, weight, first.cash, second.cash);
        mix(carryOn, weight, first.carryOn, second.carryOn);
        for (Outcome outcome : Outcome.values()) {
            if (first.flagged(outcome) != null || second.flagged(outcome) != null) {
                mix(flag(outcome), weight, first.flag(outcome), second.flag(outcome));
            }
        }
    }

    private void mix(R out, R weight, R first, R second) {
        k.combine(out, 1, first, -1, second);
        k.mulAdd(out, weight, out, second);
    }

    /** Turns the value after the event's cash into the value before it. */
    public void addTo(R value) {
        if (pays) {
            k.mulAdd(value, carryOn, value, cash);
        }
    }
}
