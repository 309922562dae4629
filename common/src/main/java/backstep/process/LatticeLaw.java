package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.market.surface.Surface;
import static backstep.math.kernel.Rows.LANES;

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

    private static final double[] LAGRANGE = {-1 / 120.0, 1 / 24.0, -1 / 12.0, 1 / 12.0, -1 / 24.0, 1 / 120.0};
    private static final double[] NORMAL = normalWeights();

    /** Of a cell, where a law is read off a surface. */
private static final int PARTS = 8;

private final double scale;
    private final int centre;
    private final double[] nodes;
    private double[] weights;

    /** All at zero, with room for the deviations to a nearest and a furthest expiry. */
    LatticeLaw(double nearest, double furthest) {
        scale = nearest / 2;
        centre = (int) (FastMath.asinh(16 * furthest / scale) / SPACING) + 3;
        nodes = new double[centre + (int) (FastMath.asinh(7 * furthest / scale) / SPACING) + 4];
        Arrays.setAll(nodes, this::level);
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
  int[] held = IntStream.range(0, nodes.length).filter(node -> Math.abs(weights[node]) > 1e-9).toArray();
  double[] next = new double[nodes.length];
  for (int first = 0; first < held.length; first += LANES / points) {
    int lanes = Math.min(LANES, (held.length - first) * points);
    for (int lane = 0; lane < lanes; lane++) { state[0][lane] = (float) nodes[held[first + lane / points]]; }
    step.take(k, state, normals);
    for (int lane = 0; lane < lanes; lane++) { double weight = weights[held[first + lane / points]] * chances[lane]; if (Math.abs(weight) > 1e-11) { share(next, state[0][lane], weight); } }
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

private double level(double position) { return scale * FastMath.sinh((position - centre) * SPACING); }

/** A payoff's mean under this law, less its mean under another on the same lattice. */
    double meanLess(LatticeLaw other, DoubleUnaryOperator payoff) {
        double sum = 0;
        for (int node = 0; node < nodes.length; node++) {
            sum += (weights[node] - other.weights[node]) * payoff.applyAsDouble(nodes[node]);
        }
        return sum;
    }

    private void share(double[] to, double y, double weight) {
        double position = centre + FastMath.asinh(y / scale) / SPACING;
        position = position < 2 ? 2 : position > nodes.length - 4 ? nodes.length - 4 : position;
        int first = (int) position - 2;
        double t = position - first;
        double low = t * (t - 1);
        double middle = (t - 2) * (t - 3);
        double high = (t - 4) * (t - 5);
        to[first] += weight * LAGRANGE[0] * (t - 1) * middle * high;
        to[first + 1] += weight * LAGRANGE[1] * t * middle * high;
        to[first + 2] += weight * LAGRANGE[2] * low * (t - 3) * high;
        to[first + 3] += weight * LAGRANGE[3] * low * (t - 2) * high;
        to[first + 4] += weight * LAGRANGE[4] * low * middle * (t - 5);
        to[first + 5] += weight * LAGRANGE[5] * low * middle * (t - 4);
    }

    private static double[] normalWeights() {
        double[] bell = IntStream.rangeClosed(-STRIDES, STRIDES)
                .mapToDouble(i -> FastMath.exp(-i * i * STRIDE * STRIDE / 2))
                .toArray();
        double total = Arrays.stream(bell).sum();
        return Arrays.stream(bell).map(weight -> weight / total).toArray();
    }
}
