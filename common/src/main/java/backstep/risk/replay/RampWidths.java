package backstep.risk.replay;

import static java.util.Objects.requireNonNull;

import backstep.market.Time;
import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The ramps that stand in for a contract's barriers. A ramp is a barrier that is blurred anew on each date, so its width follows
 * the move from one date to the next. Its bias is then of the second order in its width, for a daily watch too. Where the cash is not linear
 * in the barriers it may be of the first, so there the ramps are half as wide.
 *
 * @param volatility of the calmest asset
 * @param share of the deviation to the nearer of the neighbouring dates
 */
public record RampWidths(double volatility, double share) implements Serializable {
    /** In performance, for a share of 1. */
    private static final double NARROWEST = 0.004;

    private static final double WIDEST = 0.3;

    public static RampWidths of(Model model, double horizon, double share) {
        double least = model.assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, horizon))
                .min()
                .orElseThrow();
        return new RampWidths(least / Math.sqrt(horizon), share);
    }

    public RampWidths times(double multiple) {
        return new RampWidths(volatility, share * multiple);
    }

    CashFlows cashFlows(Contract contract, Model model, RowFunctions k) {
        NavigableSet<Double> times = new TreeSet<>(List.of(0.0));
        contract.events().forEach(event -> times.add(event.years()));
        Map<Long, CashFlows> byHours = new HashMap<>();
        List<CashFlows> byEvent = contract.events().stream()
                .map(Event::years)
                .map(time -> gap(time, times))
                .map(gap -> byHours.computeIfAbsent(
                        Math.round(24 * Time.DAYS_A_YEAR * gap),
                        hours -> contract.cashFlows(
                                model,
                                k,
                                (contract.isLinearInBarriers() ? 1 : 0.5) * width(hours / 24.0 / Time.DAYS_A_YEAR))))
                .toList();
        return (event, spots, state, out) -> byEvent.get(event).settle(event, spots, state, out);
    }

    /** Nothing follows the last date, so its ramp may be wider, and its barrier usually makes most of the noise. */
    private static double gap(double time, NavigableSet<Double> times) {
        double before = time - requireNonNull(times.lower(time));
        Double next = times.higher(time);
        return next == null ? Math.min(4 * before, time / 2) : Math.min(before, next - time);
    }

    private double width(double gap) {
        return share * Math.max(NARROWEST, Math.min(WIDEST, volatility * Math.sqrt(gap)));
    }
}
