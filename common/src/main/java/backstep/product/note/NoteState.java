package backstep.product.note;

import backstep.market.Time;
import backstep.process.Model;
import backstep.product.Outcome;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A note's state along known performances: its fixings, and then today's spots.
 *
 * @param owed missed coupons that the note remembers
 * @param payments cash that has been fixed, paid or not
 * @param outcomes what the latest event brought
 */
record NoteState(
        boolean knockedIn,
        double owed,
        List<Payment> payments,
        boolean ended,
        @Nullable Time autocalled,
        Set<Outcome> outcomes)
        implements Serializable {

    static final NoteState NEW = new NoteState(false, 0, List.of(), false, null, Set.of());

    /** A fixing exactly on a barrier is on it, whatever the division rounds to. */
    private static final double ROUNDING = 1e-12;

    record Payment(double time, double amount) implements Serializable {}

    NoteState after(NoteTerms terms, NoteEvent event, double worst) {
        Set<Outcome> happened = EnumSet.noneOf(Outcome.class);
        if (!knockedIn && event.watched() && worst <= terms.knockIn().barrier() + ROUNDING) {
            happened.add(Outcome.KNOCK_IN);
        }
        boolean knocked = knockedIn || happened.contains(Outcome.KNOCK_IN);
        Observation observation = event.observation();
        if (observation == null) {
            return new NoteState(knocked, owed, payments, false, null, happened);
        }
        double due = observation.coupon() + owed;
        boolean earned = worst >= observation.couponBarrier() - ROUNDING;
        boolean autocall = worst >= observation.autocallBarrier() - ROUNDING;
        double cash = earned ? due : 0;
        if (earned) {
            happened.add(Outcome.COUPON);
        }
        if (autocall) {
            happened.add(Outcome.AUTOCALL);
            cash += 1;
        } else if (event.last()) {
            double redemption = 1 - (knocked ? terms.knockIn().loss(worst) : 0);
            cash += event.callable() ? Math.min(redemption, terms.callPrice()) : redemption;
        }
        return new NoteState(
                knocked,
                terms.memory() && !earned ? due : 0,
                Stream.concat(
                                payments.stream(),
                                Stream.of(new Payment(event.event().payment(), cash)))
                        .toList(),
                autocall || event.last(),
                autocall ? observation.time() : null,
                happened);
    }

    Optional<Time> autocall() {
        return Optional.ofNullable(autocalled);
    }

    /** The present value of the cash that is not yet paid. */
    double dues(Model model) {
        return payments.stream()
                .filter(payment -> payment.time() >= -Time.SAME)
                .mapToDouble(payment -> payment.amount() * model.rates().discount(0, payment.time()))
                .sum();
    }
}
