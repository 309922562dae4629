package backstep.pricing;

import backstep.market.Curve;
import backstep.market.Extreme;
import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Closes;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.KnownCash;
import backstep.product.Outcome;
import backstep.product.Right;
import backstep.product.Today;
import backstep.product.Touch;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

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
    /** A path of the spots, in money. */
    public interface Path {
        double[] at(Time time);

        /** An asset's extreme after one time and up to another, if it moved between them. */
        default double extreme(Extreme side, int asset, Time after, Time last) {
            return side.unseen();
        }
    }

    /** From today on, with no right taken and no default. Routine events at which nothing happens are left out. */
    public static List<PathLine> along(Contract contract, Model model, Time now, Closes closes, Path path) {
        Model undiscounted = new Model(model.currency(), Curve.flat(0), model.assets(), model.correlation(), null);
        Today today = contract.today(undiscounted);
        List<PathLine> lines = new ArrayList<>();
        if (today.dues() != 0 || !today.outcomes().isEmpty()) {
            lines.add(new PathLine(
                    now,
                    Double.NaN,
                    closes.or(model.spots()),
                    today.dues(),
                    today.outcomes(),
                    Right.NONE,
                    0,
                    !today.continues()));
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
            double[] spots = path.at(event.time());
            Set<Outcome> outcomes = passed(
                    contract,
                    index,
                    index == 0 ? now : contract.events().get(index - 1).time(),
                    path,
                    state);
            KnownCash paid = contract.along(index, spots, state);
            outcomes.addAll(paid.outcomes());
            ended = paid.ends();
            Right right = paid.stopValue().isPresent() ? event.right() : Right.NONE;
            if (!event.routine() || paid.cash() != 0 || !outcomes.isEmpty()) {
                lines.add(new PathLine(
                        event.time(),
                        event.payment(),
                        spots,
                        paid.cash(),
                        outcomes,
                        right,
                        paid.stopValue().orElse(0),
                        ended));
            }
        }
        return lines;
    }

    /** Takes into the state how far the path went on its way to an event. */
    private static Set<Outcome> passed(Contract contract, int event, Time from, Path path, double[] state) {
        Set<Outcome> outcomes = EnumSet.noneOf(Outcome.class);
        double[] start = path.at(from);
        for (Extreme side : contract.extremes()) {
            for (int asset = 0; asset < start.length; asset++) {
                double level = side.of(
                        start[asset],
                        path.extreme(
                                side, asset, from, contract.events().get(event).time()));
                outcomes.addAll(contract.pass(event, new Touch(side, asset, level), state));
            }
        }
        return outcomes;
    }
}
