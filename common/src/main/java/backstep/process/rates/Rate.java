package backstep.process.rates;

import backstep.market.Curve;
import backstep.market.Kind;
import backstep.market.Shift;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One currency's moving rate, with the quotes that its model is made from anew after a shift.
 *
 * @param reversion null for a forward-rate model
 */
public record Rate(Curve curve, RateQuotes quotes, @Nullable Double reversion, RateNeeds needs, RateFit fit)
        implements Serializable {
    /** It refuses a model that the quotes do not give. */
    public static Rate of(Curve curve, RateQuotes quotes, @Nullable Double reversion, RateNeeds needs) {
        return new Rate(
                curve,
                quotes,
                reversion,
                needs,
                reversion == null
                        ? RateFit.ofForwards(quotes, curve, needs)
                        : RateFit.ofHullWhite(quotes, reversion, curve, needs));
    }

    /** For a currency that has no model, beside others that move. */
    public static Rate frozen(String currency, Curve curve) {
        return new Rate(
                curve,
                new RateQuotes(currency, Kind.HULL_WHITE, List.of()),
                0.0,
                RateNeeds.upTo(0),
                new RateFit(HullWhite.FROZEN, List.of(), List.of()));
    }

    public boolean isFrozen() {
        return quotes.points().isEmpty();
    }

    public String currency() {
        return quotes.currency();
    }

    public RateModel model() {
        return fit.model();
    }

    public boolean isMovedBy(Shift shift) {
        return shift.moves(Kind.RATE, currency()) || quotes.isMovedBy(shift);
    }

    public Rate shifted(Shift shift) {
        return !isMovedBy(shift) || isFrozen()
                ? this
                : of(
                        shift.kind() == Kind.RATE ? curve.shifted(shift) : curve,
                        quotes.isMovedBy(shift) ? quotes.shifted(shift) : quotes,
                        reversion,
                        needs);
    }
}
