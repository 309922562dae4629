package backstep.process;

import java.io.Serializable;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A market's calibrations. A name with no currency of its own has one for each currency that it is traded in. */
public final class Calibrations implements Serializable {
    private final double limit;
    private final Map<Key, Calibration> known = new ConcurrentHashMap<>();

    private record Key(String name, String currency) implements Serializable {}

    /** {@code limit} is how far a quote may move, in volatility. */
    public Calibrations(double limit) {
        this.limit = limit;
    }

    /** Takes a calibration that was completed elsewhere. */
    public void put(Asset asset, Calibration completed) {
        known.put(new Key(asset.name(), asset.currency()), completed);
    }

    Calibration of(Asset asset) {
        return known.computeIfAbsent(new Key(asset.name(), asset.currency()), absent -> new Calibration(asset, limit));
    }
}
