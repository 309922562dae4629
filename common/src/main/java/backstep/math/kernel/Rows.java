package backstep.math.kernel;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** A row is a {@code float[LANES]}, one lane for each path of a block. A matrix is an array of rows. */
public final class Rows {
    /** Paths in a block. Random numbers are keyed by block, so another value gives other prices. */
    public static final int LANES = 256;

    private static final float[] ONES = constant(1);

    private Rows() {}

    public static float[] row() {
        return new float[LANES];
    }

    public static float[][] matrix(int rows) {
        return new float[rows][LANES];
    }

    public static float[] constant(double value) {
        float[] row = row();
        fill(row, value);
        return row;
    }

    public static void fill(float[] row, double value) {
        Arrays.fill(row, (float) value);
    }

    /** Ones in the first {@code count} lanes and zeros after them. */
    public static void firstLanes(float[] row, int count) {
        Arrays.fill(row, 0, count, 1f);
        Arrays.fill(row, count, LANES, 0f);
    }

    public static void copy(float[] to, float[] from) {
        System.arraycopy(from, 0, to, 0, LANES);
    }

    public static void copy(float[][] to, float[][] from) {
        for (int i = 0; i < from.length; i++) {
            copy(to[i], from[i]);
        }
    }

    /** The sum of x y over the lanes, in double and in a fixed order. */
    public static double dot(float[] x, float[] y) {
        double a = 0, b = 0, c = 0, d = 0;
        for (int i = 0; i < LANES; i += 4) {
            a += (double) x[i] * y[i];
            b += (double) x[i + 1] * y[i + 1];
            c += (double) x[i + 2] * y[i + 2];
            d += (double) x[i + 3] * y[i + 3];
        }
        return (a + b) + (c + d);
    }

    public static double sum(float[] row) {
        return dot(row, ONES);
    }

    /** Lists the lanes that are not zero, and returns their number. */
    public static int nonZero(float[] row, int[] lanes) {
        int count = 0;
        for (int lane = 0; lane < LANES; lane++) {
            lanes[count] = lane;
            count += Math.min(Float.floatToRawIntBits(row[lane]) & Integer.MAX_VALUE, 1);
        }
        return count;
    }

    /** The weights of one output of {@link Kernels#linear}, with no bias. */
    public static float[] weights(int size, IntToDoubleFunction weight) {
        float[] weights = new float[size + 1];
        for (int i = 0; i < size; i++) {
            weights[i] = (float) weight.applyAsDouble(i);
        }
        return weights;
    }

    public static boolean anyPositive(float[] row) {
        for (float lane : row) {
            if (lane > 0) {
                return true;
            }
        }
        return false;
    }

    public static double[] widened(float[] values) {
        double[] wide = new double[values.length];
        for (int i = 0; i < wide.length; i++) {
            wide[i] = values[i];
        }
        return wide;
    }
}
