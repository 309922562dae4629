package backstep.product;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one event does on each path of a block, in the contract's unit and valued at the event. The value before it is
 * cash + carryOn x (the stop value where the right is used, else the value after it).
 */
public final class EventCash {
    public final float[] cash = Rows.row();
    /** 1 where the contract lives on, 0 where the event ends it. */
    public final float[] carryOn = Rows.constant(1);

    public final float[] stopValue = Rows.row();
    /** 1 where stopping is worth a thought: the paths that the regression takes. */
    public final float[] mayStop = Rows.row();
    /** Whether the payer wrote {@link #cash} and {@link #carryOn}. Most routine events need neither. */
    public boolean pays;

    private final Map<Outcome, float[]> outcomes = new EnumMap<>(Outcome.class);

    /** The row that marks the paths on which this happens, made on first use. */
    public float[] flag(Outcome outcome) {
        return outcomes.computeIfAbsent(outcome, absent -> Rows.row());
    }

    /** The same row, or null where the event never marked this outcome. */
    public float @Nullable [] flagged(Outcome outcome) {
        return outcomes.get(outcome);
    }

    /** Turns the value after the event into the value before it. {@code stop} is null where there is no right. */
    public void apply(Kernels k, float[] value, float @Nullable [] stop) {
        if (stop != null) {
            k.mix(value, stop, stopValue, value);
        }
        if (pays) {
            k.mulAdd(value, carryOn, value, cash);
        }
    }
}
