package backstep.engine.paths;

import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.market.Time;
import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.TrialPaths;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The ramps that stand in for a contract's barriers. A ramp is a barrier that is blurred anew on each date, so its width follows
 * the move from one date to the next, and its bias is of the second order in its width. Cash that is linear in the barriers
 * keeps the worst of a daily watch, which blurs the barrier just once, so there the days between other dates do not count. In any
 * other cash the bias may be of the first order, so the ramps are half as wide. A barrier that is watched at
 * every moment must not be blurred as far as the spots.
 *
 * @param volatility of the calmest asset
 * @param share of the deviation to the nearer of the neighbouring dates
 * @param softness the width of a ramp in a rule's advantage, over the variance since the decision before; zero for sharp decisions
 */
public record RampWidths(double volatility, double share, double softness) implements Serializable {
    /** For a price: barriers and decisions are sharp. */
    public static final RampWidths NONE = new RampWidths(0, 0, 0);

    /** In performance, for a share of 1. */
    private static final double NARROWEST = 0.004;

    private static final double WIDEST = 0.3;

    /** In years. */
    private static final double LONGEST_WAIT = 0.25;

    public static RampWidths of(Model model, double horizon, double share) {
        double least = model.assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, horizon))
                .min()
                .orElse(TrialPaths.NOMINAL_VOLATILITY * Math.sqrt(horizon));
        return new RampWidths(least / Math.sqrt(horizon), share, 0);
    }

    public RampWidths times(double multiple) {
        return new RampWidths(volatility, share * multiple, softness);
    }

    public RampWidths withSoftDecisions(double width) {
        return new RampWidths(volatility, share, width);
    }

    /** By event: the width of the ramp for its decision, in the contract's unit. */
    double[] decisions(Contract contract) {
        double[] widths = new double[contract.events().size()];
        double before = 0;
        for (int event : contract.stoppableEvents()) {
            double time = contract.events().get(event).years();
            widths[event] = softness
                    * volatility
                    * volatility
                    * Math.min(time - before, LONGEST_WAIT)
                    * contract.scale()
                    / contract.unit();
            before = time;
        }
        return widths;
    }

    CashFlows cashFlows(Contract contract, Model model, RowFunctions k) {
        if (share == 0) {
            return contract.cashFlows(model, k, 0);
        }
        boolean linear = contract.isLinearInBarriers();
        NavigableSet<Double> times = new TreeSet<>(List.of(0.0));
        contract.events().stream()
                .filter(event -> !linear || !event.routine())
                .forEach(event -> times.add(event.years()));
        double widest = share * contract.clearance(model);
        Map<Long, CashFlows> byHours = new HashMap<>();
        List<CashFlows> byEvent = contract.events().stream()
                .map(Event::years)
                .map(time -> Math.min(time, gap(requireNonNull(times.ceiling(time)), times)))
                .map(gap -> byHours.computeIfAbsent(
                        Math.round(24 * Time.DAYS_A_YEAR * gap),
                        hours -> contract.cashFlows(
                                model,
                                k,
                                (linear ? 1 : 0.5) * Math.min(widest, width(hours / 24.0 / Time.DAYS_A_YEAR)))))
                .toList();
        return new ByEvent(byEvent);
    }

    private static final class ByEvent implements CashFlows {
        private final List<CashFlows> each;
        private @Nullable Bonds bonds;

        ByEvent(List<CashFlows> each) {
            this.each = each;
        }

        @Override
        public void settle(int event, int side, float[][] spots, float[][] state, EventCash<float[]> out) {
            if (bonds != null) {
                each.get(event).observe(bonds);
            }
            each.get(event).settle(event, side, spots, state, out);
        }

        @Override
        public void observe(Bonds curves) {
            bonds = curves;
        }

        @Override
        public void watch(int event, Map<Extreme, float[][]> extremes, float[][] state) {
            each.get(event).watch(event, extremes, state);
        }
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
