package backstep.product.note;

import backstep.contract.Instruments;
import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.model.Model;
import backstep.model.Stepper;
import backstep.product.Leaders;
import backstep.product.Outlook;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * For a note: a digital on each of the next coupon, the next autocall and the knock-in, sized by what is at stake; and
 * the gains of the assets near the bottom, plain and scaled by a rough delta of the put.
 */
final class NoteInstruments implements Instruments {
    private static final int GAUGES = 3;
    /** A guess at what an autocall changes, which only sets the scale of its holding. */
    private static final double AUTOCALL_STAKE = 0.05;

    private final Kernels k;
    private final NoteContract note;
    private final double[] scales;
    private final Step[] steps;
    private final Leaders leaders;
    private final Gauge[] gauges = new Gauge[GAUGES];
    private final float[][] stakes = Rows.matrix(GAUGES);
    private final float[][] byAsset;
    /** The worst performance, capped where no barrier is near. */
    private final float[] worst = Rows.row();

    private final float[] putDelta = Rows.row();
    private final float[] scratch = Rows.row();

    private record Step(
            List<Optional<Gauge.Aim>> aims,
            double[] deviations,
            double toMaturity,
            double coupon,
            double left,
            double leftToNext) {}

    NoteInstruments(NoteContract note, Model model, double[] times, Kernels kernels) {
        k = kernels;
        this.note = note;
        scales = note.scales(model);
        leaders = new Leaders(scales, -1, 2, kernels);
        byAsset = Rows.matrix(scales.length);
        Arrays.setAll(gauges, i -> new Gauge(model, kernels));
        Outlook.Source outlooks = new Outlook.Source(model);
        steps = new Step[times.length - 1];
        Arrays.setAll(steps, step -> step(outlooks, times[step], times[step + 1]));
    }

    private Step step(Outlook.Source outlooks, double from, double to) {
        Observation next = note.nextObservation(from);
        Outlook toNext = outlooks.between(from, next.time().years());
        Outlook toEnd = outlooks.between(from, note.horizon());
        List<Optional<Gauge.Aim>> aims = Stream.of(
                        Gauge.Aim.at(next.couponBarrier(), scales, toNext),
                        Gauge.Aim.at(next.autocallBarrier(), scales, toNext),
                        Gauge.Aim.at(note.terms.knockIn().barrier(), scales, toEnd))
                .map(Optional::ofNullable)
                .toList();
        double left = 1 - from / note.horizon();
        double leftToNext = Math.sqrt(Math.max(next.time().years() - from, 0));
        return new Step(
                aims, outlooks.between(from, to).deviation(), toEnd.meanDeviation(), next.coupon(), left, leftToNext);
    }

    @Override
    public int features() {
        return 10;
    }

    @Override
    public int size() {
        return GAUGES + 3;
    }

    @Override
    public void observe(int index, float[][] spots, float[][] state, float[][] features) {
        Step step = steps[index];
        for (int i = 0; i < scales.length; i++) {
            k.log(byAsset[i], spots[i]);
        }
        for (int g = 0; g < GAUGES; g++) {
            gauges[g].read(step.aims().get(g).orElse(null), byAsset);
            Rows.copy(features[g], gauges[g].survival);
        }
        leaders.weigh(spots, step.toMaturity() / 2);
        k.clamp(worst, leaders.level, 0, 2);
        Rows.copy(features[3], worst);
        Rows.copy(features[4], leaders.share(0));
        Rows.fill(features[5], Math.sqrt(step.left()));
        Rows.fill(features[6], step.leftToNext());
        float[] knocked = stateOrZero(features[7], state, note.knockedRow);
        float[] owed = stateOrZero(features[8], state, note.owedRow);

        KnockIn knockIn = note.terms.knockIn();
        k.affine(stakes[0], 1, owed, step.coupon());
        Rows.fill(stakes[1], AUTOCALL_STAKE);
        k.affine(stakes[2], -knockIn.loss(knockIn.barrier()), knocked, knockIn.loss(knockIn.barrier()));
        k.affine(putDelta, -1 / step.toMaturity(), leaders.level, knockIn.strike() / step.toMaturity());
        k.normal(features[9], scratch, putDelta);
        k.affine(scratch, -1, gauges[2].survival, 1);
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
    public void gains(int step, float[][] spots, Stepper stepper, float[][] out) {
        for (int g = 0; g < GAUGES; g++) {
            gauges[g].gain(out[g], steps[step].deviations(), stepper.shocks);
            k.mul(out[g], out[g], stakes[g]);
        }
        for (int t = 0; t < 2; t++) {
            leaders.mean(out[GAUGES + t], t, stepper.surprises);
            k.mul(out[GAUGES + t], out[GAUGES + t], worst);
        }
        k.mul(out[GAUGES + 2], out[GAUGES], putDelta);
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Rows.fill(out, 0);
        k.mulAdd(scratch, holdings[GAUGES + 2], putDelta, holdings[GAUGES]);
        leaders.addPart(out, 0, asset, scratch);
        leaders.addPart(out, 1, asset, holdings[GAUGES + 1]);
        k.mul(out, out, worst);
        for (int g = 0; g < GAUGES; g++) {
            k.mul(scratch, holdings[g], stakes[g]);
            gauges[g].addPosition(out, asset, scratch);
        }
    }
}
