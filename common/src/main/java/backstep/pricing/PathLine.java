package backstep.pricing;

import backstep.market.Curve;
import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.KnownCash;
import backstep.product.Outcome;
import backstep.product.Right;
import backstep.product.Today;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * What a trade does at one time along a given path, for one unit, in money as it is paid.
 *
 * @param payment when the cash is paid, in years
 * @param right who could have stopped the trade here, after the cash
 */
public record PathLine(
        Time time,
        double payment,
        double[] spots,
        double cash,
        Set<Outcome> outcomes,
        Right right,
        double stopValue,
        boolean ends) {
    /** From today on, with no right taken and no default. Routine events at which nothing happens are left out. */
    public static List<PathLine> along(Contract contract, Model model, Time now, Function<Time, double[]> path) {
        Model undiscounted = new Model(model.currency(), Curve.flat(0), model.assets(), model.correlation(), null);
        Today today = contract.today(undiscounted);
        List<PathLine> lines = new ArrayList<>();
        if (today.dues() != 0 || !today.outcomes().isEmpty()) {
            lines.add(new PathLine(
                    now, Double.NaN, model.spots(), today.dues(), today.outcomes(), Right.NONE, 0, !today.continues()));
        }
        for (Today.Choice choice : today.choices()) {
            lines.add(
                    today.continues()
                            ? new PathLine(
                                    now,
                                    Double.NaN,
                                    model.spots(),
                                    0,
                                    Set.of(),
                                    choice.right(),
                                    choice.stopValue(),
                                    false)
                            : new PathLine(
                                    now,
                                    Double.NaN,
                                    model.spots(),
                                    choice.stopValue(),
                                    Set.of(choice.right().stop()),
                                    Right.NONE,
                                    0,
                                    true));
        }
        double[] state = today.state().clone();
        boolean ended = !today.continues();
        for (int index = 0; !ended && index < contract.events().size(); index++) {
            Event event = contract.events().get(index);
            double[] spots = path.apply(event.time());
            KnownCash paid = contract.along(index, spots, state);
            ended = paid.ends();
            Right right = paid.stopValue().isPresent() ? event.right() : Right.NONE;
            if (!event.routine() || paid.cash() != 0 || !paid.outcomes().isEmpty()) {
                lines.add(new PathLine(
                        event.time(),
                        event.payment(),
                        spots,
                        paid.cash(),
                        paid.outcomes(),
                        right,
                        paid.stopValue().orElse(0),
                        ended));
            }
        }
        return lines;
    }
}
