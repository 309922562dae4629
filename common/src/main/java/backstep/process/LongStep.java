package backstep.process;

import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A step of any length under local volatility. The move of y is tabulated by its start and by a standard normal, as the quantile of
 * its {@link TransitionLaw}. So each asset's own law is exact, and only the dependence of several within the step is not. The table's
 * entries are its constants.
 */
final class LongStep implements Step {
    /** The law's nodes in a deviation: of the step, and at least of all the time up to its end. */
    private static final double IN_STEP = 3.5;

    private static final double IN_ALL = 12;

    /** In deviations of the step: how far a path may move. */
    private static final double REACH = 7;

    /** Of the forward: what an option beyond the table's starts is worth. */
    private static final double NEGLIGIBLE = 2e-6;

    private final Axis axis;

    /** The first start's position on the axis, and the gap between starts. */
    private final double first;

    private final double spacing;
    private final int starts;

    /** The normal's values for each start. */
    private final int width;

    private final float[] moves;

    /** Positions are p = u / (1 + u^2)^(1/4), with u = (y - centre) / scale. They spread out as a wing's volatility grows. */
    private record Axis(double centre, double scale) {
        double position(double y) {
            double u = (y - centre) / scale;
            return u / Math.sqrt(Math.sqrt(1 + u * u));
        }

        double level(double p) {
            double square = p * p;
            return centre + scale * p * Math.sqrt((square + Math.sqrt(square * square + 4)) / 2);
        }
    }

    /** The nodes are those that suit {@code spaced} between the two {@code nominal} times, with so many times the usual number. */
    LongStep(Surface surface, double from, double to, Surface spaced, double[] nominal, double fineness) {
        double start = nominal[0];
        double end = nominal[1];
        double deviation = Math.sqrt(spaced.totalVariance(0, end));
        DoubleUnaryOperator inStep =
                y -> Math.sqrt(Math.max(spaced.totalVariance(y, end) - spaced.totalVariance(y, start), 0));
        axis = new Axis(
                deviation * (inStep.applyAsDouble(-deviation) > inStep.applyAsDouble(deviation) ? 0.5 : 0),
                1.5 * deviation);
        double own = Math.max(
                Math.min(inStep.applyAsDouble(0), inStep.applyAsDouble(deviation)),
                deviation * Math.sqrt(1 - start / end) / 2);
        double gap = Math.min(own / IN_STEP, deviation / IN_ALL) / axis.scale() / fineness;
        int reach = 2 * (int) Math.ceil(REACH * Math.max(own, inStep.applyAsDouble(0)) / axis.scale() / gap / 2);
        spacing = 2 * gap;
        double origin = axis.position(0);
        int under = (int) ((origin
                                - axis.position(
                                        -Math.max(start == 0 ? 0 : spaced.reach(-1, start, NEGLIGIBLE), 3 * deviation)))
                        / spacing)
                + 1;
        starts = under
                + (int) ((axis.position(Math.max(start == 0 ? 0 : spaced.reach(1, start, NEGLIGIBLE), 2.5 * deviation))
                                - origin)
                        / spacing)
                + 2;
        first = origin - under * spacing;
        TransitionLaw law =
                new TransitionLaw(node -> axis.level(first + (node - reach) * gap), 2 * (starts + reach), reach);
        law.solve(surface, from, to, (int) (fineness * (8 + 20 * (1 - start / end))));
        width = 1 + 2 * (int) (fineness * (start < end / 2 ? 64 : 32));
        moves = tabulate(law, reach, start > 0);
    }

    /** A line between two nodes lies above a convex function on average, so the nodes are lowered by that much, unless all paths start on one. */
    private float[] tabulate(TransitionLaw law, int reach, boolean spread) {
        Quantiles quantiles = new Quantiles(width - 1);
        double[][] rows = IntStream.range(0, starts)
                .mapToObj(i -> quantiles.of(law, reach + 2 * i))
                .toArray(double[][]::new);
        float[] table = new float[starts * width];
        for (int i = 0; i < starts; i++) {
            double[] own = rows[i];
            boolean inner = spread && i > 0 && i + 1 < starts;
            double[] down = inner ? rows[i - 1] : own;
            double[] up = inner ? rows[i + 1] : own;
            for (int j = 0; j < width; j++) {
                double along = j > 0 && j + 1 < width ? own[j - 1] - 2 * own[j] + own[j + 1] : 0;
                table[i * width + j] = (float) (own[j] - (along + down[j] - 2 * own[j] + up[j]) / 12);
            }
        }
        return table;
    }

    /** Writes each lane's position among the starts and among the normal's values. */
    private void locate(Kernels k, float[] y, float[] shocks, float[] across, float[] along) {
        k.affine(across, 1 / axis.scale(), y, -axis.centre() / axis.scale());
        k.mul(along, across, across);
        k.affine(along, 1, along, 1);
        k.sqrt(along, along);
        k.sqrt(along, along);
        k.div(across, across, along);
        k.affine(across, 1 / spacing, across, -first / spacing);
        k.clamp(across, across, 0, starts - 1.001);
        k.affine(along, (width - 1) / (2 * Quantiles.FURTHEST), shocks, (width - 1) / 2.0);
        k.clamp(along, along, 0, width - 1.001);
    }

    @Override
    public void take(Kernels k, float[][] state, float[][] shocks) {
        locate(k, state[0], shocks[0], state[1], state[2]);
        k.addBilinear(state[0], state[1], state[2], moves, width);
    }

    @Override
    public double[] constants() {
        return Rows.widened(moves);
    }

    @Override
    public void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient) {
        float[] y = taken.state()[0];
        float[] shocks = taken.shocks()[0];
        float[][] rows = taken.rows();
        locate(k, y, shocks, rows[0], rows[1]);
        k.affine(y, 1 / axis.scale(), y, -axis.centre() / axis.scale());
        k.mul(y, y, y);
        k.affine(rows[2], 1, y, 1);
        k.affine(y, 0.5 / spacing / axis.scale(), y, 1 / spacing / axis.scale());
        k.div(y, y, rows[2]);
        k.sqrt(rows[2], rows[2]);
        k.sqrt(rows[2], rows[2]);
        k.div(y, y, rows[2]);
        float cells = (float) ((width - 1) / (2 * Quantiles.FURTHEST));
        for (int n = 0, count = Rows.nonZero(adjoint, taken.lanes()); n < count; n++) {
            int lane = taken.lanes()[n];
            int i = (int) rows[0][lane];
            int j = (int) rows[1][lane];
            float across = rows[0][lane] - i;
            float along = rows[1][lane] - j;
            int at = i * width + j;
            float far = adjoint[lane] * across;
            float near = adjoint[lane] - far;
            gradient[at] += near - near * along;
            gradient[at + 1] += near * along;
            gradient[at + width] += far - far * along;
            gradient[at + width + 1] += far * along;
            float rise = moves[at + 1] - moves[at];
            float twist = moves[at + width + 1] - moves[at + width] - rise;
            y[lane] = rows[0][lane] == 0 ? 1 : 1 + y[lane] * (moves[at + width] - moves[at] + along * twist);
            shocks[lane] = cells * (rise + across * twist);
        }
    }
}
