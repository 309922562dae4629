package backstep.product;

import java.util.OptionalDouble;
import java.util.Set;

/**
 * What an event does on a path that is known. Amounts are money as it is paid, with no discount.
 *
 * @param stopValue what the event's right would pay, where it may be used
 */
public record KnownCash(double cash, boolean ends, OptionalDouble stopValue, Set<Outcome> outcomes) {}
