package backstep.pricing;

import backstep.engine.paths.Policy;
import backstep.engine.solver.TrainingPoint;
import backstep.math.sampling.Estimate;
import backstep.product.NearBarrier;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of results. Amounts are money for one unit of the trade.
 *
 * @param price null for a failed row
 * @param training in money, too
 * @param network the policy to save, where one was asked for
 * @param solved null unless the trade is live
 */
public record PricingResult(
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
        List<EventProbability> chances,
        List<TrainingPoint> training,
        @Nullable Policy network,
        List<CashFlow> cashFlows,
        List<NearBarrier> barriers,
        @Nullable Solved solved) {

    public static PricingResult failed(String message, @Nullable String currency, double seconds) {
        return new PricingResult(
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
                null,
                List.of(),
                List.of(),
                null);
    }

    static PricingResult expired(String reason, @Nullable String currency) {
        return new PricingResult(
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
                null,
                List.of(),
                List.of(),
                null);
    }
}
