package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.BestOrWorst;
import backstep.product.Event;
import backstep.product.note.KnockIn;
import backstep.product.note.NoteContract;
import backstep.product.note.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * For the issuer's call: the chances of staying above each barrier, and a spline in the worst performance. The knock-in
 * flag multiplies all of them, and the coupons owed multiply the first few. Under stochastic volatility the chances know the variances,
 * and so do a few more terms.
 */
final class NoteBasis implements Basis {
    private static final double[] KNOTS = {0.08, 0.2, 0.35, 0.55};
    private static final int BARRIERS = 5;
    private static final int TERMS_WITH_OWED = 5;

    /** The relative distance from the worst asset within which another's variance counts. */
    private static final double TEMPERATURE = 0.15;

    private final Kernels k;
    private final NoteContract note;
    private final Model model;
    private final TermList terms;
    private final BestOrWorst extreme;
    private final SoftExtreme nearBottom;
    private final BarrierDigital digital;
    private final float[][] logSpots;
    /** By event. */
    private final List<List<Optional<BarrierDistance>>> barriers = new ArrayList<>();

    private final int size;

    NoteBasis(NoteContract note, Model model, Kernels kernels) {
        k = kernels;
        this.note = note;
        this.model = model;
        nearBottom = new SoftExtreme(note.scales(model), -1, 1, kernels);
        terms = new TermList(kernels);
        double[] scales = note.scales(model);
        extreme = new BestOrWorst(scales, -1, kernels);
        digital = new BarrierDigital(model, kernels);
        logSpots = Rows.matrix(model.size());
        BarrierDistance.Source distances = new BarrierDistance.Source(model, scales, true);
        for (Event event : note.events()) {
            barriers.add(
                    event.stoppable() || barriers.isEmpty() ? barriers(note, event.years(), distances) : List.of());
        }
        size = terms(0, Rows.matrix(model.size()), Rows.matrix(2 + model.variances()), Rows.row()).length;
    }

    /** To the next and the last coupon, the autocall, the strike and the knock-in. */
    static List<Optional<BarrierDistance>> barriers(NoteContract note, double time, BarrierDistance.Source distances) {
        Observation next = note.nextObservation(time);
        double soon = next.time().years();
        double end = note.horizon();
        KnockIn knockIn = note.terms.knockIn();
        return List.of(
                distances.of(next.couponBarrier(), time, soon),
                distances.of(note.nextObservation(end).couponBarrier(), time, end),
                distances.of(next.autocallBarrier(), time, soon),
                distances.of(knockIn.strike(), time, end),
                distances.of(knockIn.barrier(), time, end));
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
        float[][] variances = Variances.of(model, state);
        terms.begin();
        for (int distance = 0; distance < BARRIERS; distance++) {
            digital.read(barriers.get(event).get(distance).orElse(null), logSpots, variances);
            terms.product(terms.add(digital.survival), digital.survival);
        }

        float[] worst = terms.next();
        extreme.level(worst, spots);
        k.clamp(worst, worst, 0, 2);
        terms.product(terms.product(worst, digital.survival), digital.survival);
        for (double knot : KNOTS) {
            terms.hinge(note.terms.knockIn().barrier() + knot, 1, worst);
        }
        if (model.isStochastic()) {
            nearBottom.weigh(spots, TEMPERATURE);
            float[] volatility = terms.next();
            nearBottom.mean(volatility, 0, variances);
            k.sqrt(volatility, volatility);
            terms.product(volatility, volatility);
            terms.product(volatility, worst);
            terms.product(terms.product(volatility, digital.survival), digital.survival);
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
