package backstep.product.note;

import backstep.market.Time;
import java.io.Serializable;

/**
 * A coupon date. Levels are performances of the worst asset.
 *
 * @param autocallBarrier infinite where there is none
 */
public record Observation(Time time, double coupon, double couponBarrier, double autocallBarrier)
        implements Serializable {
    boolean autocalls() {
        return Double.isFinite(autocallBarrier);
    }
}
