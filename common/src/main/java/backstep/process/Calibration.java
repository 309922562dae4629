package backstep.process;

import backstep.market.surface.Expiry;
import backstep.market.surface.FittedSurface;
import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.nio.DoubleBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The work that belongs to a name with a surface: its fit, and the bias of its time steps. It is done once, on first
 * use, and every trade on the name shares it. So do the refits for shifted markets, while memory allows.
 */
public final class Calibration implements Serializable {
    private static final int MOST_SHIFTS = 32;

    private final List<Expiry> expiries;
    private final double limit;
    private @Nullable LocalVolatility fitted;
    private @Nullable StepBias stepBias;
    private transient @Nullable Map<DoubleBuffer, SoftReference<LocalVolatility>> shifts;

    /** {@code limit} is how far a quote may move, in volatility. */
    Calibration(Asset asset, double limit) {
        expiries = new Escrow(asset).expiries();
        this.limit = limit;
    }

    /** Does all the work now, so that it travels with this object. */
    public Calibration completed() {
        if (base().fit().surface().isPresent()) {
            stepBias();
        }
        return this;
    }

    /** The quotes that the fit used, if it has been made. */
    public synchronized List<FittedSurface.FittedQuote> fittedQuotes() {
        return fitted == null ? List.of() : fitted.fit().quotes();
    }

    private synchronized LocalVolatility base() {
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
        DoubleBuffer key = key(quoted);
        if (key.equals(key(expiries))) {
            return base();
        }
        if (shifts == null) {
            shifts = new LinkedHashMap<>(MOST_SHIFTS, 1, true);
        }
        SoftReference<LocalVolatility> kept = shifts.get(key);
        LocalVolatility found = kept == null ? null : kept.get();
        if (found == null) {
            found = new LocalVolatility(base().fit().shifted(quoted));
            shifts.put(key, new SoftReference<>(found));
        }
        if (shifts.size() > MOST_SHIFTS) {
            shifts.remove(shifts.keySet().iterator().next());
        }
        return found;
    }

    /** All that a shift can change. A buffer is equal to another by its contents. */
    private static DoubleBuffer key(List<Expiry> quoted) {
        DoubleBuffer key = DoubleBuffer.allocate(quoted.stream()
                .mapToInt(expiry -> 2 + expiry.smile().vols().length)
                .sum());
        quoted.forEach(expiry -> key.put(expiry.forward())
                .put(expiry.escrow())
                .put(expiry.smile().vols()));
        return key.flip();
    }
}
