package backstep.process;

import backstep.market.surface.Expiry;
import backstep.market.surface.FittedSurface;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The work that belongs to a name with a surface: its fit, and the bias of its time steps. It is done once, on first
 * use, and every trade on the name shares it. So do the refits for shifted markets, while memory allows.
 */
public final class Calibration implements Serializable {

    private final List<Expiry> expiries;
    private final double limit;
    private @Nullable LocalVolatility fitted;
    private @Nullable StepBias stepBias;
    private @Nullable LongStepBias longStepBias;
    private transient @Nullable ShiftedFits<FittedSurface> shifts;

    /** {@code limit} is how far a quote may move, in volatility. */
    Calibration(Asset asset, double limit) {
        expiries = new Escrow(asset).expiries();
        this.limit = limit;
    }

    /** Does the work that nearly every trade needs now, so that it travels with this object. */
    void complete(boolean longSteps) {
        if (base().fit().surface().isPresent()) {
            stepBias();
            if (longSteps) {
                longStepBias();
            }
        }
    }

    public synchronized LongStepBias longStepBias() {
        if (longStepBias == null) {
            longStepBias = LongStepBias.measure(base().surface());
        }
        return longStepBias;
    }

    /** The quotes that the fit used, if it has been made. */
    synchronized List<FittedSurface.FittedQuote> fittedQuotes() {
        return fitted == null ? List.of() : fitted.fit().quotes();
    }

    synchronized LocalVolatility base() {
        if (fitted == null) {
            fitted = new LocalVolatility(FittedSurface.of(expiries, limit));
        }
        return fitted;
    }

    public synchronized StepBias stepBias() {
        if (stepBias == null) {
            stepBias = StepBias.measure(base());
        }
        return stepBias;
    }

    /** For the same name in a market that may have been shifted. */
    synchronized LocalVolatility of(Asset asset) {
        List<Expiry> quoted = new Escrow(asset).expiries();
        DoubleBuffer key = ShiftedFits.key(quoted);
        if (key.equals(ShiftedFits.key(expiries))) {
            return base();
        }
        if (shifts == null) {
            shifts = new ShiftedFits<>();
        }
        // The fit is small and slow to make. Its tables are large and quick.
        return new LocalVolatility(shifts.get(key, () -> base().fit().shifted(quoted)));
    }
}
