package backstep.risk;

import backstep.market.Time;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A plain derivative of the price, per 1.00 of its factor. Factors that do not apply are empty.
 *
 * @param time of a bucket's pillar or expiry, where its quotes have one
 */
public record Greek(
        Type type, String factor, String factor2, @Nullable Time time, double value, double error)
        implements Serializable {
    public enum Type {
        DELTA,
        GAMMA,
        VEGA,
        RHO,
        DIVIDEND,
        CORRELATION,
        THETA,
        CROSS_GAMMA,
        VEGA_BUCKET,
        SKEW,
        RHO_BUCKET,
        CREDIT
    }

    Greek with(double newValue, double newError) {
        return new Greek(type, factor, factor2, time, newValue, newError);
    }
}
