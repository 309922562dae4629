package backstep.engine.approximation;

import backstep.market.heston.Heston;
import backstep.math.kernel.Kernels;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.process.Stochastic;
import java.util.Arrays;

/**
 * Under stochastic volatility, the state that an approximation is given ends with a row r for each asset: its variance over what is
 * usual at that spot and time. The variance to come up to a later time is then about 1 + f (r - 1) times the usual, where f is how
 * long a surprise lasts.
 */
final class Variances {
    /** The multiple is held above this, since it divides. */
    static final double LEAST = 0.02;

    private Variances() {}

    /** By asset; none under any other model. */
    static float[][] of(Model model, float[][] state) {
        return Arrays.copyOfRange(state, state.length - model.variances(), state.length);
    }

    /** f, which is zero where the variance is not stochastic. */
    static double lasting(Asset asset, double from, double to) {
        Stochastic stochastic = asset.stochastic();
        if (stochastic == null) {
            return 0;
        }
        Heston heston = stochastic.calibration().heston();
        return Math.min(heston.persistence(to - from) * heston.mean(from) / heston.mean(from, to), 1 - LEAST);
    }

    static double[] lasting(Model model, double from, double to) {
        return model.assets().stream()
                .mapToDouble(asset -> lasting(asset, from, to))
                .toArray();
    }

    /** Writes 1 + f (r - 1). */
    static void multiple(Kernels k, float[] out, double lasting, float[] variance) {
        k.affine(out, lasting, variance, 1 - lasting);
    }
}
