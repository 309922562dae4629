package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.note.KnockIn;
import backstep.product.note.NoteContract;
import backstep.product.note.Observation;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * For a note: a digital on each of the next coupon, the next autocall and the knock-in, sized by what is at stake; and
 * the gains of the assets near the bottom, plain and scaled by a rough delta of the put.
 */
final class NoteInstruments implements Instruments {
    private static final int DIGITALS = 3;
    /** A guess at what an autocall changes, which only sets the scale of its holding. */
    private static final double AUTOCALL_STAKE = 0.05;

    private final Kernels k;
    private final NoteContract note;
    private final double[] scales;
    private final Step[] steps;
    private final SoftExtreme extreme;
    private final BarrierDigital[] digitals = new BarrierDigital[DIGITALS];
    private final float[][] stakes = Rows.matrix(DIGITALS);
    private final float[][] byAsset;
    /** The worst performance, capped where no barrier is near. */
    private final float[] worst = Rows.row();

    private final float[] putDelta = Rows.row();
    private final float[] scratch = Rows.row();

    private record Step(
            List<Optional<BarrierDigital.Distance>> barriers,
            double[] deviations,
            double toMaturity,
            double coupon,
            double left,
            double leftToNext) {}

    NoteInstruments(NoteContract note, Model model, double[] times, Kernels kernels) {
        k = kernels;
        this.note = note;
        scales = note.scales(model);
        extreme = new SoftExtreme(scales, -1, 2, kernels);
        byAsset = Rows.matrix(scales.length);
        Arrays.setAll(digitals, i -> new BarrierDigital(model, kernels));
        ForwardMoments.Source forwards = new ForwardMoments.Source(model);
        steps = new Step[times.length - 1];
        Arrays.setAll(steps, step -> step(forwards, times[step], times[step + 1]));
    }

    private Step step(ForwardMoments.Source forwards, double from, double to) {
        Observation next = note.nextObservation(from);
        ForwardMoments toNext = forwards.between(from, next.time().years());
        ForwardMoments toEnd = forwards.between(from, note.horizon());
        List<Optional<BarrierDigital.Distance>> barriers = Stream.of(
                        BarrierDigital.Distance.at(next.couponBarrier(), scales, toNext),
                        BarrierDigital.Distance.at(next.autocallBarrier(), scales, toNext),
                        BarrierDigital.Distance.at(note.terms.knockIn().barrier(), scales, toEnd))
                .map(Optional::ofNullable)
                .toList();
        double left = 1 - from / note.horizon();
        double leftToNext = Math.sqrt(Math.max(next.time().years() - from, 0));
        return new Step(
                barriers,
                forwards.between(from, to).deviation(),
                toEnd.meanDeviation(),
                next.coupon(),
                left,
                leftToNext);
    }

    @Override
    public int features() {
        return 10;
    }

    @Override
    public int size() {
        return DIGITALS + 3;
    }

    @Override
    public void observe(int index, float[][] spots, float[][] state, float[][] features) {
        Step step = steps[index];
        for (int i = 0; i < scales.length; i++) {
            k.log(byAsset[i], spots[i]);
        }
        for (int g = 0; g < DIGITALS; g++) {
            digitals[g].read(step.barriers().get(g).orElse(null), byAsset);
            Rows.copy(features[g], digitals[g].survival);
        }
        extreme.weigh(spots, step.toMaturity() / 2);
        k.clamp(worst, extreme.level, 0, 2);
        Rows.copy(features[3], worst);
        Rows.copy(features[4], extreme.share(0));
        Rows.fill(features[5], Math.sqrt(step.left()));
        Rows.fill(features[6], step.leftToNext());
        float[] knocked = stateOrZero(features[7], state, note.knockedRow);
        float[] owed = stateOrZero(features[8], state, note.owedRow);

        KnockIn knockIn = note.terms.knockIn();
        k.affine(stakes[0], 1, owed, step.coupon());
        Rows.fill(stakes[1], AUTOCALL_STAKE);
        k.affine(stakes[2], -knockIn.loss(knockIn.barrier()), knocked, knockIn.loss(knockIn.barrier()));
        k.affine(putDelta, -1 / step.toMaturity(), extreme.level, knockIn.strike() / step.toMaturity());
        k.normal(features[9], scratch, putDelta);
        k.affine(scratch, -1, digitals[2].survival, 1);
        k.max(scratch, scratch, knocked);
        k.mul(putDelta, features[9], scratch);
    }

    private static float[] stateOrZero(float[] out, float[][] state, int row) {
        if (row < 0) {
            Rows.fill(out, 0);
        } else {
            Rows.copy(out, state[row]);
        }
        return out;
    }

    @Override
    public void gains(int step, float[][] spots, Innovations innovations, float[][] out) {
        for (int g = 0; g < DIGITALS; g++) {
            digitals[g].gain(out[g], steps[step].deviations(), innovations.shocks());
            k.mul(out[g], out[g], stakes[g]);
        }
        for (int t = 0; t < 2; t++) {
            extreme.mean(out[DIGITALS + t], t, innovations.surprises());
            k.mul(out[DIGITALS + t], out[DIGITALS + t], worst);
        }
        k.mul(out[DIGITALS + 2], out[DIGITALS], putDelta);
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Rows.fill(out, 0);
        k.mulAdd(scratch, holdings[DIGITALS + 2], putDelta, holdings[DIGITALS]);
        extreme.addPart(out, 0, asset, scratch);
        extreme.addPart(out, 1, asset, holdings[DIGITALS + 1]);
        k.mul(out, out, worst);
        for (int g = 0; g < DIGITALS; g++) {
            k.mul(scratch, holdings[g], stakes[g]);
            digitals[g].addPosition(out, asset, scratch);
        }
    }
}
