package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/** The size, sum and sum of squares of a sample, as three neighbouring entries of a vector of sums. */
public final class Moments {
    public static final int WIDTH = 3;

    private Moments() {}

    /** Adds the live lanes of a row, and zeroes the others. */
    public static void add(Kernels k, float[] values, float[] live, double[] sums, int at) {
        k.mul(values, values, live);
        sums[at] += live[LANES - 1] > 0 ? LANES : Rows.dot(live, live);
        sums[at + 1] += Rows.dot(values, live);
        sums[at + 2] += Rows.dot(values, values);
    }

    public static Estimate mean(double[] sums, int at) {
        return Estimate.ofMean(sums[at], sums[at + 1], sums[at + 2]);
    }

    public static double variance(double[] sums, int at) {
        double mean = sums[at + 1] / sums[at];
        return Math.max(sums[at + 2] / sums[at] - mean * mean, 0);
    }
}
