package backstep.product;

import backstep.process.Model;
import java.io.Serializable;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A barrier that is still to be watched.
 *
 * @param asset the one that decides it today
 * @param move the relative move of that asset's spot that reaches it
 */
public record NearBarrier(String kind, String asset, double move) implements Serializable {
    /** {@code levels} are by asset, in money. */
    public static NearBarrier ofWorst(String kind, double[] levels, Model model) {
        return IntStream.range(0, levels.length)
                .mapToObj(i -> new NearBarrier(
                        kind,
                        model.assets().get(i).name(),
                        levels[i] / model.assets().get(i).spot() - 1))
                .max(Comparator.comparingDouble(NearBarrier::move))
                .orElseThrow();
    }
}
