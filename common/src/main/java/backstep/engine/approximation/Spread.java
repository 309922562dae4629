package backstep.engine.approximation;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Rows;
import java.io.Serializable;
import java.util.Arrays;

/** How a variable is spread over some paths. The knots are quantiles, in deviations from the mean. */
public record Spread(double mean, double deviation, double[] knots) implements Serializable {
    private static final double[] QUANTILES = {0.015, 0.06, 0.15, 0.3, 0.5, 0.7, 0.85, 0.94, 0.985};
    private static final int FEWEST = 16;

    /** Among the chosen paths, if there are enough. */
    public static Spread of(float[] row, float[] chosen) {
        boolean enough = Rows.dot(chosen, chosen) >= FEWEST;
        float[] values = new float[LANES];
        int count = 0;
        double sum = 0;
        double squares = 0;
        for (int lane = 0; lane < LANES; lane++) {
            if (!enough || chosen[lane] > 0) {
                values[count++] = row[lane];
                sum += row[lane];
                squares += (double) row[lane] * row[lane];
            }
        }
        int taken = count;
        Arrays.sort(values, 0, taken);
        double mean = sum / taken;
        double measured = Math.sqrt(Math.max(squares / taken - mean * mean, 0));
        double deviation = measured > 1e-5 * Math.abs(mean) + 1e-7 ? Math.max(measured, 1e-3) : 1;
        return new Spread(
                mean,
                deviation,
                Arrays.stream(QUANTILES)
                        .map(share -> (values[(int) (share * taken)] - mean) / deviation)
                        .toArray());
    }
}
