package backstep.pricing;

import backstep.market.Time;
import backstep.product.Outcome;
import java.io.Serializable;

/** The probability, under the pricing measure, that something happens at an event. */
public record EventProbability(Time time, Outcome outcome, double probability) implements Serializable {
    /** With the same outcome at a later event of the same date. */
    EventProbability or(EventProbability later) {
        return new EventProbability(
                time,
                outcome,
                outcome == Outcome.PAY ? Math.max(probability, later.probability) : probability + later.probability);
    }
}
