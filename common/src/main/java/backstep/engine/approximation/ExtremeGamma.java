package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import java.util.stream.IntStream;

/**
 * Three instruments that are curved in the assets' shocks e. With w the softmax weights, the second derivatives of any
 * function of the soft extreme are a mix of diag(w) and w w'. So these take out its gammas and cross-gammas: the sums of
 * w_i (e_i^2 - 1), of w_i^2 (e_i^2 - 1), and over pairs of w_i w_j (e_i e_j - their correlation). It serves one thread.
 */
final class ExtremeGamma {
    static final int SIZE = 3;

    private final Kernels k;

    /** Minus the correlations below the diagonal, as layer weights. */
    private final float[][] earlier;

    private final float[][] weights;
    private final float[][] expected;
    private final float[] minusOne = Rows.constant(-1);
    private final float[] scratch = Rows.row();

    /** The sum of w e over the assets so far. */
    private final float[] moves = Rows.row();

    ExtremeGamma(Model model, Kernels kernels) {
        k = kernels;
        int n = model.size();
        // Taken from the factor that correlates the paths, so that the means are zero to its last bit.
        float[][] factor = model.correlation().factor();
        earlier = IntStream.range(0, n)
                .mapToObj(i -> Rows.weights(n, j -> j < i ? -product(factor[i], factor[j]) : 0))
                .toArray(float[][]::new);
        weights = Rows.matrix(n);
        expected = Rows.matrix(n);
    }

    private static double product(float[] first, float[] second) {
        double sum = 0;
        for (int i = 0; i < first.length; i++) {
            sum += (double) first[i] * second[i];
        }
        return sum;
    }

    /** Writes {@link #SIZE} rows from {@code out[first]}, each times {@code scale}. If there are {@code multiples}, each scales an asset's weight. */
    void gains(float[][] out, int first, SoftExtreme extreme, float[][] shocks, float[][] multiples, float[] scale) {
        for (int i = 0; i < weights.length; i++) {
            extreme.part(weights[i], 0, i);
            if (multiples.length > 0) {
                k.mul(weights[i], weights[i], multiples[i]);
            }
        }
        k.triangular(expected, earlier, weights);
        for (int row = first; row < first + SIZE; row++) {
            Rows.fill(out[row], 0);
        }
        Rows.fill(moves, 0);
        for (int i = 0; i < weights.length; i++) {
            k.mulAdd(scratch, shocks[i], shocks[i], minusOne);
            k.mul(scratch, scratch, weights[i]);
            k.combine(out[first], 1, out[first], 0.5, scratch);
            k.mulAdd(out[first + 1], scratch, weights[i], out[first + 1]);
            k.mulAdd(scratch, moves, shocks[i], expected[i]);
            k.mulAdd(out[first + 2], scratch, weights[i], out[first + 2]);
            k.mulAdd(moves, weights[i], shocks[i], moves);
        }
        for (int row = first; row < first + SIZE; row++) {
            k.mul(out[row], out[row], scale);
        }
    }
}
