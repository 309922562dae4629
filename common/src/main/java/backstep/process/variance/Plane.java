package backstep.process.variance;

import backstep.market.heston.Heston;

/**
 * Finite differences in y, the logarithm of a spot's martingale, and u, its variance over the expected one. A step is the modified
 * Craig-Sneyd scheme. Backward it moves values. Forward it moves the nodes' probabilities by the transpose, so it needs
 * no boundary condition at a variance of zero, where the density is infinite if Feller's condition fails. Arrays are flat, with y
 * running fastest. It serves one thread.
 */
public final class Plane {
    private static final double THETA = 1 / 3.0;

    private final Heston heston;
    private final double[] u;
    private final int points;
    private final boolean forward;

    private final double[] y;

    /** By node of y. */
    private final Walls.Weights[] weights;

    /** By node of y, then for the neighbour below and above. */
    private final double[][] slope;

    private final Stencil3 alongY;
    private final Stencil3 alongU;
    private final Stencil3 mixedY;
    private final Stencil3 mixedU;

    private final double[] first;
    private final double[] second;
    private final double[] third;
    private final double[] scratch;
    private final double[] pivots;

    /**
     * What differs from step to step.
     *
     * @param leverage by node of y: the deviation of y over the step, where u is 1
     * @param quanto the drift of the asset's Brownian motion, in its deviations over the step
     * @param drift of y, besides
     */
    public record Coefficients(double from, double to, double[] leverage, double quanto, double drift) {}

    public Plane(Heston heston, double[] y, VarianceNodes nodes, boolean forward) {
        this.heston = heston;
        u = nodes.values();
        points = y.length;
        this.forward = forward;
        this.y = y.clone();
        weights = new Walls.Weights[points];
        slope = new double[points][2];
        for (int i = 1; i < points - 1; i++) {
            weights[i] = Walls.Weights.of(y[i] - y[i - 1], y[i + 1] - y[i]);
            slope[i] = slope(y[i] - y[i - 1], y[i + 1] - y[i]);
        }
        int size = points * u.length;
        alongY = new Stencil3(size, forward);
        alongU = new Stencil3(u.length, forward);
        mixedY = new Stencil3(points, forward);
        mixedU = new Stencil3(u.length, forward);
        for (int j = 1; j < u.length - 1; j++) {
            double[] own = slope(u[j] - u[j - 1], u[j + 1] - u[j]);
            mixedU.set(j, u[j] * own[0], u[j] * own[1]);
        }
        first = new double[size];
        second = new double[size];
        third = new double[size];
        scratch = new double[size];
        pivots = new double[size];
    }

    private static double[] slope(double down, double up) {
        return new double[] {-up / (down * (down + up)), down / (up * (down + up))};
    }

    public void prepare(Coefficients step) {
        prepare(step, Walls.NONE);
    }

    /** On an even grid, for values that are zero beyond the walls. */
    public void prepare(Coefficients step, Walls walls) {
        double spacing = y[1] - y[0];
        Walls.Weights[] within = weights.clone();
        for (int i = 1; i < points - 1; i++) {
            within[i] = !walls.contains(y[i], spacing)
                    ? Walls.Weights.NONE
                    : walls.cuts(y[i], spacing) ? walls.weights(y[i], spacing) : weights[i];
        }
        double length = step.to() - step.from();
        double mean = heston.mean(step.from(), step.to());
        double spread = heston.xi() * Math.sqrt(length / mean);
        double pull = heston.reversion() * heston.theta() * length / mean;
        for (int j = 0; j < u.length; j++) {
            double root = Math.sqrt(u[j]);
            for (int i = 1; i < points - 1; i++) {
                double deviation = step.leverage()[i] * root;
                double variance = deviation * deviation;
                double drift = step.quanto() * deviation + step.drift();
                alongY.set(j * points + i, within[i].below(variance, drift), within[i].above(variance, drift));
            }
            prepareVariance(
                    j, spread * spread * u[j], pull * (1 - u[j]) + step.quanto() * heston.rho() * spread * root);
        }
        for (int i = 1; i < points - 1; i++) {
            double covariance = walls.contains(y[i], spacing) ? heston.rho() * spread * step.leverage()[i] : 0;
            mixedY.set(i, covariance * slope[i][0], covariance * slope[i][1]);
        }
    }

    /** At an edge only the inward drift is left. */
    private void prepareVariance(int j, double variance, double drift) {
        if (j == 0) {
            alongU.set(j, 0, Math.max(drift, 0) / (u[1] - u[0]));
        } else if (j == u.length - 1) {
            alongU.set(j, Math.max(-drift, 0) / (u[j] - u[j - 1]), 0);
        } else {
            double down = u[j] - u[j - 1];
            double up = u[j + 1] - u[j];
            alongU.set(
                    j, (variance - drift * up) / (down * (down + up)), (variance + drift * down) / (up * (down + up)));
        }
    }

