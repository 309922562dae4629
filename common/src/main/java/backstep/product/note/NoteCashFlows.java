package backstep.product.note;

import backstep.math.kernel.Arithmetic;
import backstep.product.EventCash;
import backstep.product.Outcome;

/**
 * What a note pays, along its fixings and along simulated paths alike. Every amount is linear in each indicator, so a
 * ramp can stand in for any of them. It serves one thread.
 *
 * @param <R> holds one number for each path
 */
final class NoteCashFlows<R> {
    private final Arithmetic<R> k;
    private final NoteTerms terms;
    private final KnockIn knockIn;
    private final int knockedRow;
    private final int owedRow;
    private final double smoothing;
    private final R hit;
    private final R scratch;

    /** What has knocked in since the last event. */
    private final R since;

    /** The side of a level that the worst performance is known to be on, or 0. */
    private int known;

    private double level;

    NoteCashFlows(NoteTerms terms, Arithmetic<R> arithmetic, double smoothing) {
        k = arithmetic;
        this.terms = terms;
        this.smoothing = smoothing;
        knockIn = terms.knockIn();
        knockedRow = terms.knockedRow();
        owedRow = terms.owedRow();
        hit = k.constant(0);
        scratch = k.constant(0);
        since = k.constant(0);
    }

    NoteCashFlows<R> knowing(int side, double of) {
        known = side;
        level = of;
        return this;
    }

    /** Applies an event, given the worst performance, and updates the state in place.
     *
     * @param discount from the payment back to the event
     */
    void settle(NoteEvent event, double discount, R worst, R[] state, EventCash<R> out) {
        Observation observation = event.observation();
        if (event.watched()) {
            watch(worst, state, out);
        }
        out.pays = observation != null;
        if (observation != null) {
            coupon(observation, worst, state, out);
            if (observation.autocalls()) {
                above(out.flag(Outcome.AUTOCALL), worst, 1, observation.autocallBarrier());
                k.affine(out.carryOn, -1, out.flag(Outcome.AUTOCALL), 1);
                k.combine(out.cash, 1, out.cash, 1, out.flag(Outcome.AUTOCALL));
            }
            if (event.last()) {
                redeem(event, worst, knockedRow < 0 ? hit : state[knockedRow], out);
            }
            k.affine(out.cash, discount, out.cash, 0);
        }
        if (event.event().stoppable()) {
            k.fill(out.stopValue, terms.callPrice() * discount);
            k.atLeast(out.mayStop, out.carryOn, Float.MIN_NORMAL);
        }
    }

    /** For a barrier that is watched at every moment: the worst performance was this low on the way to the next event. */
    void touch(R lowest, R[] state) {
        above(hit, lowest, -1, knockIn.barrier());
        R knocked = state[knockedRow];
        k.max(hit, hit, knocked);
        k.combine(scratch, 1, hit, -1, knocked);
        k.combine(since, 1, since, 1, scratch);
        k.copy(knocked, hit);
    }

    private void watch(R worst, R[] state, EventCash<R> out) {
        if (knockedRow < 0) {
            above(hit, worst, -1, knockIn.barrier());
            k.copy(out.flag(Outcome.KNOCK_IN), hit);
            return;
        }
        R knocked = state[knockedRow];
        above(hit, worst, -1, knockIn.barrier());
        k.max(hit, hit, knocked);
        k.combine(out.flag(Outcome.KNOCK_IN), 1, hit, -1, knocked);
        k.copy(knocked, hit);
        if (knockIn.watch() == Watch.CONTINUOUS) {
            k.combine(out.flag(Outcome.KNOCK_IN), 1, out.flag(Outcome.KNOCK_IN), 1, since);
            k.fill(since, 0);
        }
    }

    private void coupon(Observation observation, R worst, R[] state, EventCash<R> out) {
        R earned = out.flag(Outcome.COUPON);
        above(earned, worst, 1, observation.couponBarrier());
        if (owedRow < 0) {
            k.affine(out.cash, observation.coupon(), earned, 0);
            return;
        }
        R owed = state[owedRow];
        k.affine(owed, 1, owed, observation.coupon());
        k.mul(out.cash, owed, earned);
        k.combine(owed, 1, owed, -1, out.cash);
    }

    private void redeem(NoteEvent event, R worst, R knocked, EventCash<R> out) {
        k.affine(scratch, -1, worst, knockIn.strike());
        k.clamp(scratch, scratch, 0, Float.MAX_VALUE);
        k.mul(scratch, scratch, knocked);
        k.affine(scratch, -knockIn.gearing(), scratch, 1);
        k.clamp(scratch, scratch, 0, event.callable() ? terms.callPrice() : Float.MAX_VALUE);
        k.mulAdd(out.cash, out.carryOn, scratch, out.cash);
    }

    /** Whether the worst performance is at or above a barrier (side 1), or at or below it (side -1). */
    private void above(R out, R worst, int side, double barrier) {
        if (known != 0 && known * barrier <= known * level) {
            k.fill(out, known == side ? 1 : 0);
        } else if (smoothing > 0 && barrier > 0) {
            k.affine(out, side / smoothing, worst, 0.5 - side * barrier / smoothing);
            k.clamp(out, out, 0, 1);
        } else {
            k.affine(out, side, worst, 0);
            k.atLeast(out, out, side * barrier);
        }
    }
}
