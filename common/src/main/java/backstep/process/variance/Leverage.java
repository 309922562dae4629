package backstep.process.variance;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;

/**
 * A leverage function L, by which dy = L sqrt(v) dW has the marginals of a local volatility s. By Gyongy's theorem,
 * L^2 = s^2 / E[v | y]. Only the smooth denominator is kept, so that L has every feature of the surface.
 */
public final class Leverage implements Serializable {
    final LeverageGrid grid;
    private final double[] times;

    /** By time, then node: the logarithm of E[v | y] over E[v]. */
    private final float[][] logarithms;

    Leverage(LeverageGrid grid, double[] times, float[][] logarithms) {
        this.times = times;
        this.grid = grid;
        this.logarithms = logarithms;
    }

    /** What {@link #conditional} needs to know of some values of y. */
    public double[] positions(double[] y) {
        return Arrays.stream(y).map(grid::position).toArray();
    }

    /** E[v | y] over E[v], at a time. */
    public double[] conditional(double[] positions, double time) {

        int found = Arrays.binarySearch(times, time);
        int next = Math.max(1, Math.min(times.length - 1, found >= 0 ? found : -found - 1));
        double weight = Math.min(1, (time - times[next - 1]) / (times[next] - times[next - 1]));
        double[] row = new double[grid.points()];
        for (int node = 0; node < row.length; node++) {
            row[node] = (1 - weight) * logarithms[next - 1][node] + weight * logarithms[next][node];
        }
        double[] values = new double[positions.length];
        for (int i = 0; i < values.length; i++) {
            int first = grid.first(positions[i]);
            values[i] = FastMath.exp(LeverageGrid.cubic(
                    positions[i] - first, row[first], row[first + 1], row[first + 2], row[first + 3]));
        }
        return values;
    }
}
