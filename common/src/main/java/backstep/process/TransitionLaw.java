package backstep.process;

import backstep.market.Time;
import backstep.market.surface.Surface;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The law of y at the end of a long step under local volatility, from each node of a grid. Kolmogorov's backward equation is solved
 * for the chance of ending below each of a row of thresholds, on a compact stencil of the fourth order and by Crank and Nicolson's
 * method. A threshold stands half way between two nodes, after every second one.
 */
final class TransitionLaw {
    final double[] nodes;
    final double[] thresholds;

    /** By node, then threshold. */
    final double[][] below;

    /** By node: the variance that y is expected to gather. */
    final double[] variances;

    /** The nodes to each side within which a chance is other than 0 or 1. */
    private final int reach;

    private final double[][] changes;

    /** By node, for the neighbours below and above: the weights of y's generator, which keep exp(y) a martingale. */
    private final double[][] slopes;

    /** Likewise, with the node itself between them: what averages the time derivative to the fourth order. */
    private final double[][] masses;

    /** {@code level} gives y at a position among so many nodes. */
    TransitionLaw(DoubleUnaryOperator level, int count, int reach) {
        this.reach = reach;
        nodes = IntStream.range(0, count).mapToDouble(level::applyAsDouble).toArray();
        thresholds = IntStream.range(0, count / 2)
                .mapToDouble(i -> level.applyAsDouble(2 * i + 0.5))
                .toArray();
        below = new double[count][thresholds.length];
        changes = new double[count][thresholds.length];
        variances = new double[count];
        slopes = new double[count][];
        masses = new double[count][];
        for (int node = 0; node < count; node++) {
            Arrays.fill(below[node], Math.min((node + 1) / 2, thresholds.length), thresholds.length, 1);
            // A jump that is sampled on nodes is too sharp by the variance of a cell.
            if (node / 2 < thresholds.length) {
                below[node][node / 2] = node % 2 == 0 ? 23 / 24.0 : 1 / 24.0;
            }
            if (node > 0 && node + 1 < count) {
                stencil(node, nodes[node] - nodes[node - 1], nodes[node + 1] - nodes[node]);
            }
        }
    }

    /** It is exact for constants, for exp(y), and for y up to its third power. */
    private void stencil(int node, double down, double up) {
        double a = -1 / FastMath.expm1(-down);
        double b = 1 / FastMath.expm1(up);
        double zeroth = a * down - b * up;
        double first = zeroth - (a * down * down + b * up * up) / 2;
        double second = 2 * first + (a * down * down * down - b * up * up * up) / 3;
        double lower = (second - first * up) / (down * (down + up));
        double upper = (second + first * down) / (up * (down + up));
        slopes[node] = new double[] {a, b};
        masses[node] = new double[] {lower, zeroth - lower - upper, upper};
    }

    /** Goes back from one time to an earlier one. Its steps, about so many, are shortest where the chances are still sharp. */
    void solve(Surface surface, double from, double to, int steps) {
        double[] ends = DoubleStream.concat(
                        DoubleStream.of(from, to),
                        surface.expiries().filter(time -> time > from + Time.SAME && time < to - Time.SAME))
                .sorted()
                .toArray();
        double[] inertia = new double[nodes.length];
        for (int piece = ends.length - 2; piece >= 0; piece--) {
            double middle = (ends[piece] + ends[piece + 1]) / 2;
            Surface.Section[] sections = Arrays.stream(nodes)
                    .mapToObj(y -> surface.section(y, middle))
                    .toArray(Surface.Section[]::new);
            double start = clock((to - ends[piece + 1]) / (to - from));
            double span = clock((to - ends[piece]) / (to - from)) - start;
            int parts = (int) Math.ceil(steps * span);
            double late = ends[piece + 1];
            for (int part = 1; part <= parts; part++) {
                double early = to - (to - from) * share(start + span * part / parts);
                for (int node = 0; node < nodes.length; node++) {
                    inertia[node] = 2 / (sections[node].localVariance((early + late) / 2) * (late - early));
                }
                advance(inertia);
                late = early;
            }
        }
    }

    /** The share of the time that lies behind a reading of the clock on which steps are even. */
    private static double share(double reading) {
        return reading * (0.2 + 0.8 * reading);
    }

    private static double clock(double share) {
        return (Math.sqrt(0.04 + 3.2 * share) - 0.2) / 1.6;
    }

    /** {@code inertia} is, by node, 2 over the step's variance. The expected variance has a source of 2, and keeps its own at the edges. */
    private void advance(double[] inertia) {
        int last = nodes.length - 1;
        double[] ratios = new double[nodes.length];
        double[] gained = new double[nodes.length];
        gained[0] = 2 / inertia[0];
        gained[last] = 2 / inertia[last];
        for (int i = 1; i < last; i++) {
            double a = slopes[i][0];
            double b = slopes[i][1];
            double lower = masses[i][0] * inertia[i - 1] - a / 2;
            double pivot = 1 / (masses[i][1] * inertia[i] + (a + b) / 2 - lower * ratios[i - 1]);
            ratios[i] = (masses[i][2] * inertia[i + 1] - b / 2) * pivot;
            double source = 2 * (masses[i][0] + masses[i][1] + masses[i][2]);
            gained[i] = (source
                            + a * (variances[i - 1] - variances[i])
                            + b * (variances[i + 1] - variances[i])
                            - lower * gained[i - 1])
                    * pivot;
            eliminate(i, a * pivot, b * pivot, lower * pivot);
        }
        for (int i = last - 1; i > 0; i--) {
            gained[i] -= ratios[i] * gained[i + 1];
            substitute(i, ratios[i]);
        }
        for (int i = 0; i <= last; i++) {
            variances[i] += gained[i];
        }
    }

    private void eliminate(int node, double a, double b, double lower) {
        double[] out = changes[node];
        double[] earlier = changes[node - 1];
        double[] down = below[node - 1];
        double[] own = below[node];
        double[] up = below[node + 1];
        for (int i = first(node), end = end(node); i < end; i++) {
            out[i] = a * (down[i] - own[i]) + b * (up[i] - own[i]) - lower * earlier[i];
        }
    }

    private void substitute(int node, double ratio) {
        double[] out = changes[node];
        double[] later = changes[node + 1];
        double[] own = below[node];
        for (int i = first(node), end = end(node); i < end; i++) {
            out[i] -= ratio * later[i];
            own[i] += out[i];
        }
    }

    /** Of the thresholds that are within a node's reach. */
    int first(int node) {
        return Math.max(node - reach, 0) / 2;
    }

    int end(int node) {
        return Math.min((node + reach) / 2, thresholds.length);
    }
}
