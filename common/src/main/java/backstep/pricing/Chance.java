package backstep.pricing;

import backstep.contract.Outcome;
import backstep.market.Time;
import java.io.Serializable;

/** The probability, under the pricing measure, that something happens at an event. */
public record Chance(Time time, Outcome outcome, double probability) implements Serializable {}
