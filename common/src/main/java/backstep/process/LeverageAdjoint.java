package backstep.process;

import static backstep.math.kernel.Rows.LANES;
import static java.util.Objects.requireNonNull;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import backstep.math.kernel.VarianceTerms;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The derivatives of a levered step in its tables, whose constants are l, g and the excess at each node in turn. The variance does not
 * depend on them, and y only through their values where it stands. So two more steps, with l and then g raised, give them all.
 */
final class LeverageAdjoint {
    static final int CONSTANTS = 3 * LocalVolatility.NODES;

    /** Of l. That of g moves y by about as much. */
    private static final double BUMP = 0.002;

    private final LocalVolatility.Band[] bands;
    private final Step[] steps;

    private record Step(double[] constants, VarianceTerms linear, VarianceTerms quadratic, double reference) {}

    LeverageAdjoint(Asset asset, double[] times) {
        VarianceLaw law = asset.varianceLaw();
        bands = new LocalVolatility.Band[times.length - 1];
        Arrays.setAll(
                bands, step -> requireNonNull(law.local()).band(times[step] + VarianceStep.length(times, step) / 2));
        VarianceStep.Nodes[] nodes = nodes(law, times);
        steps = new Step[bands.length];
        Arrays.setAll(steps, step -> {
            double length = VarianceStep.length(times, step);
            double drift = asset.quantoDrift(times[step], times[step + 1]);
            double reference = nodes[step].reference();
            return new Step(
                    flat(nodes[step]),
                    VarianceStep.terms(law, length, drift, nodes[step].tabulated(bands[step], BUMP, 0)),
                    VarianceStep.terms(
                            law, length, drift, nodes[step].tabulated(bands[step], 0, BUMP / Math.sqrt(reference))),
                    reference);
        });
    }

    /** By step, on the base's nodes. */
    double[][] constants(VarianceLaw shifted, double[] times) {
        return Stream.of(nodes(shifted, times)).map(LeverageAdjoint::flat).toArray(double[][]::new);
    }

    private VarianceStep.Nodes[] nodes(VarianceLaw law, double[] times) {
        VarianceStep.Nodes[] nodes = new VarianceStep.Nodes[bands.length];
        for (int step = 0; step < nodes.length; ) {
            LocalVolatility.Band own = bands[step];
            LocalVolatility.Band band = LocalVolatility.Band.of(
                    requireNonNull(law.local()).surface(),
                    own.spacing(),
                    times[step] + VarianceStep.length(times, step) / 2);
            double[] positions = VarianceStep.positions(law, band);
            for (; step < nodes.length && bands[step].equals(own); step++) {
                nodes[step] =
                        VarianceStep.Nodes.of(law, band, positions, times[step], VarianceStep.length(times, step));
            }
        }
        return nodes;
    }

    private static double[] flat(VarianceStep.Nodes nodes) {
        double[][] columns = {nodes.linear(), nodes.quadratic(), nodes.excess()};
        return IntStream.range(0, CONSTANTS)
                .mapToDouble(i -> columns[i % 3][i / 3])
                .toArray();
    }

    /** One thread's rows. */
    final class Backward {
        private final Kernels k;
        private final float[] inLinear = Rows.row();
        private final float[] inQuadratic = Rows.row();
        private final float[] variance = Rows.row();
        private final float[] unused = Rows.row();

        Backward(Kernels kernels) {
            k = kernels;
        }

        /** Takes the adjoint of y back over a step that went from {@code y} and {@code v} to {@code next}, and adds to the first {@code sums}. */
        void back(int step, float[] y, float[] v, float[][] shocks, float[] next, float[] adjoint, double[] sums) {
            Step own = steps[step];
            slope(inLinear, own.linear(), BUMP, y, v, shocks, next);
            slope(inQuadratic, own.quadratic(), BUMP / Math.sqrt(own.reference()), y, v, shocks, next);
            StepTable table = requireNonNull(own.linear().leverage()).table();
            VarianceTerms.Line integral = own.linear().integral();
            k.affine(variance, integral.slope() / own.reference(), v, integral.constant() / own.reference() - 1);
            k.clamp(variance, variance, -1, VarianceTerms.FAR);
            k.mul(variance, variance, inLinear);
            float[][] slopes = {inLinear, inQuadratic, variance};
            for (int lane = 0; lane < LANES; lane++) {
                double after = adjoint[lane];
                if (after != 0) {
                    double position = y[lane] * table.scale() + table.offset();
                    double held = Math.max(0, Math.min(LocalVolatility.NODES - 1.001, position));
                    double fraction = held - (int) held;
                    double rise = 0;
                    for (int column = 0, at = 3 * (int) held; column < 3; column++, at++) {
                        double slope = after * slopes[column][lane];
                        sums[at] += slope - fraction * slope;
                        sums[at + 3] += fraction * slope;
                        rise += slope * (own.constants()[at + 3] - own.constants()[at]);
                    }
                    adjoint[lane] = (float) (held == position ? after + table.scale() * rise : after);
                }
            }
        }

        private void slope(
                float[] out, VarianceTerms raised, double bump, float[] y, float[] v, float[][] shocks, float[] next) {
            Rows.copy(out, y);
            Rows.copy(variance, v);
            k.varianceStep(out, variance, unused, shocks, raised);
            k.combine(out, 1, out, -1, next);
            k.affine(out, 1 / bump, out, 0);
        }
    }
}
