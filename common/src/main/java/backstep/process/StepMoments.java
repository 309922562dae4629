package backstep.process;

import backstep.math.kernel.Kernels;

/**
 * Chooses b and c of the step y' = y + a + b z + c z^2, for a standard normal z, at each node of y.
 *
 * <p>The constant a makes exp(y) a martingale. The other two make the step match the diffusion's expected variance over
 * it, both under the pricing measure and under the share's own. That fixes its variance and its skewness, so the scheme
 * is of weak order two, and the error that is left lies in the fourth cumulant, which prices feel far less.
 *
 * <p>With s the local volatility, an expected variance v solves (2 / s^2) dv/dt = v_yy -+ v_y + 2, from zero at the
 * step's end. It is solved on Numerov's stencil, by Crank and Nicolson's method on one step and on two, extrapolated.
 */
final class StepMoments {
    /** Keeps the step's exponential moments finite, and the series of {@link Kernels#localStep} exact. */
    private static final double MOST_CURVATURE = 0.125;

    private final int nodes;
    private final double spacing;

    /** By node: 2 / (s^2 h) over the whole step, over its second half and over its first. */
    private final double[] whole;

    private final double[] late;
    private final double[] early;

    private final double[] ratios;

    StepMoments(VarianceLaw.Variances variances, double spacing, double from, double to) {
        this.spacing = spacing;
        nodes = LocalVolatility.NODES;
        double length = Math.max(to - from, 1e-15);
        whole = inertia(variances, from + length / 2, length);
        late = inertia(variances, from + 0.75 * length, length / 2);
        early = inertia(variances, from + 0.25 * length, length / 2);
        ratios = new double[nodes];
    }

    private static double[] inertia(VarianceLaw.Variances variances, double time, double length) {
        double[] inertia = variances.at(time);
        for (int node = 0; node < inertia.length; node++) {
            inertia[node] = 2 / (inertia[node] * length);
        }
        return inertia;
    }

    /** By node: b and c. */
    record Coefficients(double[] linear, double[] quadratic) {}

    Coefficients solve() {
        double[] pricing = expectedVariance(-1);
        double[] share = expectedVariance(1);
        double[] linear = new double[nodes];
        double[] quadratic = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            double variance = pricing[node];
            double most = Math.min(MOST_CURVATURE, 0.4 * Math.sqrt(variance));
            double inverse = 0.5 / share[node];
            double c = 0;
            for (int round = 0; round < 3; round++) {
                c = (share[node] - variance + c * c * c * (4 / 3.0 + 4 * c)) * inverse;
                c = c > most ? most : c < -most ? -most : c;
            }
            // The series is that of -ln(1 - 2c) - 2c.
            double curved = c * c * (2 + c * (8 / 3.0 + c * (4 + c * (6.4 + c * 32 / 3))));
            linear[node] = Math.sqrt((1 - 2 * c) * (variance - curved));
            quadratic[node] = c;
        }
        return new Coefficients(linear, quadratic);
    }

    private double[] expectedVariance(int drift) {
        double[] once = advance(new double[nodes], whole, drift);
        double[] twice = advance(advance(new double[nodes], late, drift), early, drift);
        for (int node = 0; node < nodes; node++) {
            // Only where the volatility jumps from node to node can the extrapolation fall so low.
            twice[node] = Math.max(twice[node] + (twice[node] - once[node]) / 3, 0.02 / whole[node]);
        }
        return twice;
    }

    /** Takes v one step further from the end. The edge nodes keep their own volatility throughout. */
    private double[] advance(double[] v, double[] inertia, int drift) {
        double down = (1 / spacing - drift / 2.0) / spacing;
        double up = (1 / spacing + drift / 2.0) / spacing;
        double[] change = new double[nodes];
        change[0] = 2 / inertia[0];
        change[nodes - 1] = 2 / inertia[nodes - 1];
        for (int i = 1; i < nodes - 1; i++) {
            double below = inertia[i - 1] / 12 - down / 2;
            double pivot = 1 / (inertia[i] * (10 / 12.0) + (down + up) / 2 - below * ratios[i - 1]);
            ratios[i] = (inertia[i + 1] / 12 - up / 2) * pivot;
            change[i] = (2 + down * (v[i - 1] - v[i]) + up * (v[i + 1] - v[i]) - below * change[i - 1]) * pivot;
        }
        for (int i = nodes - 2; i > 0; i--) {
            change[i] -= ratios[i] * change[i + 1];
        }
        for (int i = 0; i < nodes; i++) {
            change[i] += v[i];
        }
        return change;
    }
}
