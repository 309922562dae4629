package backstep.product.swap;

import backstep.market.Time;
import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.process.rates.HullWhite;
import backstep.process.rates.Portfolio;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Coupon;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.KnownCash;
import backstep.product.Outcome;
import backstep.product.Right;
import backstep.product.Today;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * A swaption from today on. Exercise brings the value of the swap that it enters.
 *
 * @param swap the coupons that the next exercise enters
 * @param base as it was resolved
 */
record SwaptionContract(List<Coupon> swap, List<Event> events, boolean exercisable, Model base) implements Contract {
    @Override
    public double scale() {
        return 1;
    }

    @Override
    public double unit() {
        return 1;
    }

    @Override
    public boolean readsRates() {
        return true;
    }

    @Override
    public List<Coupon> entered(double time) {
        return swap.stream()
                .filter(coupon -> coupon.start() >= time - Time.SAME)
                .toList();
    }

    private Portfolio bonds(Model model, double time) {
        return Coupon.bonds(entered(time), model, time);
    }

    @Override
    public Today today(Model model) {
        double value = exercisable ? bonds(model, 0).forward() : 0;
        return new Today(
                0,
                value > 0 ? List.of(new Today.Choice(Right.HOLDER, value)) : List.of(),
                0,
                !events.isEmpty(),
                new double[0],
                Set.of());
    }

    @Override
    public CashFlows cashFlows(Model model, RowFunctions k, double smoothing) {
        List<Portfolio> swaps =
                events.stream().map(event -> bonds(model, event.years())).toList();
        return new CashFlows() {
            private Bonds curves = Bonds.frozen(k.plain());

            @Override
            public void observe(Bonds bonds) {
                curves = bonds;
            }

            @Override
            public void settle(int event, int side, float[][] spots, float[][] state, EventCash<float[]> out) {
                curves.value(out.stopValue, swaps.get(event));
                out.pays = event == swaps.size() - 1;
                k.atLeast(out.pays ? out.flag(Outcome.EXERCISE) : out.mayStop, out.stopValue, Float.MIN_NORMAL);
                if (out.pays) {
                    k.clamp(out.cash, out.stopValue, 0, Float.MAX_VALUE);
                }
            }
        };
    }

    /** Jamshidian's. */
    @Override
    public OptionalDouble closedForm(Model model, double passed) {
        double time = horizon();
        return events.size() == 1 && model.rateModels().get(0) instanceof HullWhite rate
                ? OptionalDouble.of(model.discount(passed, time)
                        * rate.option(bonds(model, time), time, Math.sqrt(rate.variance(passed, time))))
                : OptionalDouble.empty();
    }

    /** On today's curve. */
    @Override
    public KnownCash along(int event, double[] spots, double[] state) {
        double value = Math.max(bonds(base, events.get(event).years()).forward(), 0);
        return event == events.size() - 1
                ? new KnownCash(value, true, OptionalDouble.empty(), value > 0 ? Set.of(Outcome.EXERCISE) : Set.of())
                : new KnownCash(0, false, value > 0 ? OptionalDouble.of(value) : OptionalDouble.empty(), Set.of());
    }
}
