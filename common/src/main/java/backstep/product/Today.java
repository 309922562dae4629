package backstep.product;

import backstep.math.sampling.Estimate;
import java.io.Serializable;
import java.util.Set;

/**
 * A contract on the valuation date, after that date's events but for the decision to stop. Amounts are present values
 * in money, for one unit of the trade.
 *
 * @param dues cash that is already certain
 * @param right who may stop now
 * @param stopValue what that would pay
 * @param floor the least that going on can be worth, which a noisy estimate is held to
 * @param continues whether anything is left to simulate
 * @param state the path state that every path starts from
 */
public record Today(
        double dues,
        Right right,
        double stopValue,
        double floor,
        boolean continues,
        double[] state,
        Set<Outcome> outcomes)
        implements Serializable {

    /** A decision to stop today is certain when it wins by this many standard errors. */
    private static final double CLEAR = 3;

    /** Whether the right is used now, given what going on is worth. */
    public boolean stops(double continuationValue) {
        return right != Right.NONE && (!continues || right.sign() * (stopValue - continuationValue) >= 0);
    }

    /** The price, given what going on is worth. */
    public double price(double continuationValue) {
        return dues + (stops(continuationValue) ? stopValue : Math.max(continuationValue, floor));
    }

    /** Whether the right is used now, whatever the noise in the value of going on. */
    public boolean clearlyStops(Estimate continuationValue) {
        return stops(continuationValue.value() + right.sign() * CLEAR * continuationValue.error());
    }
}
