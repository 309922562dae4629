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
import org.jspecify.annotations.Nullable;

/**
 * For a note: a digital on each of the next coupon, the next autocall and the knock-in, sized by what is at stake; the
 * gains of the assets near the bottom, plain and scaled by a rough delta of the put; and their gammas. Under stochastic
 * volatility the variances' own shocks follow, weighted for each digital and for the put.
 */
final class NoteInstruments implements Instruments {
    private static final int DIGITALS = 3;

    /** The digitals, and the three gains of the assets. */
    private static final int LINEAR = DIGITALS + 3;
    /** The first of the variances' instruments. */
    private static final int VEGAS = LINEAR + ExtremeGamma.SIZE;

    /** A guess at what an autocall changes, which only sets the scale of its holding. */
    private static final double AUTOCALL_STAKE = 0.05;

    private final Kernels k;
    private final NoteContract note;
    private final Model model;
    private final double[] scales;
    private final Period[] periods;
    private final SoftExtreme extreme;
    private final @Nullable ExtremeGamma gamma;
    private final BarrierDigital[] digitals = new BarrierDigital[DIGITALS];
    private final float[][] stakes = Rows.matrix(DIGITALS);
    private final float[][] logSpots;
    /** The worst performance, capped where no barrier is near. */
    private final float[] worst = Rows.row();

    /** By asset, under stochastic volatility: the period's deviation as a multiple of the usual. */
    private final float[][] multiples;

    /** The same up to maturity, for the assets near the bottom. */
    private final float[] multiple = Rows.constant(1);

    private float[][] variances = new float[0][];

    private final float[] putDelta = Rows.row();
    private final float[] scratch = Rows.row();

    private record Period(
            List<Optional<BarrierDistance>> barriers,
            double overPeriod,
            double toMaturity,
            double coupon,
            double left,
            double leftToNext,
            double[] lasting,
            double[] lastingInPeriod) {}

    /** Networks that were saved in the first format know neither the skew nor the gammas. */
    NoteInstruments(NoteContract note, Model model, double[] times, boolean firstFormat, Kernels kernels) {
        k = kernels;
        this.note = note;
        this.model = model;
        multiples = Rows.matrix(model.variances());
        scales = note.scales(model);
        extreme = new SoftExtreme(scales, -1, 2, kernels);
        logSpots = Rows.matrix(scales.length);
        Arrays.setAll(digitals, i -> new BarrierDigital(model, kernels));
        ForwardMoments.Source forwards = new ForwardMoments.Source(model);
        BarrierDistance.Source distances = new BarrierDistance.Source(model, scales, !firstFormat);
        gamma = firstFormat ? null : new ExtremeGamma(model, kernels);

        periods = new Period[times.length - 1];
        Arrays.setAll(periods, period -> period(forwards, distances, times[period], times[period + 1]));
    }

    private Period period(ForwardMoments.Source forwards, BarrierDistance.Source distances, double from, double to) {
        Observation next = note.nextObservation(from);
        double soon = next.time().years();
        List<Optional<BarrierDistance>> barriers = List.of(
                distances.over(next.couponBarrier(), from, to, soon),
                distances.over(next.autocallBarrier(), from, to, soon),
                distances.over(note.terms.knockIn().barrier(), from, to, note.horizon()));
        return new Period(
                barriers,
                forwards.between(from, to).meanDeviation(),
                forwards.between(from, note.horizon()).meanDeviation(),
                next.coupon(),
                1 - from / note.horizon(),
                Math.sqrt(Math.max(soon - from, 0)),
                Variances.lasting(model, from, note.horizon()),
                Variances.lasting(model, from, to));
    }

    @Override
    public int features() {
        return model.isStochastic() ? 12 : 10;
    }

    @Override
    public int size() {
        return LINEAR + (gamma == null ? 0 : ExtremeGamma.SIZE) + (model.isStochastic() ? DIGITALS + 1 : 0);
    }

    @Override
    public void observe(int index, float[][] spots, float[][] state, float[][] features) {
        Period period = periods[index];
        variances = model.isStochastic() ? Variances.of(model, state) : variances;
        for (int i = 0; i < scales.length; i++) {
            k.log(logSpots[i], spots[i]);
        }
        for (int g = 0; g < DIGITALS; g++) {
            digitals[g].read(period.barriers().get(g).orElse(null), logSpots, variances);
            Rows.copy(features[g], digitals[g].survival);
        }
        extreme.weigh(spots, period.toMaturity() / 2);
        k.clamp(worst, extreme.level, 0, 2);
        Rows.copy(features[3], worst);
        Rows.copy(features[4], extreme.share(0));
        Rows.fill(features[5], Math.sqrt(period.left()));
        Rows.fill(features[6], period.leftToNext());
        float[] knocked = stateOrZero(features[7], state, note.knockedRow);
        float[] owed = stateOrZero(features[8], state, note.owedRow);

        KnockIn knockIn = note.terms.knockIn();
        k.affine(stakes[0], 1, owed, period.coupon());
        Rows.fill(stakes[1], AUTOCALL_STAKE);
        k.affine(stakes[2], -knockIn.loss(knockIn.barrier()), knocked, knockIn.loss(knockIn.barrier()));
        k.affine(putDelta, -1 / period.toMaturity(), extreme.level, knockIn.strike() / period.toMaturity());
        if (model.isStochastic()) {
            observeVariances(period, features);
            k.div(putDelta, putDelta, multiple);
        }
        k.distribution(features[9], 1, putDelta, 0);
        k.affine(scratch, -1, digitals[2].survival, 1);
        k.max(scratch, scratch, knocked);
        k.mul(putDelta, features[9], scratch);
    }

    private void observeVariances(Period period, float[][] features) {
        roots(period.lasting());
        extreme.mean(multiple, 0, multiples);
        k.log(features[10], multiple);
        roots(period.lastingInPeriod());
        extreme.mean(features[11], 1, multiples);
    }

    private void roots(double[] lasting) {
        for (int i = 0; i < multiples.length; i++) {
            Variances.multiple(k, multiples[i], lasting[i], variances[i]);
            k.sqrt(multiples[i], multiples[i]);
        }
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
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        for (int g = 0; g < DIGITALS; g++) {
            if (model.isStochastic()) {
                digitals[g].gain(out[g], out[VEGAS + g], logSpots, variances, innovations);
                k.mul(out[VEGAS + g], out[VEGAS + g], stakes[g]);
            } else {
                digitals[g].gain(out[g], innovations.shocks());
            }
            k.mul(out[g], out[g], stakes[g]);
        }
        for (int t = 0; t < 2; t++) {
            extreme.mean(out[DIGITALS + t], t, innovations.excessReturns());
            k.mul(out[DIGITALS + t], out[DIGITALS + t], worst);
        }
        k.mul(out[DIGITALS + 2], out[DIGITALS], putDelta);
        if (gamma != null) {
            Period now = periods[period];
            k.affine(scratch, now.overPeriod() * now.overPeriod() / now.toMaturity(), worst, 0);
            gamma.gains(out, LINEAR, extreme, innovations.shocks(), multiples, scratch);
        }
        if (model.isStochastic()) {
            float[] vega = out[VEGAS + DIGITALS];
            extreme.mean(vega, 0, innovations.variances());
            k.mul(vega, vega, worst);
            k.div(vega, vega, multiple);
            k.affine(
                    vega,
                    periods[period].toMaturity()
                            * Arrays.stream(periods[period].lasting()).sum()
                            / scales.length
                            / 2,
                    vega,
                    0);
        }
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
            digitals[g].addPosition(out, asset, logSpots[asset], scratch);
        }
    }
}
