package backstep.product;

import backstep.math.sampling.Estimate;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;

/**
 * A contract on the valuation date, after that date's events but for the decisions to stop. Amounts are present values
 * in money, for one unit of the trade.
 *
 * @param dues cash that is certain unless a right is used
 * @param choices the rights to stop now, in the order in which they are decided
 * @param floor the least that going on can be worth, which a noisy estimate is held to
 * @param continues whether anything is left to simulate
 * @param state the path state that every path starts from
 */
public record Today(
        double dues, List<Choice> choices, double floor, boolean continues, double[] state, Set<Outcome> outcomes)
        implements Serializable {
    /** A decision to stop today is certain when it wins by this many standard errors. */
    private static final double CLEAR = 3;

    public Today {
        state = state.clone();
    }

    /** A copy, so that no caller can change where a contract stands. */
    @Override
    public double[] state() {
        return state.clone();
    }

    /** A right, and what using it adds to the dues. */
    public record Choice(Right right, double stopValue) implements Serializable {}

    /** The position of the right that is used now, given what going on is worth. */
    public OptionalInt taken(double continuationValue) {
        OptionalInt taken = OptionalInt.empty();
        double value = continuationValue;
        for (int i = choices.size() - 1; i >= 0; i--) {
            Choice choice = choices.get(i);
            if (!continues || choice.right().sign() * (choice.stopValue() - value) >= 0) {
                taken = OptionalInt.of(i);
                value = choice.stopValue();
            }
        }
        return taken;
    }

    public boolean stops(double continuationValue) {
        return taken(continuationValue).isPresent();
    }

    /** The price, given what going on is worth. */
    public double price(double continuationValue) {
        OptionalInt taken = taken(continuationValue);
        return dues
                + (taken.isPresent() ? choices.get(taken.getAsInt()).stopValue() : Math.max(continuationValue, floor));
    }

    /** Whether the same right is used now, whatever the noise in the value of going on. */
    public boolean clearlyStops(Estimate continuationValue) {
        OptionalInt low = taken(continuationValue.value() - CLEAR * continuationValue.error());
        return low.isPresent() && low.equals(taken(continuationValue.value() + CLEAR * continuationValue.error()));
    }
}
