package backstep.explain;

import backstep.math.sampling.Estimate;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One trade's change in value, by cause. Amounts are for its whole quantity.
 *
 * @param changes every cause, or none where the change is not known
 * @param ledger null likewise
 * @param remark why they are missing or merged, or empty
 */
public record Explanation(
        Map<Cause, Estimate> changes, @Nullable Ledger ledger, String remark) {
    public static final String NONE = "no explain: ";

    /**
     * What makes the change a profit or a loss.
     *
     * @param previous the value on the previous night, in {@code previousCurrency}
     * @param cash that the trade paid in between
     * @param premium that was paid for it in between
     */
    public record Ledger(double previous, String previousCurrency, Estimate change, double cash, double premium) {
        public double pnl() {
            return change.value() + cash - premium;
        }
    }

    public static Explanation none(String reason) {
        return new Explanation(Map.of(), null, NONE + reason);
    }

    /** Causes that are not given changed nothing. */
    static Explanation of(Map<Cause, Estimate> given, Ledger ledger, List<String> remarks) {
        Map<Cause, Estimate> changes = new EnumMap<>(Cause.class);
        for (Cause cause : Cause.values()) {
            changes.put(cause, given.getOrDefault(cause, new Estimate(0, 0)).plus(0));
        }
        return new Explanation(changes, ledger, String.join("; ", remarks));
    }
}
