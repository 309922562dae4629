package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.option.RankPayoff;
import java.util.Arrays;

/**
 * For an option on the best or worst asset: the gains of the assets near the lead, weighted at three temperatures and
 * scaled by the leader's normal delta; the same unscaled; and their squared shocks less 1, for the gamma.
 */
final class RankInstruments implements Instruments {
    private static final int TEMPERATURES = 3;
    /** Instruments that no delta scales stop growing at this level, which training seldom sees. */
    private static final double FAR = 4;

    private final Kernels k;
    private final int sign;
    private final double logStrike;
    private final double[] scales;
    private final double[] times;
    private final SoftExtreme extreme;
    private final double[] periodDeviations;
    private final double[] deviations;
    private final float[][] byAsset;
    private final float[] probability = Rows.row();
    private final float[] capped = Rows.row();
    private final float[] damping = Rows.row();
    private final float[] scratch = Rows.row();

    RankInstruments(RankPayoff payoff, Model model, double unit, double[] times, Kernels kernels) {
        k = kernels;
        this.times = times;
        sign = payoff.sign();
        logStrike = StrictMath.log(Math.max(payoff.strike() / unit, 1e-30));
        scales = RankPayoff.scales(model, unit);
        extreme = new SoftExtreme(scales, payoff.rank(), TEMPERATURES, kernels);
        byAsset = Rows.matrix(scales.length);
        ForwardMoments.Source forwards = new ForwardMoments.Source(model);
        periodDeviations = new double[times.length - 1];
        deviations = new double[times.length - 1];
        Arrays.setAll(
                periodDeviations,
                period -> forwards.between(times[period], times[period + 1]).meanDeviation());
        Arrays.setAll(
                deviations,
                period ->
                        forwards.between(times[period], times[times.length - 1]).meanDeviation());
    }

    @Override
    public int features() {
        return 7;
    }

    @Override
    public int size() {
        return 6;
    }

    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        extreme.weigh(spots, deviations[period]);
        k.clamp(scratch, extreme.level, Asset.FLOOR * Asset.FLOOR, Float.MAX_VALUE);
        k.log(features[2], scratch);
        k.affine(features[0], sign / deviations[period], features[2], -sign * logStrike / deviations[period]);
        k.clamp(features[0], features[0], -6, 6);
        k.clamp(capped, extreme.level, 0, FAR);
        k.div(damping, capped, scratch);
        k.normal(probability, scratch, features[0]);
        Rows.copy(features[1], probability);
        k.clamp(features[2], features[2], -2, 2);
        for (int t = 0; t < TEMPERATURES; t++) {
            k.log(features[3 + t], extreme.share(t));
        }
        Rows.fill(features[6], Math.sqrt(1 - times[period] / times[times.length - 1]));
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        for (int i = 0; i < scales.length; i++) {
            k.mul(byAsset[i], spots[i], innovations.excessReturns()[i]);
            k.affine(byAsset[i], sign * scales[i], byAsset[i], 0);
        }
        for (int t = 0; t < TEMPERATURES; t++) {
            extreme.mean(out[t], t, byAsset);
        }
        k.mul(out[3], out[1], damping);
        for (int t = 0; t < TEMPERATURES; t++) {
            k.mul(out[t], out[t], probability);
        }
        for (int i = 0; i < scales.length; i++) {
            k.mul(byAsset[i], innovations.shocks()[i], innovations.shocks()[i]);
        }
        double gamma = periodDeviations[period] * periodDeviations[period] / deviations[period] / 2;
        for (int t = 0; t < 2; t++) {
            extreme.mean(out[4 + t], t + 1, byAsset);
            k.affine(out[4 + t], gamma, out[4 + t], -gamma);
            k.mul(out[4 + t], out[4 + t], capped);
        }
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Rows.fill(out, 0);
        for (int t = 0; t < TEMPERATURES; t++) {
            extreme.addPart(out, t, asset, holdings[t]);
        }
        k.mul(out, out, probability);
        k.mul(scratch, holdings[3], damping);
        extreme.addPart(out, 1, asset, scratch);
        k.mul(out, out, spots[asset]);
        k.affine(out, sign * scales[asset], out, 0);
    }
}
