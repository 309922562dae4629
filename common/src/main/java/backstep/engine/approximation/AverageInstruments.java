package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.Contract;
import java.util.Arrays;

/**
 * For an option on an average. Three instruments are the average's own gain, scaled by the normal delta, by 1 and by
 * the normal density. Two more are curved in the average's shock u: a normal option's gain less its linear part, and
 * u^2 - 1. They take out the gamma that a coarse grid would leave.
 */
final class AverageInstruments implements Instruments {
    /** The last period's option would have no variance left, and is given this fraction. */
    private static final double LEAST_REMAINING = 1e-4;

    /** A level, in the contract's unit, that training seldom sees. */
    private static final double FAR = 4;

    private final Kernels k;
    private final Average average;
    private final double[] times;
    private final double[] toNextDate;
    private final Average.View[] overPeriod;
    private final Average.View[] toMaturity;
    private final float[][] shock = Rows.matrix(1);
    /** Near 1 at ordinary levels, and falling far from them, where a stray holding would add more variance than all others take. */
    private final float[] damping = Rows.row();

    private final float[] one = Rows.constant(1);
    private final float[] scratch = Rows.row();
    private final float[] after = Rows.row();
    private final float[] probability = Rows.row();
    private final float[] density = Rows.row();

    AverageInstruments(Average average, Contract contract, double[] times, Kernels kernels) {
        k = kernels;
        this.average = average;
        this.times = times;
        toNextDate = Arrays.stream(times)
                .map(time -> Math.sqrt(Math.max(contract.nextDate(time) - time, 0)))
                .toArray();
        overPeriod = new Average.View[times.length - 1];
        toMaturity = new Average.View[times.length - 1];
        Arrays.setAll(overPeriod, period -> average.view(times[period], times[period + 1]));
        Arrays.setAll(toMaturity, period -> average.view(times[period], times[times.length - 1]));
    }

    @Override
    public int features() {
        return 6;
    }

    @Override
    public int size() {
        return 5;
    }

    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        average.look(spots);
        average.project(toMaturity[period], spots);
        double left = 1 - times[period] / times[times.length - 1];
        k.clamp(features[0], average.distance, -4, 4);
        Rows.copy(features[1], average.probability);
        k.clamp(features[2], average.level, -FAR, FAR);
        k.mul(scratch, average.level, average.level);
        k.affine(scratch, 1 / (FAR * FAR), scratch, 1);
        k.div(damping, one, scratch);
        k.combine(features[3], 1, average.forward, -1, average.level);
        k.mul(features[3], features[3], damping);
        Rows.fill(features[4], toNextDate[period]);
        Rows.fill(features[5], Math.sqrt(left));
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        average.gain(out[1], spots, innovations.excessReturns());
        k.affine(out[1], average.sign, out[1], 0);
        k.mul(out[0], out[1], average.probability);
        k.mul(out[2], out[1], average.density);
        k.mul(out[1], out[1], damping);

        double whole = toMaturity[period].typical();
        double share = whole > 0 ? Math.min(overPeriod[period].typical() / whole, Math.sqrt(1 - LEAST_REMAINING)) : 0;
        k.linear(shock, overPeriod[period].shockWeights(), innovations.shocks(), average.assets, false);
        curvature(out[3], share);
        k.mul(out[4], shock[0], shock[0]);
        k.affine(out[4], share * share / 4, out[4], -share * share / 4);
        k.mul(out[4], out[4], average.deviation);
        k.mul(out[4], out[4], damping);
    }

    /**
     * With b(z) = z N(z) + n(z), r the period's share of the deviation and c^2 = 1 - r^2, the expectation of c b((z + r u)
     * / c) is b(z). Less its linear part, the gain is (z + r u)(N' - N) + c n' - n.
     */
    private void curvature(float[] out, double share) {
        double remaining = Math.sqrt(1 - share * share);
        k.combine(after, 1, average.distance, average.sign * share, shock[0]);
        k.affine(out, 1 / remaining, after, 0);
        k.normal(probability, density, out);
        k.combine(probability, 1, probability, -1, average.probability);
        k.combine(density, remaining, density, -1, average.density);
        k.mulAdd(out, after, probability, density);
        k.mul(out, out, average.deviation);
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        k.mul(out, holdings[1], damping);
        k.mulAdd(out, holdings[0], average.probability, out);
        k.mulAdd(out, holdings[2], average.density, out);
        k.affine(out, average.sign, out, 0);
        average.toPosition(out, asset, spots);
    }
}
