package backstep.math.regression;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Normal equations in which each unknown meets only its neighbours, as a spline's coefficients do. */
public final class BandedEquations {
    private final int width;

    /** Entry (i, j) of the lower triangle is at lower[i][j - i + width]. */
    private final double[][] lower;

    /** By row: its first column that is not zero. */
    private final int[] first;

    private final double[] right;

    /** No term may join unknowns that are further apart than {@code width}. */
    public BandedEquations(int size, int width) {
        this.width = width;
        lower = new double[size][width + 1];
        first = IntStream.range(0, size).toArray();
        right = new double[size];
    }

    /** A linear function of a few of the unknowns, at different indices. */
    public record Form(int[] indices, double[] weights) {
        /** On consecutive unknowns. */
        public static Form from(int start, double... weights) {
            int[] indices = new int[weights.length];
            for (int i = 0; i < indices.length; i++) {
                indices[i] = start + i;
            }
            return new Form(indices, weights);
        }

        /** Less a form on other unknowns. */
        public Form minus(Form other) {
            int[] joined = Arrays.copyOf(indices, indices.length + other.indices.length);
            double[] signed = Arrays.copyOf(weights, joined.length);
            for (int i = 0; i < other.indices.length; i++) {
                joined[indices.length + i] = other.indices[i];
                signed[indices.length + i] = -other.weights[i];
            }
            return new Form(joined, signed);
        }

        public Form times(double multiple) {
            return new Form(
                    indices,
                    Arrays.stream(weights).map(weight -> weight * multiple).toArray());
        }

        public double of(double[] unknowns) {
            double sum = 0;
            for (int i = 0; i < indices.length; i++) {
                sum += weights[i] * unknowns[indices[i]];
            }
            return sum;
        }
    }

    /** The minimum, and the logarithm of the matrix's determinant. */
    public record Solution(double[] unknowns, double logDeterminant) {}

    /** Adds weight x (form - target)^2 to what is minimised. */
    public void add(Form form, double target, double weight) {
        int[] indices = form.indices();
        for (int a = 0; a < indices.length; a++) {
            int i = indices[a];
            double scaled = weight * form.weights()[a];
            right[i] += scaled * target;
            for (int b = 0; b < indices.length; b++) {
                if (indices[b] <= i) {
                    lower[i][indices[b] - i + width] += scaled * form.weights()[b];
                    first[i] = Math.min(first[i], indices[b]);
                }
            }
        }
    }

    /** Adds a multiple of other equations of the same shape. */
    public BandedEquations plus(double multiple, BandedEquations other) {
        for (int i = 0; i < right.length; i++) {
            for (int at = other.first[i] - i + width; at <= width; at++) {
                lower[i][at] += multiple * other.lower[i][at];
            }
            first[i] = Math.min(first[i], other.first[i]);
            right[i] += multiple * other.right[i];
        }
        return this;
    }

    /** The sum of the weighted squares of the forms, whatever their targets. */
    public double quadratic(double[] unknowns) {
        double sum = 0;
        for (int i = 0; i < right.length; i++) {
            double below = 0;
            for (int j = first[i]; j < i; j++) {
                below += lower[i][j - i + width] * unknowns[j];
            }
            sum += unknowns[i] * (2 * below + lower[i][width] * unknowns[i]);
        }
        return sum;
    }

    /** By Cholesky's method in place, so the equations are used up. */
    public Solution solve() {
        double logDeterminant = 0;
        double[] unknowns = right;
        for (int i = 0; i < unknowns.length; i++) {
            double[] row = lower[i];
            factorise(i);
            for (int j = first[i]; j < i; j++) {
                unknowns[i] -= row[j - i + width] * unknowns[j];
            }
            unknowns[i] /= row[width];
            logDeterminant += 2 * StrictMath.log(row[width]);
        }
        for (int i = unknowns.length - 1; i >= 0; i--) {
            unknowns[i] /= lower[i][width];
            for (int j = first[i]; j < i; j++) {
                unknowns[j] -= lower[i][j - i + width] * unknowns[i];
            }
        }
        return new Solution(unknowns, logDeterminant);
    }

    private void factorise(int i) {
        double[] row = lower[i];
        for (int j = first[i]; j <= i; j++) {
            int start = Math.max(first[i], first[j]);
            double entry = row[j - i + width];
            double rest = entry - dot(row, start - i + width, lower[j], start - j + width, j - start);
            // A pivot that rounding has used up belongs to a direction that nothing determines.
            row[j - i + width] = j < i ? rest / lower[j][width] : Math.sqrt(Math.max(rest, 1e-15 * entry));
        }
    }

    private static double dot(double[] x, int fromX, double[] y, int fromY, int count) {
        double even = 0;
        double odd = count % 2 == 0 ? 0 : x[fromX + count - 1] * y[fromY + count - 1];
        for (int i = 0; i + 1 < count; i += 2) {
            even += x[fromX + i] * y[fromY + i];
            odd += x[fromX + i + 1] * y[fromY + i + 1];
        }
        return even + odd;
    }
}
