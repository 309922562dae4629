package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;

/**
 * A shuffled table of the normal distribution's quantiles, from which a row is copied at a random place. That costs a
 * twentieth of a row of fresh normals. Each lane is then an independent draw from the table at every call, and the table's
 * moments are the normal's up to the seventh, where a weak scheme of order two needs five.
 *
 * <p>Lanes of one row are not quite independent of each other, so it serves only samples whose error is taken from whole
 * blocks.
 */
public final class NormalPool {
    private static final int BITS = 15;
    private static final int SIZE = 1 << BITS;
    private static final int[] MOMENTS = {1, 3, 15};

    /** The first row comes again at the end, so that a row may start anywhere. */
    private static final float[] TABLE = shuffled(quantiles());

    private NormalPool() {}

    /** Fills a row from the place that some random bits pick. */
    public static void fill(float[] out, long bits) {
        System.arraycopy(TABLE, (int) (bits >>> (Long.SIZE - BITS)), out, 0, LANES);
    }

    /** The upper half. Cutting off the tails thins the moments, which a slight stretch by Newton's method restores. */
    private static double[] quantiles() {
        double[] z = new double[SIZE / 2];
        Arrays.setAll(
                z, i -> ScalarFunctions.inverseNormal(Integer.MIN_VALUE + ((2 * i + 1) << (Integer.SIZE - BITS - 1))));
        for (int round = 0; round < 3; round++) {
            double[] means = new double[2 * MOMENTS.length];
            for (double one : z) {
                double power = 1.0 / z.length;
                for (int i = 0; i < means.length; i++) {
                    power *= one * one;
                    means[i] += power;
                }
            }
            double[][] slopes = new double[MOMENTS.length][MOMENTS.length];
            double[] missing = new double[MOMENTS.length];
            for (int i = 0; i < MOMENTS.length; i++) {
                missing[i] = (MOMENTS[i] - means[i]) / (2 * i + 2);
                System.arraycopy(means, i, slopes[i], 0, MOMENTS.length);
            }
            double[] stretch = new LUDecomposition(new Array2DRowRealMatrix(slopes))
                    .getSolver()
                    .solve(new ArrayRealVector(missing))
                    .toArray();
            Arrays.setAll(z, i -> z[i] * (1 + stretch[0] + z[i] * z[i] * (stretch[1] + z[i] * z[i] * stretch[2])));
        }
        return z;
    }

    private static float[] shuffled(double[] upperHalf) {
        float[] table = new float[SIZE + LANES];
        Random random = new Random(SIZE);
        for (int i = 0; i < SIZE; i++) {
            int other = random.nextInt(i + 1);
            table[i] = table[other];
            table[other] = (float) (i % 2 == 0 ? upperHalf[i / 2] : -upperHalf[i / 2]);
        }
        System.arraycopy(table, 0, table, SIZE, LANES);
        return table;
    }
}
