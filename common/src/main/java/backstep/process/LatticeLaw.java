package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The law of y as weights on a lattice that is fine near zero and coarse far from it. A step shares each outcome among
 * six nodes by Lagrange's weights, which keeps the means of smooth payoffs to the sixth order.
 */
final class LatticeLaw {
    private static final double SPACING = 0.08;

    /** The normal is integrated by the trapezoidal rule, which is all but exact for it, at these multiples of a stride. */
    private static final int STRIDES = 6;

    private static final double STRIDE = 0.9;
    private static final double GOLDEN_STRIDE = 1.382 * 2 * Quantiles.FURTHEST / 64;

    private static final double[] NORMAL = normalWeights();

    /** Of a cell, where a law is read off a surface. */
    private static final int PARTS = 8;

    private final double scale;
    private final int centre;
    private final double[] nodes;

    /** By the first of six nodes, then by each of them: 1 over the product of its distances from the others. */
    private final double[][] lagrange;

    private double[] weights;
    /** The first of the six nodes that took the latest share. */
    private int first;

    /** All at zero, with room for the deviations to a nearest and a furthest expiry. */
    LatticeLaw(double nearest, double furthest) {
        scale = nearest / 2;
        centre = (int) (FastMath.asinh(16 * furthest / scale) / SPACING) + 3;
        nodes = new double[centre + (int) (FastMath.asinh(7 * furthest / scale) / SPACING) + 4];
        Arrays.setAll(nodes, this::level);
        lagrange = new double[nodes.length - 5][6];
        for (int from = 0; from < lagrange.length; from++) {
            for (int i = 0; i < 6; i++) {
                lagrange[from][i] = 1;
                for (int j = 0; j < 6; j++) {
                    lagrange[from][i] /= i == j ? 1 : nodes[from + i] - nodes[from + j];
                }
            }
        }
        weights = new double[nodes.length];
        weights[centre] = 1;
    }

    void step(StepTable table) {
        double[] next = new double[nodes.length];
        for (int node = 0; node < nodes.length; node++) {
            if (Math.abs(weights[node]) > 1e-12) {
                double b = table.linear((float) nodes[node]);
                double c = table.quadratic((float) nodes[node]);
                double mean = nodes[node] + FastMath.log(1 - 2 * c) / 2 - b * b / (2 - 4 * c);
                for (int i = 0; i < NORMAL.length; i++) {
                    double z = (i - STRIDES) * STRIDE;
                    share(next, mean + (b + c * z) * z, weights[node] * NORMAL[i]);
                }
            }
        }
        weights = next;
    }

    /** A long step is linear between its own values of the normal, so the points here are spaced in the golden ratio to those. */
    void step(LongStep step, Kernels k) {
        int points = LANES / 4;
        float[][] state = Rows.matrix(3);
        float[][] normals = Rows.matrix(1);
        double[] chances = new double[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            double z = (lane % points - (points - 1) / 2.0) * GOLDEN_STRIDE;
            normals[0][lane] = (float) z;
            chances[lane] = FastMath.exp(-z * z / 2) * GOLDEN_STRIDE / Math.sqrt(2 * Math.PI);
        }
        int[] held = IntStream.range(0, nodes.length)
                .filter(node -> Math.abs(weights[node]) > 1e-9)
                .toArray();
        double[] next = new double[nodes.length];
        for (int row = 0; row < held.length; row += LANES / points) {
            int lanes = Math.min(LANES, (held.length - row) * points);
            for (int lane = 0; lane < lanes; lane++) {
                state[0][lane] = (float) nodes[held[row + lane / points]];
            }
            step.take(k, state, normals);
            for (int lane = 0; lane < lanes; lane++) {
                double weight = weights[held[row + lane / points]] * chances[lane];
                if (Math.abs(weight) > 1e-11) {
                    share(next, state[0][lane], weight);
                }
            }
        }
        weights = next;
    }

    /** Becomes the law that a surface's puts imply at a time. Its chance below each of some close strikes is a put's slope there. */
    LatticeLaw take(Surface surface, double time) {
        weights = new double[nodes.length];
        double reached = 0;
        for (int i = 0; i < PARTS * (nodes.length - 1); i++) {
            double y = level((i + 1.0) / PARTS);
            double below = surface.chanceBelow(y, time);
            share(weights, level((i + 0.5) / PARTS), below - reached);
            reached = below;
        }
        share(weights, nodes[nodes.length - 1], 1 - reached);
        return this;
    }

    private double level(double position) {
        return scale * FastMath.sinh((position - centre) * SPACING);
    }

    /** A payoff's mean under this law, less its mean under another on the same lattice. */
    double meanLess(LatticeLaw other, DoubleUnaryOperator payoff) {
        double sum = 0;
        for (int node = 0; node < nodes.length; node++) {
            sum += (weights[node] - other.weights[node]) * payoff.applyAsDouble(nodes[node]);
        }
        return sum;
    }

    private void share(double[] to, double outcome, double weight) {
        double y =
                outcome < nodes[2] ? nodes[2] : outcome > nodes[nodes.length - 3] ? nodes[nodes.length - 3] : outcome;
        while (y < nodes[first + 2]) {
            first--;
        }
        while (y > nodes[first + 3]) {
            first++;
        }
        double[] scales = lagrange[first];
        double low = (y - nodes[first]) * (y - nodes[first + 1]);
        double middle = (y - nodes[first + 2]) * (y - nodes[first + 3]);
        double high = (y - nodes[first + 4]) * (y - nodes[first + 5]);
        to[first] += weight * scales[0] * (y - nodes[first + 1]) * middle * high;
        to[first + 1] += weight * scales[1] * (y - nodes[first]) * middle * high;
        to[first + 2] += weight * scales[2] * low * (y - nodes[first + 3]) * high;
        to[first + 3] += weight * scales[3] * low * (y - nodes[first + 2]) * high;
        to[first + 4] += weight * scales[4] * low * middle * (y - nodes[first + 5]);
        to[first + 5] += weight * scales[5] * low * middle * (y - nodes[first + 4]);
    }

    private static double[] normalWeights() {
        double[] bell = IntStream.rangeClosed(-STRIDES, STRIDES)
                .mapToDouble(i -> FastMath.exp(-i * i * STRIDE * STRIDE / 2))
                .toArray();
        double total = Arrays.stream(bell).sum();
        return Arrays.stream(bell).map(weight -> weight / total).toArray();
    }
}
