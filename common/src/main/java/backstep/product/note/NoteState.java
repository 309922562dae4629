package backstep.product.note;

import backstep.market.Extreme;
import backstep.market.Time;
import backstep.math.kernel.KnownPath;
import backstep.process.Model;
import backstep.product.EventCash;
import backstep.product.Outcome;
import backstep.product.Payment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a note stands after known performances: its fixings, and then today's spots.
 *
 * @param path the path state, in the rows that {@link NoteTerms} names
 * @param payments cash that has been fixed, paid or not
 * @param outcomes what the latest event brought
 */
record NoteState(
        double[] path,
        List<Payment> payments,
        boolean ended,
        @Nullable Time autocalled,
        Set<Outcome> outcomes) implements Serializable {

    static NoteState atStart(NoteTerms terms) {
        return new NoteState(terms.stateAtStart(), List.of(), false, null, Set.of());
    }

    NoteState after(NoteTerms terms, NoteEvent event, double worst) {
        return after(terms, event, worst, Extreme.LOW.unseen());
    }

    /** {@code lowest} is the worst performance since the event before, for a barrier that is watched at every moment. */
    NoteState after(NoteTerms terms, NoteEvent event, double worst, double lowest) {
        KnownPath known = new KnownPath();
        double[][] state = Arrays.stream(path).mapToObj(known::constant).toArray(double[][]::new);
        EventCash<double[]> paid = new EventCash<>(known);
        NoteCashFlows<double[]> cashFlows = new NoteCashFlows<>(terms, known, 0);
        if (terms.watchesAlways()) {
            cashFlows.touch(known.constant(lowest), state);
        }
        cashFlows.settle(event, 1, known.constant(worst), state, paid);
        Set<Outcome> happened = Stream.of(Outcome.values())
                .filter(outcome -> paid.flag(outcome)[0] > 0)
                .collect(Collectors.toSet());
        boolean autocall = happened.contains(Outcome.AUTOCALL);
        List<Payment> fixed = new ArrayList<>(payments);
        if (paid.pays) {
            fixed.add(new Payment(event.event().payment(), paid.cash[0]));
        }
        return new NoteState(
                Stream.of(state).mapToDouble(row -> row[0]).toArray(),
                fixed,
                autocall || event.last(),
                autocall ? event.event().time() : null,
                happened);
    }

    Optional<Time> autocall() {
        return Optional.ofNullable(autocalled);
    }

    /** The present value of the cash that is not yet paid. */
    double dues(Model model) {
        return Payment.dues(payments, model);
    }
}
