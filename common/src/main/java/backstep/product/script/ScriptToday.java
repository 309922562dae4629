package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.process.Model;
import backstep.product.Bends;
import backstep.product.Closes;
import backstep.product.Outcome;
import backstep.product.Payment;
import backstep.product.Right;
import backstep.product.Today;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A script on the valuation date.
 *
 * @param todays null where it has no date today
 */
record ScriptToday(
        Lowering lowering,
        EventSchedule schedule,
        Thresholds thresholds,
        History.Past past,
        @Nullable ScriptDate todays,
        Closes closes)
        implements Serializable {
    Today in(Model model) {
        Graph graph = new Graph();
        return today(model, () -> graph);
    }

    /** Only the comparisons are settled. Amounts and states that are fixed today move with the spots, as in a scenario. */
    Today afterBump(Model bumped, Model unbumped) {
        Settled settled = new Settled(new Graph(), new ArrayDeque<>(), false);
        today(unbumped, settled);
        return today(bumped, new Settled(settled.graph(), settled.results(), true));
    }

    /** When its cash is paid, in years. */
    double payment() {
        return todays == null ? 0 : lowering.terms.calendar().payment(todays.time());
    }

    private Today today(Model model, Bends bends) {
        double dues = Payment.dues(past.unpaid(), model);
        if (todays == null) {
            return new Today(
                    dues,
                    List.of(),
                    Double.NEGATIVE_INFINITY,
                    !schedule.all.isEmpty(),
                    thresholds.standing(past.state()),
                    Set.of());
        }
        Graph graph = bends.graph();
        Lowering.Lowered date = lowering.date(
                bends,
                todays,
                Lowering.constants(graph, closes.or(model.spots())),
                Lowering.constants(graph, past.state()),
                lowering.accruals.expected(graph, todays, model.rates()),
                true,
                schedule.largest);
        double discount = model.discount(0, lowering.terms.calendar().payment(todays.time()));
        double[] state = thresholds.standing(Lowering.numbers(date.state()));
        if (todays.last()
                || date.stages().stream().anyMatch(stage -> stage.carryOn().is(0))) {
            Effect all = Effect.ofLastDate(graph, date.stages(), date.state());
            return new Today(
                    dues + discount * all.cash().a(),
                    List.of(),
                    Double.NEGATIVE_INFINITY,
                    false,
                    state,
                    all.happened(Node::a));
        }
        // Cash that follows a right is counted as due, so using the right gives it up.
        double later = 0;
        List<Today.Choice> choices = new ArrayList<>();
        for (int i = date.stages().size() - 1; i >= 0; i--) {
            Stage stage = date.stages().get(i);
            if (stage.right() != Right.NONE
                    && schedule.mayGain(stage.right(), stage.stopValue().a())) {
                choices.add(
                        0,
                        new Today.Choice(
                                stage.right(), discount * stage.stopValue().a() - later));
            }
            later += discount * stage.cash().a();
        }
        boolean pays = date.stages().stream().anyMatch(stage -> !stage.cash().is(0));
        return new Today(
                dues + later, choices, Double.NEGATIVE_INFINITY, true, state, pays ? Set.of(Outcome.PAY) : Set.of());
    }
}
