package backstep.risk;

import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.process.Model;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Greek as a weighted sum of repricings.
 *
 * @param factor empty for theta
 * @param factor2 empty but for a correlation
 */
record Stencil(Greek.Type type, String factor, String factor2, List<Leg> legs) implements Serializable {
    /**
     * One repricing.
     *
     * @param shift null for the base market
     * @param asset the only asset that the shift moves, or -1
     * @param passed years that have passed
     * @param decides whether paths take their decisions anew here, for this leg and the next, or keep the base's
     */
    record Leg(double weight, @Nullable Shift shift, int asset, double passed, boolean decides)
            implements Serializable {
        Model of(Model base) {
            return shift == null ? base : base.shifted(shift);
        }
    }

    Greek with(Estimate estimate) {
        return new Greek(type, factor, factor2, estimate.value(), estimate.error());
    }
}
