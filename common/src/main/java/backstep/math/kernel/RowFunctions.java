package backstep.math.kernel;

import java.util.function.ToDoubleFunction;

/** The operations on rows that a contract's cash may use. Each has a derivative, so Greeks can run them on a tape. */
public interface RowFunctions extends Arithmetic<float[]> {
    @Override
    default float[] constant(double value) {
        return Rows.constant(value);
    }

    @Override
    default void fill(float[] out, double value) {
        Rows.fill(out, value);
    }

    @Override
    default void copy(float[] out, float[] x) {
        Rows.copy(out, x);
    }

    void div(float[] out, float[] x, float[] y);

    void sqrt(float[] out, float[] x);

    /**
     * Copies x where it is within the range, and puts the greater of 0 and {@code low} in every other lane, a NaN's too.
     *
     * @return whether it replaced any lane that is positive in {@code watched}
     */
    boolean screen(float[] out, float[] x, double low, double high, float[] watched);

    void min(float[] out, float[] x, float[] y);

    /** The greater for a sign of 1, and the less for -1. */
    default void extreme(int sign, float[] out, float[] x, float[] y) {
        if (sign > 0) {
            max(out, x, y);
        } else {
            min(out, x, y);
        }
    }

    /** out = x where the weight is 1 and y where it is 0, and linear between. */
    void mix(float[] out, float[] weight, float[] x, float[] y);

    /** The argument is held within [-40, 80], so that no result is subnormal or infinite. */
    void exp(float[] out, float[] x);

    /** out = a N(x) + b, where N is the standard normal distribution to 1e-6. */
    void distribution(float[] out, double a, float[] x, double b);

    /** The inverse of N, for chances strictly between 0 and 1. */
    void quantile(float[] out, float[] chance);

    /** For positive, normal x. */
    void log(float[] out, float[] x);

    /**
     * A dense layer: out[o] = the sum of weights[o][i] in[i] over the first {@code inputs} rows, plus the bias
     * weights[o][inputs]. No output may be an input.
     */
    void linear(float[][] out, float[][] weights, float[][] in, int inputs, boolean rectify);

    /** Applies a function to each lane's values, which it may overwrite. */
    default void map(float[] out, float[][] in, ToDoubleFunction<double[]> function) {
        double[] values = new double[in.length];
        for (int lane = 0; lane < Rows.LANES; lane++) {
            for (int i = 0; i < values.length; i++) {
                values[i] = in[i][lane];
            }
            out[lane] = (float) function.applyAsDouble(values);
        }
    }

    /** For work that is never differentiated. */
    Kernels plain();
}
