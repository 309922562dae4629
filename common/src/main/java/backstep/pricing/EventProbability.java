package backstep.pricing;

import backstep.market.Time;
import backstep.product.Outcome;
import java.io.Serializable;

/** The probability, under the pricing measure, that something happens at an event. */
public record EventProbability(Time time, Outcome outcome, double probability) implements Serializable {}
