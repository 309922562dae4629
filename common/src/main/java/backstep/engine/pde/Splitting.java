package backstep.engine.pde;

import backstep.process.variance.Walls;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * One backward step of the undiscounted pricing equation, by the Craig-Sneyd scheme: mixed derivatives are
 * explicit, and each axis is implicit in turn. Edge nodes feel no diffusion across their edge, which is exact for a value
 * that is linear in the spot.
 */
final class Splitting {
    private static final double THETA = 0.5;

    private final Lattice lattice;
    private final double[][] correlation;
    private final int points;
    /** By axis and index, over the whole step: the weights of the neighbours below and above, and deviation / 2h. */
    private final double[][] lower;

    private final double[][] upper;
    private final double[][] reach;
    private final double[][] along;
    private final double[] mixed;
    private final double[] start;
    private final double[] stage;
    private final double[] pivots;

    Splitting(Lattice lattice, double[][] correlation) {
        this.lattice = lattice;
        this.correlation = correlation;
        points = lattice.points();
        lower = new double[lattice.axes()][points];
        upper = new double[lattice.axes()][points];
        reach = new double[lattice.axes()][points];
        along = new double[lattice.axes()][lattice.size()];
        mixed = new double[lattice.size()];
        start = new double[lattice.size()];
        stage = new double[lattice.size()];
        pivots = new double[points];
    }

    /** Sets an axis's coefficients from the step's deviation at each node, its quanto drift per unit of that, and any other. */
    void prepare(int axis, IntToDoubleFunction deviations, double quantoDrift, double otherDrift, Walls walls) {
        double h = lattice.spacings()[axis];
        // These weights are exact for constants, for y and for e^y, so forwards are kept on any grid.
        double up = StrictMath.expm1(h);
        double down = StrictMath.expm1(-h);
        for (int i = 1; i < points - 1; i++) {
            double deviation = deviations.applyAsDouble(i);
            double growth = quantoDrift * deviation + otherDrift;
            double drift = (growth - deviation * deviation / 2) / h;
            lower[axis][i] = (growth - drift * up) / (up + down);
            upper[axis][i] = lower[axis][i] + drift;
            reach[axis][i] = deviation / (2 * h);
            double y = lattice.y(axis, i);
            if (walls.cuts(y, h)) {
                Walls.Weights cut = walls.contains(y, h) ? walls.weights(y, h) : Walls.Weights.NONE;
                lower[axis][i] = cut.below(deviation * deviation, growth);
                upper[axis][i] = cut.above(deviation * deviation, growth);
                reach[axis][i] *= walls.contains(y, h) ? 1 : 0;
            }
        }
    }

    /** A damped step is Douglas's with full weight on the implicit part: first order, but it smooths a kink. */
    void step(double[] values, boolean damped) {
        Arrays.fill(mixed, 0);
        addMixed(mixed, values, 1);
        for (int node = 0; node < values.length; node++) {
            start[node] = values[node] + mixed[node];
        }
        for (int axis = 0; axis < along.length; axis++) {
            applyAlong(axis, values);
        }
        if (damped || along.length == 1) {
            correct(values, damped ? 1 : THETA);
            return;
        }
        correct(stage, THETA);
        for (int node = 0; node < values.length; node++) {
            start[node] -= mixed[node] / 2;
        }
        addMixed(start, stage, 0.5);
        correct(values, THETA);
    }

    private void applyAlong(int axis, double[] values) {
        int stride = lattice.stride(axis);
        double[] out = along[axis];
        for (int base = 0; base < values.length; base += stride * points) {
            for (int i = 1; i < points - 1; i++) {
                double below = lower[axis][i];
                double above = upper[axis][i];
                for (int node = base + i * stride; node < base + (i + 1) * stride; node++) {
                    out[node] = below * (values[node - stride] - values[node])
                            + above * (values[node + stride] - values[node]);
                    start[node] += out[node];
                }
            }
        }
    }

    private void addMixed(double[] out, double[] values, double weight) {
        for (int b = 1; b < along.length; b++) {
            for (int a = 0; a < b; a++) {
                if (correlation[a][b] != 0) {
                    addMixed(out, values, a, b, weight);
                }
            }
        }
    }

    /** The seven-point stencil leans along the correlation, so that a kink on that diagonal is not smeared across it. */
    private void addMixed(double[] out, double[] v, int a, int b, double weight) {
        int p = lattice.stride(a);
        int q = lattice.stride(b);
        int diagonal = correlation[a][b] > 0 ? p + q : p - q;
        int margin = a == 0 ? 1 : 0;
        for (int row = 0; row < v.length; row += points) {
            double factor = 2
                    * weight
                    * Math.abs(correlation[a][b])
                    * reach[b][lattice.index(row, b)]
                    * (a == 0 ? 1 : reach[a][lattice.index(row, a)]);
            for (int i = margin; factor != 0 && i < points - margin; i++) {
                int n = row + i;
                double cross =
                        v[n + diagonal] + v[n - diagonal] + 2 * v[n] - (v[n + p] + v[n - p] + v[n + q] + v[n - q]);
                out[n] += factor * (a == 0 ? reach[0][i] : 1) * cross;
            }
        }
    }

    /** Starting from the explicit estimate, solves (1 - theta A) y = y - theta A u on each axis in turn. */
    private void correct(double[] out, double theta) {
        System.arraycopy(start, 0, out, 0, out.length);
        for (int axis = 0; axis < along.length; axis++) {
            for (int i = 0; i < points; i++) {
                double fill = i == 0 ? 0 : theta * theta * lower[axis][i] * upper[axis][i - 1] * pivots[i - 1];
                pivots[i] = 1 / (1 + theta * (lower[axis][i] + upper[axis][i]) - fill);
            }
            int stride = lattice.stride(axis);
            // Lines are solved side by side, so that no recurrence waits on itself.
            int lines = axis == 0 ? Math.min(points, out.length / points) : stride;
            for (int base = 0; base < out.length; base += lines * points) {
                solve(out, axis, theta, base, lines, axis == 0 ? points : 1);
            }
        }
    }

    private void solve(double[] out, int axis, double theta, int base, int lines, int gap) {
        int stride = lattice.stride(axis);
        double[] explicit = along[axis];
        for (int i = 1; i < points - 1; i++) {
            double below = theta * lower[axis][i];
            double pivot = pivots[i];
            for (int line = 0, node = base + i * stride; line < lines; line++, node += gap) {
                out[node] = (out[node] - theta * explicit[node] + below * out[node - stride]) * pivot;
            }
        }
        for (int i = points - 2; i > 0; i--) {
            double above = theta * upper[axis][i] * pivots[i];
            for (int line = 0, node = base + i * stride; line < lines; line++, node += gap) {
                out[node] += above * out[node + stride];
            }
        }
    }
}
