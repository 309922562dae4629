package backstep.pricing;

import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.solver.Check;
import backstep.solver.Estimate;
import backstep.sweep.Policy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of results. Amounts are money for one unit of the trade.
 *
 * @param price null for a failed row
 * @param training in money, too
 * @param network the policy to save, where one was asked for
 */
public record Priced(
        Status status,
        @Nullable String currency,
        @Nullable Estimate price,
        @Nullable Bounds bounds,
        @Nullable Double inSample,
        long paths,
        double seconds,
        String message,
        List<Greek> greeks,
        List<Repricing> scenarios,
        List<Chance> chances,
        List<Check> training,
        @Nullable Policy network) {

    public static Priced failed(String message, @Nullable String currency, double seconds) {
        return new Priced(
                Status.FAILED,
                currency,
                null,
                null,
                null,
                0,
                seconds,
                message,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                null);
    }

    static Priced expired(String reason, @Nullable String currency) {
        return new Priced(
                Status.EXPIRED,
                currency,
                new Estimate(0, 0),
                null,
                null,
                0,
                0,
                reason,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                null);
    }
}