    /**
     * With F the whole operator, M its mixed part and P the product of the two implicit factors, values gain
     * P^-1 (1 + (theta M + (1/2 - theta) F) P^-1) F times themselves. A damped step is Douglas's, P^-1 F with a theta of 1: first order,
     * but it smooths a kink.
     */
    public void stepBack(double[] values, boolean damped) {
        apply(values, 1, 1, first);
        System.arraycopy(first, 0, second, 0, values.length);
        solve(second, damped ? 1 : THETA);
        if (!damped) {
            apply(second, 0.5 - THETA, 0.5, third);
            add(second, first, third);
            solve(second, THETA);
        }
        add(values, values, second);
    }

    /**
     * The transpose of the whole backward step. The same scheme on the transposed operators would be unstable, since it leaves a mixed
     * term undamped where the variance is zero. A rough step is Douglas's with a theta of 1/2, for half the cost.
     */
    void stepForward(double[] law, double[] out, boolean rough) {
        System.arraycopy(law, 0, first, 0, law.length);
        solve(first, rough ? 0.5 : THETA);
        if (!rough) {
            apply(first, 0.5 - THETA, 0.5, second);
            solve(second, THETA);
            add(first, first, second);
        }
        apply(first, 1, 1, second);
        add(out, law, second);
    }

    private static void add(double[] out, double[] a, double[] b) {
        for (int node = 0; node < out.length; node++) {
            out[node] = a[node] + b[node];
        }
    }

    /** Applies the parts along the axes with one weight, and the mixed part with another. */
    private void apply(double[] x, double along, double across, double[] out) {
        for (int row = 0; row < x.length; row += points) {
            applyLine(mixedY, 0, x, row, scratch);
            applyLine(alongY, row, x, row, out);
        }
        for (int node = 0; node < x.length; node++) {
            out[node] *= along;
        }
        addAlongU(alongU, along, x, out);
        addAlongU(mixedU, across, scratch, out);
    }

    private void applyLine(Stencil3 stencil, int at, double[] x, int row, double[] out) {
        int last = points - 1;
        out[row] = stencil.middle[at] * x[row] + stencil.above[at] * x[row + 1];
        for (int i = 1; i < last; i++) {
            out[row + i] = stencil.below[at + i] * x[row + i - 1]
                    + stencil.middle[at + i] * x[row + i]
                    + stencil.above[at + i] * x[row + i + 1];
        }
        out[row + last] = stencil.below[at + last] * x[row + last - 1] + stencil.middle[at + last] * x[row + last];
    }

    private void addAlongU(Stencil3 stencil, double weight, double[] x, double[] out) {
        for (int j = 0; j < u.length; j++) {
            int down = j > 0 ? points : 0;
            int up = j + 1 < u.length ? points : 0;
            double below = weight * stencil.below[j];
            double middle = weight * stencil.middle[j];
            double above = weight * stencil.above[j];
            for (int node = j * points; node < (j + 1) * points; node++) {
                out[node] += below * x[node - down] + middle * x[node] + above * x[node + up];
            }
        }
    }

    /** Divides by P, or by its transpose. */
    private void solve(double[] x, double theta) {
        if (forward) {
            solveU(x, theta);
            solveY(x, theta);
        } else {
            solveY(x, theta);
            solveU(x, theta);
        }
    }

    /** Lines are solved side by side, so that no recurrence waits on itself. */
    private void solveY(double[] out, double theta) {
        for (int node = 0; node < out.length; node += points) {
            double pivot = 1 / (1 - theta * alongY.middle[node]);
            pivots[node] = theta * alongY.above[node] * pivot;
            out[node] *= pivot;
        }
        for (int i = 1; i < points; i++) {
            for (int node = i; node < out.length; node += points) {
                double below = theta * alongY.below[node];
                double pivot = 1 / (1 - theta * alongY.middle[node] - below * pivots[node - 1]);
                pivots[node] = theta * alongY.above[node] * pivot;
                out[node] = (out[node] + below * out[node - 1]) * pivot;
            }
        }
        for (int i = points - 2; i >= 0; i--) {
            for (int node = i; node < out.length; node += points) {
                out[node] += pivots[node] * out[node + 1];
            }
        }
    }

    private void solveU(double[] out, double theta) {
        for (int j = 0; j < u.length; j++) {
            int down = j > 0 ? points : 0;
            double below = theta * alongU.below[j];
            double pivot = 1 / (1 - theta * alongU.middle[j] - (j > 0 ? below * pivots[j - 1] : 0));
            pivots[j] = theta * alongU.above[j] * pivot;
            for (int node = j * points; node < (j + 1) * points; node++) {
                out[node] = (out[node] + below * out[node - down]) * pivot;
            }
        }
        for (int j = u.length - 2; j >= 0; j--) {
            double above = pivots[j];
            for (int node = j * points; node < (j + 1) * points; node++) {
                out[node] += above * out[node + points];
            }
        }
    }
}
