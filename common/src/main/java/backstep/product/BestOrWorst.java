package backstep.product;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/**
 * The best or worst of several assets, and softmax weights that say how close each of the others is to it. The weights
 * come at several temperatures, each half the one before. It serves one thread.
 */
public final class BestOrWorst {
    /** The highest or lowest of the scaled spots. */
    public final float[] level = Rows.row();

    private final Kernels k;
    private final double[] scales;
    private final int sign;
    /** By temperature, then asset; the leader's weight is 1. */
    private final float[][][] weights;
    /** By temperature: 1 over the sum of the weights. */
    private final float[][] shares;

    private final float[][] ones;
    private final float[][] total = Rows.matrix(1);
    private final float[] unity = Rows.constant(1);
    private final float[] scratch = Rows.row();

    /**
     * Starts with no paths.
     *
     * @param scales what multiplies each spot before they are compared
     * @param sign 1 for the highest, -1 for the lowest
     */
    public BestOrWorst(double[] scales, int sign, int temperatures, Kernels kernels) {
        k = kernels;
        this.scales = scales;
        this.sign = sign;
        weights = new float[temperatures][scales.length][LANES];
        shares = Rows.matrix(temperatures);
        ones = new float[][] {ForwardMoments.weights(scales.length, i -> 1)};
    }

    public void lead(float[][] spots) {
        k.affine(level, scales[0], spots[0], 0);
        for (int i = 1; i < scales.length; i++) {
            k.affine(scratch, scales[i], spots[i], 0);
            if (sign > 0) {
                k.max(level, level, scratch);
            } else {
                k.min(level, level, scratch);
            }
        }
    }

    /** Finds the leader and the weights. The temperature is a relative distance from the leader. */
    public void weigh(float[][] spots, double temperature) {
        lead(spots);
        k.clamp(scratch, level, 1e-12, Float.MAX_VALUE);
        k.div(scratch, unity, scratch);
        for (int i = 0; i < scales.length; i++) {
            float[] weight = weights[0][i];
            k.mul(weight, spots[i], scratch);
            k.affine(weight, sign * scales[i] / temperature, weight, -sign / temperature);
            // Squares of a smaller weight would be subnormal, which is slow.
            k.clamp(weight, weight, -140.0 / (1 << Math.max(weights.length, 3)), 0);
            k.exp(weight, weight);
            for (int colder = 1; colder < weights.length; colder++) {
                k.mul(weights[colder][i], weights[colder - 1][i], weights[colder - 1][i]);
            }
        }
        for (int t = 0; t < weights.length; t++) {
            k.linear(total, ones, weights[t], scales.length, false);
            k.div(shares[t], unity, total[0]);
        }
    }

    /** The leader's share of the weight: 1 when it stands alone, 1 / n when n assets are level. */
    public float[] share(int temperature) {
        return shares[temperature];
    }

    /** The weighted mean of a row for each asset. */
    public void mean(float[] out, int temperature, float[][] values) {
        k.mul(out, weights[temperature][0], values[0]);
        for (int i = 1; i < scales.length; i++) {
            k.mulAdd(out, weights[temperature][i], values[i], out);
        }
        k.mul(out, out, shares[temperature]);
    }

    /** The weighted means of constants for each asset, one output for each row of {@code values}. */
    public void means(float[][] out, int temperature, float[][] values) {
        k.linear(out, values, weights[temperature], scales.length, false);
        for (int i = 0; i < values.length; i++) {
            k.mul(out[i], out[i], shares[temperature]);
        }
    }

    /** Adds one asset's part of the weight, times {@code holding}. */
    public void addPart(float[] out, int temperature, int asset, float[] holding) {
        k.mul(scratch, weights[temperature][asset], shares[temperature]);
        k.mulAdd(out, scratch, holding, out);
    }
}
