package backstep.product.note;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.BestOrWorst;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import backstep.product.Outcome;

/** {@link NoteState#after} on rows. Every amount is linear in each indicator, so a ramp can stand in for any of them. */
final class NoteCashFlows implements CashFlows {
    private final Kernels k;
    private final NoteContract note;
    private final KnockIn knockIn;
    private final double smoothing;
    private final double[] discounts;
    private final BestOrWorst extreme;
    private final float[] worst;
    private final float[] hit = Rows.row();
    private final float[] scratch = Rows.row();

    NoteCashFlows(NoteContract note, Model model, Kernels kernels, double smoothing) {
        k = kernels;
        this.note = note;
        this.smoothing = smoothing;
        knockIn = note.terms.knockIn();
        discounts = note.events().stream()
                .mapToDouble(event -> event.lagDiscount(model))
                .toArray();
        extreme = new BestOrWorst(note.scales(model), -1, 0, kernels);
        worst = extreme.level;
    }

    @Override
    public void settle(int index, float[][] spots, float[][] state, EventCash out) {
        NoteEvent event = note.schedule.get(index);
        Observation observation = event.observation();
        extreme.lead(spots);
        if (event.watched()) {
            watch(state, out);
        }
        out.pays = observation != null;
        if (observation != null) {
            coupon(observation, state, out);
            if (observation.autocalls()) {
                above(out.flag(Outcome.AUTOCALL), 1, observation.autocallBarrier());
                k.affine(out.carryOn, -1, out.flag(Outcome.AUTOCALL), 1);
                k.combine(out.cash, 1, out.cash, 1, out.flag(Outcome.AUTOCALL));
            }
            if (event.last()) {
                redeem(event, note.knockedRow < 0 ? hit : state[note.knockedRow], out);
            }
            k.affine(out.cash, discounts[index], out.cash, 0);
        }
        if (event.event().stoppable()) {
            Rows.fill(out.stopValue, note.terms.callPrice() * discounts[index]);
            k.atLeast(out.mayStop, out.carryOn, Float.MIN_NORMAL);
        }
    }

    private void watch(float[][] state, EventCash out) {
        above(hit, -1, knockIn.barrier());
        if (note.knockedRow < 0) {
            Rows.copy(out.flag(Outcome.KNOCK_IN), hit);
            return;
        }
        float[] knocked = state[note.knockedRow];
        k.max(hit, hit, knocked);
        k.combine(out.flag(Outcome.KNOCK_IN), 1, hit, -1, knocked);
        Rows.copy(knocked, hit);
    }

    private void coupon(Observation observation, float[][] state, EventCash out) {
        float[] earned = out.flag(Outcome.COUPON);
        above(earned, 1, observation.couponBarrier());
        if (note.owedRow < 0) {
            k.affine(out.cash, observation.coupon(), earned, 0);
            return;
        }
        float[] owed = state[note.owedRow];
        k.affine(owed, 1, owed, observation.coupon());
        k.mul(out.cash, owed, earned);
        k.combine(owed, 1, owed, -1, out.cash);
    }

    private void redeem(NoteEvent event, float[] knocked, EventCash out) {
        k.affine(scratch, -1, worst, knockIn.strike());
        k.clamp(scratch, scratch, 0, Float.MAX_VALUE);
        k.mul(scratch, scratch, knocked);
        k.affine(scratch, -knockIn.gearing(), scratch, 1);
        if (event.callable()) {
            k.clamp(scratch, scratch, -Float.MAX_VALUE, note.terms.callPrice());
        }
        k.mulAdd(out.cash, out.carryOn, scratch, out.cash);
    }

    /** Whether the worst performance is at or above a barrier (side 1), or at or below it (side -1). */
    private void above(float[] out, int side, double barrier) {
        if (smoothing > 0 && barrier > 0) {
            k.affine(out, side / smoothing, worst, 0.5 - side * barrier / smoothing);
            k.clamp(out, out, 0, 1);
        } else {
            k.affine(out, side, worst, 0);
            k.atLeast(out, out, side * barrier);
        }
    }
}
