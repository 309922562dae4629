package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import org.jspecify.annotations.Nullable;

/**
 * A short step under local volatility, which adds ln(1 - 2c) / 2 - b^2 / (2 (1 - 2c)) + b z + c z^2 to y. Its constants are b and c
 * at each node in turn, as {@link StepMoments} chooses them.
 */
final class LocalStep implements Step {
    private static final int NODES = LocalVolatility.NODES;

    /** What the step's derivatives in b and c take from z and z^2, the slopes of b and c in y, and b and 2c themselves. */
    private static final int TERMS = 6;

    final StepTable table;
    private final float[] nodes = new float[2 * NODES];

    /** By node, once they are needed. */
    private float @Nullable [] terms;

    /** Between two times that no expiry parts. */
    LocalStep(LocalVolatility volatility, double from, double to) {
        this(volatility.band((from + to) / 2), volatility.band((from + to) / 2)::variances, from, to);
    }

    /** With other variances on a band's nodes. */
    LocalStep(LocalVolatility.Band band, VarianceLaw.Variances variances, double from, double to) {
        StepMoments.Coefficients step = new StepMoments(variances, band.spacing(), from, to).solve();
        table = band.table(step.linear(), step.quadratic());
        for (int node = 0; node < NODES; node++) {
            nodes[2 * node] = (float) step.linear()[node];
            nodes[2 * node + 1] = (float) step.quadratic()[node];
        }
    }

    @Override
    public void take(Kernels k, float[][] state, float[][] shocks) {
        k.localStep(state[0], shocks[0], table);
    }

    @Override
    public double[] constants() {
        return Rows.widened(nodes);
    }

    private synchronized float[] terms() {
        if (terms == null) {
            terms = new float[TERMS * NODES];
            for (int node = 0; node < NODES; node++) {
                float b = nodes[2 * node];
                float c = nodes[2 * node + 1];
                float inverse = 1 / (1 - 2 * c);
                // Beyond the table, b and c are flat.
                int reach = node == 0 || node == NODES - 1 ? 0 : 2;
                float[] own = {
                    b * inverse,
                    inverse * (1 + b * b * inverse),
                    (nodes[2 * node + reach] - nodes[2 * node - reach]) * table.scale() / 2,
                    (nodes[2 * node + 1 + reach] - nodes[2 * node + 1 - reach]) * table.scale() / 2,
                    b,
                    2 * c
                };
                System.arraycopy(own, 0, terms, TERMS * node, TERMS);
            }
        }
        return terms;
    }

    /** A path takes the coefficients of its nearest node, whose error is of the second order in the nodes' spacing, as a line's is. */
    @Override
    public void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient) {
        float[] by = terms();
        float[] y = taken.state()[0];
        float[] shocks = taken.shocks()[0];
        int[] lanes = taken.lanes();
        k.affine(y, table.scale(), y, table.offset() + 0.5);
        k.clamp(y, y, 0, NODES - 1);
        for (int i = 0, count = Rows.nonZero(adjoint, lanes); i < count; i++) {
            int lane = lanes[i] & (LANES - 1);
            int node = (int) y[lane] & (NODES - 1);
            int at = TERMS * node;
            float z = shocks[lane];
            float inLinear = z - by[at];
            float inQuadratic = z * z - by[at + 1];
            gradient[2 * node] += adjoint[lane] * inLinear;
            gradient[2 * node + 1] += adjoint[lane] * inQuadratic;
            y[lane] = 1 + inLinear * by[at + 2] + inQuadratic * by[at + 3];
            shocks[lane] = by[at + 4] + by[at + 5] * z;
        }
    }
}
