package backstep.product;

import backstep.market.Time;
import backstep.process.Model;
import java.io.Serializable;

/**
 * A moment at which a contract looks at the spots.
 *
 * @param payment when its cash is paid, in years
 * @param stoppable whether the right to stop applies; never at the last event
 * @param routine whether it only stands in for continuous or daily watching
 */
public record Event(Time time, double payment, boolean stoppable, boolean routine) implements Serializable {
    public double years() {
        return time.years();
    }

    /** What cash that is fixed at this event is worth at it. */
    public double lagDiscount(Model model) {
        return model.rates().discount(years(), payment);
    }
}
