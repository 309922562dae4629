package backstep.product.note;

import backstep.contract.Basis;
import backstep.contract.Event;
import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.model.Model;
import backstep.product.Leaders;
import backstep.product.Outlook;
import backstep.product.TermList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * For the issuer's call: the chances of staying above each barrier, and a spline in the worst performance. The knock-in
 * flag multiplies all of them, and the coupons owed multiply the first few.
 */
final class NoteBasis implements Basis {
    private static final double[] KNOTS = {0.08, 0.2, 0.35, 0.55};
    private static final int AIMS = 5;
    private static final int TERMS_WITH_OWED = 5;

    private final Kernels k;
    private final NoteContract note;
    private final TermList terms;
    private final Leaders leaders;
    private final Gauge gauge;
    private final float[][] logSpots;
    /** By event: the next and the last coupon, the autocall, the strike, the knock-in. */
    private final List<List<Optional<Gauge.Aim>>> aims = new ArrayList<>();

    private final int size;

    NoteBasis(NoteContract note, Model model, Kernels kernels) {
        k = kernels;
        this.note = note;
        terms = new TermList(kernels);
        double[] scales = note.scales(model);
        leaders = new Leaders(scales, -1, 0, kernels);
        gauge = new Gauge(model, kernels);
        logSpots = Rows.matrix(model.size());
        Outlook.Source outlooks = new Outlook.Source(model);
        for (Event event : note.events()) {
            aims.add(event.stoppable() || aims.isEmpty() ? aims(event.years(), scales, outlooks) : List.of());
        }
        size = terms(0, Rows.matrix(model.size()), Rows.matrix(2), Rows.row()).length;
    }

    private List<Optional<Gauge.Aim>> aims(double time, double[] scales, Outlook.Source outlooks) {
        Observation next = note.nextObservation(time);
        Outlook toNext = outlooks.between(time, next.time().years());
        Outlook toEnd = outlooks.between(time, note.horizon());
        KnockIn knockIn = note.terms.knockIn();
        return Stream.of(
                        Gauge.Aim.at(next.couponBarrier(), scales, toNext),
                        Gauge.Aim.at(note.nextObservation(note.horizon()).couponBarrier(), scales, toEnd),
                        Gauge.Aim.at(next.autocallBarrier(), scales, toNext),
                        Gauge.Aim.at(knockIn.strike(), scales, toEnd),
                        Gauge.Aim.at(knockIn.barrier(), scales, toEnd))
                .map(Optional::ofNullable)
                .toList();
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
        for (int i = 0; i < logSpots.length; i++) {
            k.log(logSpots[i], spots[i]);
        }
        terms.begin();
        for (int aim = 0; aim < AIMS; aim++) {
            gauge.read(aims.get(event).get(aim).orElse(null), logSpots);
            terms.product(terms.add(gauge.survival), gauge.survival);
        }
        leaders.lead(spots);
        float[] worst = terms.next();
        k.clamp(worst, leaders.level, 0, 2);
        terms.product(terms.product(worst, gauge.survival), gauge.survival);
        for (double knot : KNOTS) {
            terms.hinge(note.terms.knockIn().barrier() + knot, 1, worst);
        }
        if (note.knockedRow >= 0) {
            terms.cross(terms.count(), state[note.knockedRow]);
        }
        if (note.owedRow >= 0) {
            terms.cross(TERMS_WITH_OWED, state[note.owedRow]);
        }
        return terms.finish();
    }
}
