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

    private final Nodes nodes;

    private final float[] moves;

    /**
     * Where a table's entries stand. Positions are p = u / (1 + u^2)^(1/4), with u = (y - centre) / scale. They spread out as a wing's volatility grows.
     *
     * @param first the first start's position, with {@code spacing} from there to the next. The law has a node between each two starts too.
     * @param reach the law's nodes beyond the starts, on each side
     * @param width the normal's values for each start
     * @param parts the time steps of the law's equation
     * @param spread whether paths come from more than one start
     */
    private record Nodes(
            double centre,
            double scale,
            double first,
            double spacing,
            int starts,
            int reach,
            int width,
            int parts,
            boolean spread) {
        /** With so many times the usual number. */
        static Nodes of(Surface surface, double from, double to, double fineness) {
            double deviation = Math.sqrt(surface.totalVariance(0, to));
            DoubleUnaryOperator inStep =
                    y -> Math.sqrt(Math.max(surface.totalVariance(y, to) - surface.totalVariance(y, from), 0));
            double centre = inStep.applyAsDouble(-deviation) > inStep.applyAsDouble(deviation) ? deviation / 2 : 0;
            double scale = 1.5 * deviation;
            double own = Math.max(
                    Math.min(inStep.applyAsDouble(0), inStep.applyAsDouble(deviation)),
                    deviation * Math.sqrt(1 - from / to) / 2);
            double spacing = 2 * Math.min(own / IN_STEP, deviation / IN_ALL) / scale / fineness;
            double lowest = -Math.max(from == 0 ? 0 : surface.reach(-1, from, NEGLIGIBLE), 3 * deviation);
            double highest = Math.max(from == 0 ? 0 : surface.reach(1, from, NEGLIGIBLE), 2.5 * deviation);
            double origin = position(-centre / scale);
            int under = (int) ((origin - position((lowest - centre) / scale)) / spacing) + 1;
            return new Nodes(
                    centre,
                    scale,
                    origin - under * spacing,
                    spacing,
                    under + (int) ((position((highest - centre) / scale) - origin) / spacing) + 2,
                    2 * (int) Math.ceil(REACH * Math.max(own, inStep.applyAsDouble(0)) / scale / spacing),
                    1 + 2 * (int) (fineness * (from < to / 2 ? 64 : 32)),
                    (int) (fineness * (8 + 20 * (1 - from / to))),
                    from > 0);
        }

        private static double position(double u) {
            return u / Math.sqrt(Math.sqrt(1 + u * u));
        }

        /** y, at a position among the law's nodes. */
        double level(double node) {
            double p = first + (node - reach) * spacing / 2;
            return centre + scale * p * Math.sqrt((p * p + Math.sqrt(p * p * p * p + 4)) / 2);
        }
    }

    LongStep(Surface surface, double from, double to, double fineness) {
        this(Nodes.of(surface, from, to, fineness), surface, from, to);
    }

    private LongStep(Nodes nodes, Surface surface, double from, double to) {
        this.nodes = nodes;
        TransitionLaw law = new TransitionLaw(nodes::level, 2 * (nodes.starts + nodes.reach), nodes.reach);
        law.solve(surface, from, to, nodes.parts);
        moves = tabulate(law);
    }

    /** After a small change, on the same nodes. */
    LongStep moved(Surface other, double from, double to) {
        return new LongStep(nodes, other, from, to);
    }

    /** A line between two nodes lies above a convex function on average, so the nodes are lowered by that much, unless all paths start on one. */
    private float[] tabulate(TransitionLaw law) {
        int starts = nodes.starts;
        int width = nodes.width;
        Quantiles quantiles = new Quantiles(width - 1);
        double[][] rows = IntStream.range(0, starts)
                .mapToObj(i -> quantiles.of(law, nodes.reach + 2 * i))
                .toArray(double[][]::new);
        float[] table = new float[starts * width];
        for (int i = 0; i < starts; i++) {
            double[] own = rows[i];
            boolean inner = nodes.spread && i > 0 && i + 1 < starts;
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
        k.affine(across, 1 / nodes.scale, y, -nodes.centre / nodes.scale);
        k.mul(along, across, across);
        k.affine(along, 1, along, 1);
        k.sqrt(along, along);
        k.sqrt(along, along);
        k.div(across, across, along);
        k.affine(across, 1 / nodes.spacing, across, -nodes.first / nodes.spacing);
        k.clamp(across, across, 0, nodes.starts - 1.001);
        k.affine(along, (nodes.width - 1) / (2 * Quantiles.FURTHEST), shocks, (nodes.width - 1) / 2.0);
        k.clamp(along, along, 0, nodes.width - 1.001);
    }

    @Override
    public void take(Kernels k, float[][] state, float[][] shocks) {
        locate(k, state[0], shocks[0], state[1], state[2]);
        k.addBilinear(state[0], state[1], state[2], moves, nodes.width);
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
        k.affine(y, 1 / nodes.scale, y, -nodes.centre / nodes.scale);
        k.mul(y, y, y);
        k.affine(rows[2], 1, y, 1);
        k.affine(y, 0.5 / nodes.spacing / nodes.scale, y, 1 / nodes.spacing / nodes.scale);
        k.div(y, y, rows[2]);
        k.sqrt(rows[2], rows[2]);
        k.sqrt(rows[2], rows[2]);
        k.div(y, y, rows[2]);
        int width = nodes.width;
        float cells = (float) ((nodes.width - 1) / (2 * Quantiles.FURTHEST));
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
