package backstep.math.regression;

import backstep.math.kernel.Gram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Solves normal equations by Cholesky's method with pivoting, on columns scaled to unit length. That reveals the rank:
 * a constant, repeated or collinear term gets a coefficient of zero, and the rest are fitted without it.
 */
public final class LeastSquares {
    /** Terms are floats, so a column with less than this share of its square left over holds only rounding. */
    private static final double NEGLIGIBLE = 1e-10;

    private final double[] packed;
    private final int terms;
    private final double[] scales;
    /** The factor's columns so far, each indexed by term, with the target last. */
    private final List<double[]> columns = new ArrayList<>();

    private final List<Integer> pivots = new ArrayList<>();

    private LeastSquares(double[] packed, int terms) {
        this.packed = packed;
        this.terms = terms;
        scales = new double[terms + 1];
        Arrays.setAll(scales, i -> i == terms ? 1 : entry(i, i) > 0 ? 1 / Math.sqrt(entry(i, i)) : 0);
    }

    /**
     * The coefficients of the terms.
     *
     * @param packed the lower triangle of the Gram matrix of the terms and then the target, row after row
     * @param maxRank the most terms to use; the first term is taken first
     */
    public static double[] solve(double[] packed, int terms, int maxRank) {
        LeastSquares equations = new LeastSquares(packed, terms);
        equations.factorise(Math.min(maxRank, terms));
        return equations.substitute();
    }

    /** The sum of the squared residuals of a solution. */
    public static double unexplained(double[] packed, double[] coefficients) {
        int targetRow = Gram.packedLength(coefficients.length);
        double explained = IntStream.range(0, coefficients.length)
                .mapToDouble(i -> coefficients[i] * packed[targetRow + i])
                .sum();
        return Math.max(packed[targetRow + coefficients.length] - explained, 0);
    }

    private void factorise(int maxRank) {
        double[] left = new double[terms];
        Arrays.setAll(left, i -> scales[i] > 0 ? 1 : 0);
        while (pivots.size() < maxRank) {
            int pivot = 0;
            for (int i = 1; i < terms; i++) {
                pivot = left[i] > left[pivot] ? i : pivot;
            }
            if (left[pivot] < NEGLIGIBLE) {
                return;
            }
            double[] column = column(pivot, Math.sqrt(left[pivot]));
            for (int i = 0; i < terms; i++) {
                left[i] -= column[i] * column[i];
            }
            left[pivot] = 0;
            columns.add(column);
            pivots.add(pivot);
        }
    }

    private double[] column(int pivot, double root) {
        double[] column = new double[terms + 1];
        Arrays.setAll(column, i -> entry(i, pivot) * scales[i] * scales[pivot]);
        for (double[] earlier : columns) {
            subtract(column, earlier[pivot], earlier);
        }
        Arrays.setAll(column, i -> column[i] / root);
        return column;
    }

    private static void subtract(double[] from, double multiple, double[] other) {
        for (int i = 0; i < from.length; i++) {
            from[i] -= multiple * other[i];
        }
    }

    private double[] substitute() {
        double[] coefficients = new double[terms];
        for (int k = pivots.size() - 1; k >= 0; k--) {
            double[] column = columns.get(k);
            double rest = column[terms];
            for (int later : pivots.subList(k + 1, pivots.size())) {
                rest -= column[later] * coefficients[later];
            }
            coefficients[pivots.get(k)] = rest / column[pivots.get(k)];
        }
        Arrays.setAll(coefficients, i -> coefficients[i] * scales[i]);
        return coefficients;
    }

    private double entry(int i, int j) {
        return packed[Gram.packedLength(Math.max(i, j)) + Math.min(i, j)];
    }
}
