package backstep.process;

import backstep.market.HestonParameter;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.Map;

/**
 * What gives an asset a stochastic variance.
 *
 * @param given the parameters that the market gives, as shifted
 * @param quoted whether the asset's volatility is the market's own, and not a stand-in for want of one
 * @param horizon of the trade that holds the asset
 */
public record Stochastic(
        Map<HestonParameter, Double> given, boolean quoted, double horizon, VarianceCalibration calibration)
        implements Serializable {
    /** Heston's model has no other way to follow a shift of volatility than by its parameters. So the roots of given variances move too. */
    Stochastic shifted(String name, Shift shift) {
        if (!shift.moves(Kind.VOL, name) || shift.shape() != Shift.Shape.PARALLEL || calibration.isLevered()) {
            return this;
        }
        Map<HestonParameter, Double> moved = new EnumMap<>(HestonParameter.class);
        given.forEach((parameter, value) -> {
            double root = shift.apply(Math.sqrt(Math.abs(value)));
            if (parameter.isVariance() && root <= 0) {
                throw new Refusal(
                        "the shift takes the " + Words.lower(parameter) + " of " + Words.quote(name) + " to zero");
            }
            moved.put(parameter, parameter.isVariance() ? root * root : value);
        });
        return new Stochastic(moved, quoted, horizon, calibration);
    }
}
