package backstep.market;

import java.io.Serializable;

/** At its time the spot loses a fraction of itself, and then an amount of cash. */
public record Dividend(double time, double fraction, double cash) implements Serializable {
    /** Whether it falls after {@code from} and by {@code to}. */
    public boolean within(double from, double to) {
        return time > from + Time.SAME && time <= to + Time.SAME;
    }
}
