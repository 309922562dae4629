package backstep.product.option;

import backstep.math.graph.Node;
import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.product.CashFlows;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.KnownCash;
import backstep.product.Outcome;
import backstep.product.Right;
import backstep.product.Sketch;
import backstep.product.Today;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/**
 * An option from today on. The holder takes the payoff at an exercise date of their choice, or at maturity.
 *
 * @param owed the payoff of a past maturity that is still to be paid
 * @param payment when today's exercise, or what is owed, would be paid
 */
public record OptionContract(
        Payoff payoff,
        List<Event> events,
        boolean exercisable,
        Closes closes,
        double owed,
        double payment,
        double scale,
        List<String> remarks)
        implements Contract {

    @Override
    public double unit() {
        return Math.max(scale, Math.abs(payoff.strike()));
    }

    @Override
    public Today today(Model model) {
        double discount = model.discount(0, payment);
        double value = exercisable ? payoff.value(closes.or(model.spots())) * discount : 0;
        boolean mayStop = exercisable && (value > 0 || (value < 0 && events.isEmpty()));
        return new Today(
                owed * discount,
                mayStop ? List.of(new Today.Choice(Right.HOLDER, value)) : List.of(),
                payoff instanceof CustomPayoff ? Double.NEGATIVE_INFINITY : 0,
                !events.isEmpty(),
                new double[0],
                Set.of());
    }

    @Override
    public CashFlows cashFlows(Model model, RowFunctions k, double smoothing) {
        BiConsumer<float[], float[][]> exercise = payoff.onRows(model, unit(), k);
        double[] discounts = lagDiscounts(model);
        return (event, side, spots, state, out) -> {
            boolean last = event == discounts.length - 1;
            float[] value = last ? out.cash : out.stopValue;
            exercise.accept(value, spots);
            if (discounts[event] < 1 || discounts[event] > 1) {
                k.affine(value, discounts[event], value, 0);
            }
            k.atLeast(last ? out.flag(Outcome.EXERCISE) : out.mayStop, value, Float.MIN_NORMAL);
            out.pays = last;
        };
    }

    @Override
    public OptionalDouble closedForm(Model model, double passed) {
        // A moving rate keeps the law of one asset at one date, under the measure of that date's bond, and no more.
        boolean kept = !model.movesRates()
                || (model.size() == 1
                        && model.assets().get(0).quanto() == null
                        && model.assets().get(0).cash(0, horizon()) == 0
                        && lastPayment() <= horizon());
        if (events.size() != 1 || !kept) {
            return OptionalDouble.empty();
        }
        double discount = model.discount(passed, events.get(0).payment());
        return payoff.expected(model, passed, horizon()).stream()
                .map(value -> value * discount)
                .findFirst();
    }

    @Override
    public KnownCash along(int event, double[] spots, double[] state) {
        double value = payoff.value(spots);
        return event == events.size() - 1
                ? new KnownCash(value, true, OptionalDouble.empty(), value > 0 ? Set.of(Outcome.EXERCISE) : Set.of())
                : new KnownCash(0, false, value > 0 ? OptionalDouble.of(value) : OptionalDouble.empty(), Set.of());
    }

    @Override
    public BiFunction<Sketch, Double, Node> sketcher(Model model) {
        PayoffSketch fitted = PayoffSketch.of(payoff, model, horizon());
        return (sketch, time) -> fitted.value(sketch, events, time);
    }

    @Override
    public double todaysPayment() {
        return payment;
    }
}
