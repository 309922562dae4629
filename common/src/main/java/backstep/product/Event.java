package backstep.product;

import backstep.market.Time;
import backstep.process.Model;
import java.io.Serializable;

/**
 * A moment at which a contract looks at the spots.
 *
 * @param payment when its cash is paid, in years
 * @param right who may stop the trade here; nobody at the last event. Where both sides may on one date, each has an
 *     event at that time, in the order in which they decide.
 * @param routine whether it only stands in for continuous or daily watching, so that no hedge need be rebalanced at it
 */
public record Event(Time time, double payment, Right right, boolean routine) implements Serializable {
    public boolean stoppable() {
        return right != Right.NONE;
    }

    public double years() {
        return time.years();
    }

    /** What cash that is fixed at this event is worth at it. */
    public double lagDiscount(Model model) {
        return model.discount(years(), payment);
    }
}
