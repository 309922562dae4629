package backstep.job.report;

import backstep.io.table.Sheet;
import backstep.job.output.Result;
import backstep.product.NearBarrier;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page shows of one row before it is opened.
 *
 * @param pnl where that is known
 * @param rate into the reporting currency, if there is one
 * @param nextCall the next date on which it may be called, or empty
 */
public record Outlook(
        int item,
        String place,
        String product,
        List<String> underlyings,
        Result.@Nullable PnlRow pnl,
        @Nullable Double rate,
        String nextCall,
        double chance,
        List<NearBarrier> barriers)
        implements Serializable {
    private static final Set<String> CALLS = Set.of("autocall", "call", "stop");

    static Outlook of(Result result) {
        Map.Entry<String, Double> next = chancesOfACall(result).firstEntry();
        return new Outlook(
                result.item(),
                result.facts().place(),
                result.facts().terms().getOrDefault("product", ""),
                Stream.of(result.facts().terms().getOrDefault("underlyings", "").split("[|\\x{FF5C}]", -1))
                        .map(Sheet::trim)
                        .filter(name -> !name.isEmpty())
                        .toList(),
                result.pnl(),
                result.facts().rate(),
                next == null ? "" : next.getKey(),
                next == null ? 0 : next.getValue(),
                result.facts().barriers());
    }

    /** By date: the chance that an issuer, a barrier or a script ends the trade. */
    static NavigableMap<String, Double> chancesOfACall(Result result) {
        NavigableMap<String, Double> chances = new TreeMap<>();
        result.events().stream()
                .filter(event -> CALLS.contains(event.event()))
                .forEach(event -> chances.merge(event.date(), event.probability(), Double::sum));
        return chances;
    }
}
