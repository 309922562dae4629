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

    private static final double TWELFTH = 1 / 12.0;

    private final int nodes;
    private final double spacing;

    /** By node: 2 / (s^2 h) over the whole step, over its second half and over its first. */
    private final double[] whole;

    private final double[] late;
    private final double[] early;

    /** By measure and then by node. */
    private final double[][] ratios;

    StepMoments(VarianceLaw.Variances variances, double spacing, double from, double to) {
        this.spacing = spacing;
        nodes = LocalVolatility.NODES;
        double length = Math.max(to - from, 1e-15);
        whole = inertia(variances, from + length / 2, length);
        late = inertia(variances, from + 0.75 * length, length / 2);
        early = inertia(variances, from + 0.25 * length, length / 2);
        ratios = new double[2][nodes];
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
        double[][] expected = expectedVariances();
        double[] pricing = expected[0];
        double[] share = expected[1];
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

    /** Under the pricing measure, and under the share's. */
    private double[][] expectedVariances() {
        double[][] none = {new double[nodes], new double[nodes]};
        double[][] once = advance(none, whole);
        double[][] twice = advance(advance(none, late), early);
        for (int measure = 0; measure < 2; measure++) {
            double[] fine = twice[measure];
            for (int node = 0; node < nodes; node++) {
                // Only where the volatility jumps from node to node can the extrapolation fall so low.
                fine[node] = Math.max(fine[node] + (fine[node] - once[measure][node]) / 3, 0.02 / whole[node]);
            }
        }
        return twice;
    }

    /**
     * Takes v one step further from the end. The edge nodes keep their own volatility throughout. Each node waits for a division at the one before, so
     * the two measures go side by side. They differ only in that the weights of a node's neighbours change places.
     */
    private double[][] advance(double[][] given, double[] inertia) {
        double more = (1 / spacing + 0.5) / spacing;
        double less = (1 / spacing - 0.5) / spacing;
        double[] v = given[0];
        double[] w = given[1];
        double[] ofV = new double[nodes];
        double[] ofW = new double[nodes];
        double[] ratiosV = ratios[0];
        double[] ratiosW = ratios[1];
        double changeV = 2 / inertia[0];
        double changeW = changeV;
        double ratioV = 0;
        double ratioW = 0;
        ofV[0] = v[0] + changeV;
        ofW[0] = w[0] + changeW;
        for (int i = 1; i < nodes - 1; i++) {
            double below = inertia[i - 1] * TWELFTH;
            double above = inertia[i + 1] * TWELFTH;
            double middle = inertia[i] * (10 * TWELFTH) + (more + less) / 2;
            double belowV = below - more / 2;
            double belowW = below - less / 2;
            double pivotV = 1 / (middle - belowV * ratioV);
            double pivotW = 1 / (middle - belowW * ratioW);
            ratioV = (above - less / 2) * pivotV;
            ratioW = (above - more / 2) * pivotW;
            changeV = (2 + more * (v[i - 1] - v[i]) + less * (v[i + 1] - v[i]) - belowV * changeV) * pivotV;
            changeW = (2 + less * (w[i - 1] - w[i]) + more * (w[i + 1] - w[i]) - belowW * changeW) * pivotW;
            ratiosV[i] = ratioV;
            ratiosW[i] = ratioW;
            ofV[i] = changeV;
            ofW[i] = changeW;
        }
        changeV = 2 / inertia[nodes - 1];
        changeW = changeV;
        ofV[nodes - 1] = v[nodes - 1] + changeV;
        ofW[nodes - 1] = w[nodes - 1] + changeW;
        for (int i = nodes - 2; i > 0; i--) {
            changeV = ofV[i] - ratiosV[i] * changeV;
            changeW = ofW[i] - ratiosW[i] * changeW;
            ofV[i] = v[i] + changeV;
            ofW[i] = w[i] + changeW;
        }
        return new double[][] {ofV, ofW};
    }
}
