package backstep.process;

import backstep.market.surface.Expiry;
import java.lang.ref.SoftReference;
import java.nio.DoubleBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A name's refits for shifted markets, which its trades share while memory allows. Its owner guards it against other threads. */
final class ShiftedFits<T> {
    private static final int MOST = 1024;

    private final Map<DoubleBuffer, SoftReference<T>> kept = new LinkedHashMap<>(16, 0.75f, true);

    T get(DoubleBuffer key, Supplier<T> fit) {
        SoftReference<T> reference = kept.get(key);
        T found = reference == null ? null : reference.get();
        if (found == null) {
            found = fit.get();
            kept.put(key, new SoftReference<>(found));
        }
        if (kept.size() > MOST) {
            kept.remove(kept.keySet().iterator().next());
        }
        return found;
    }

    /** All that a shift can change of some quotes, and some more numbers. A buffer is equal to another by its contents. */
    static DoubleBuffer key(List<Expiry> quoted, double... more) {
        DoubleBuffer key = DoubleBuffer.allocate(more.length
                + quoted.stream().mapToInt(expiry -> 2 + expiry.size()).sum());
        quoted.forEach(expiry -> key.put(expiry.forward())
                .put(expiry.escrow())
                .put(expiry.smile().vols()));
        return key.put(more).flip();
    }
}
