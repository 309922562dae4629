package backstep.engine.approximation;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.BestOrWorst;

/**
 * The best or worst of several assets, and softmax weights that say how close each of the others is to it. The weights
 * come at several temperatures, each half the one before. It serves one thread.
 */
final class SoftExtreme {
    /** The highest or lowest of the scaled spots. */
    final float[] level = Rows.row();

    private final BestOrWorst extreme;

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
    SoftExtreme(double[] scales, int sign, int temperatures, Kernels kernels) {
        k = kernels;
        this.scales = scales;
        this.sign = sign;
        extreme = new BestOrWorst(scales, sign, kernels);
        weights = new float[temperatures][scales.length][LANES];
        shares = Rows.matrix(temperatures);
        ones = new float[][] {Rows.weights(scales.length, i -> 1)};
    }

    /** Finds the leader and the weights. The temperature is a relative distance from the leader. */
    void weigh(float[][] spots, double temperature) {
        extreme.level(level, spots);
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
    float[] share(int temperature) {
        return shares[temperature];
    }

    /** The weighted mean of a row for each asset. */
    void mean(float[] out, int temperature, float[][] values) {
        k.mul(out, weights[temperature][0], values[0]);
        for (int i = 1; i < scales.length; i++) {
            k.mulAdd(out, weights[temperature][i], values[i], out);
        }
        k.mul(out, out, shares[temperature]);
    }

    /** The weighted means of constants for each asset, one output for each row of {@code values}. */
    void means(float[][] out, int temperature, float[][] values) {
        k.linear(out, values, weights[temperature], scales.length, false);
        for (int i = 0; i < values.length; i++) {
            k.mul(out[i], out[i], shares[temperature]);
        }
    }

    /** Adds one asset's part of the weight, times {@code holding}. */
    void addPart(float[] out, int temperature, int asset, float[] holding) {
        k.mul(scratch, weights[temperature][asset], shares[temperature]);
        k.mulAdd(out, scratch, holding, out);
    }

    /** One asset's part of the weight. */
    void part(float[] out, int temperature, int asset) {
        k.mul(out, weights[temperature][asset], shares[temperature]);
    }
}
