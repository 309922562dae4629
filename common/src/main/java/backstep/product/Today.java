package backstep.product;

import java.io.Serializable;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A contract on the valuation date, after that date's events but for the decision to stop. Amounts are present values
 * in money, for one unit of the trade.
 *
 * @param dues cash that is already certain
 * @param stopValue what stopping now pays, where that is allowed
 * @param floor the least that going on can be worth, which a noisy estimate is held to
 * @param continues whether anything is left to simulate
 * @param state the path state that every path starts from
 */
public record Today(
        double dues, @Nullable Double stopValue, double floor, boolean continues, double[] state, Set<Outcome> outcomes)
        implements Serializable {

    /** Whether the right is used now, given what going on is worth. */
    public boolean stops(Right right, double continuationValue) {
        return stopValue != null && (!continues || right.sign() * (stopValue - continuationValue) >= 0);
    }

    /** The price, given what going on is worth. */
    public double price(Right right, double continuationValue) {
        return dues
                + (stopValue != null && stops(right, continuationValue)
                        ? stopValue
                        : Math.max(continuationValue, floor));
    }
}
