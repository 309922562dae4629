package backstep.process;

import backstep.market.Correlations;
import backstep.market.Factor;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Shift;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * A positive semi-definite correlation matrix, with its lower factor.
 *
 * @param factor layer weights: a row for each asset, with a zero bias at its end
 * @param repairedFrom the smallest eigenvalue of the quotes where they had to be repaired, else zero
 */
public record Correlation(double[][] matrix, float[][] factor, boolean mayRepair, double repairedFrom)
        implements Serializable {
    private static final double ZERO_PIVOT = 1e-10;
    private static final double ZERO_EIGENVALUE = 1e-8;

    public static Correlation among(List<Factor> factors, Market market, boolean mayRepair) {
        return among(factors, List.of(), market, mayRepair);
    }

    /** With the short rates of some currencies after the factors. */
    public static Correlation among(List<Factor> factors, List<String> rates, Market market, boolean mayRepair) {
        Correlations quotes = new Correlations(market);
        List<Factor> all =
                Stream.concat(factors.stream(), rates.stream().map(Factor::of)).toList();
        double[][] matrix = new double[all.size()][all.size()];
        for (int i = 0; i < matrix.length; i++) {
            matrix[i][i] = 1;
            for (int j = 0; j < i; j++) {
                matrix[i][j] = i < factors.size()
                        ? quotes.between(all.get(j), all.get(i))
                        : quotes.withRate(all.get(j), all.get(i).name());
                matrix[j][i] = matrix[i][j];
            }
        }
        return of(matrix, mayRepair);
    }

    static Correlation of(double[][] quoted, boolean mayRepair) {
        double[][] lower = cholesky(quoted);
        if (IntStream.range(0, quoted.length).allMatch(i -> lower[i][i] > 0)) {
            return new Correlation(quoted, weights(lower), mayRepair, 0);
        }
        EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(quoted.length, true, true);
        if (!eigen.decompose(new DMatrixRMaj(quoted))) {
            throw new Refusal("underlyings", "the eigenvalues of the correlation matrix did not converge");
        }
        double smallest = IntStream.range(0, quoted.length)
                .mapToDouble(i -> eigen.getEigenvalue(i).real)
                .min()
                .orElseThrow();
        if (smallest >= -ZERO_EIGENVALUE) {
            return new Correlation(quoted, weights(lower), mayRepair, 0);
        }
        if (!mayRepair) {
            throw new Refusal(
                    "underlyings",
                    "the correlation matrix is not positive semi-definite: its smallest eigenvalue is "
                            + Words.number(smallest, 4) + " (model.repair-correlation would repair it)");
        }
        double[][] repaired = withoutNegativeEigenvalues(eigen);
        return new Correlation(repaired, weights(cholesky(repaired)), true, smallest);
    }

    /** Among its first so many names. */
    Correlation leading(int count) {
        double[][] part = Stream.of(matrix)
                .limit(count)
                .map(row -> Arrays.copyOf(row, count))
                .toArray(double[][]::new);
        return new Correlation(part, weights(cholesky(part)), mayRepair, repairedFrom);
    }

    static double shifted(double value, Factor first, Factor second, Shift shift) {
        int sign = first.correlationSign(second, shift);
        double shifted = sign == 0 ? value : sign * shift.apply(sign * value);
        if (Math.abs(shifted) > 1 + 1e-12) {
            throw new Refusal("the shift takes the correlation of " + Words.quote(first.name()) + " and "
                    + Words.quote(second.name()) + " to " + Words.number(shifted));
        }
        return shifted;
    }

    /** The mean over the pairs, or zero for one asset. */
    public double mean() {
        int n = matrix.length;
        return n <= 1
                ? 0
                : (Arrays.stream(matrix).flatMapToDouble(Arrays::stream).sum() - n) / (n * (n - 1.0));
    }

    /** The largest size of any pair's correlation. */
    public double strongest() {
        return IntStream.range(0, matrix.length)
                .boxed()
                .flatMapToDouble(i -> Arrays.stream(matrix[i], 0, i))
                .map(Math::abs)
                .max()
                .orElse(0);
    }

    /** The matrix times a vector. */
    public double[] times(double[] vector) {
        double[] product = new double[vector.length];
        for (int i = 0; i < vector.length; i++) {
            for (int j = 0; j < vector.length; j++) {
                product[i] += matrix[i][j] * vector[j];
            }
        }
        return product;
    }

    /** An asset that the earlier ones explain wholly gets a zero column, which library factorisations refuse. */
    private static double[][] cholesky(double[][] matrix) {
        double[][] lower = new double[matrix.length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j <= i; j++) {
                double rest = matrix[i][j];
                for (int k = 0; k < j; k++) {
                    rest -= lower[i][k] * lower[j][k];
                }
                if (i == j) {
                    lower[i][i] = rest > ZERO_PIVOT ? Math.sqrt(rest) : 0;
                } else {
                    lower[i][j] = lower[j][j] > 0 ? rest / lower[j][j] : 0;
                }
            }
        }
        return lower;
    }

    private static float[][] weights(double[][] lower) {
        float[][] weights = new float[lower.length][lower.length + 1];
        for (int i = 0; i < lower.length; i++) {
            double length = Math.sqrt(Arrays.stream(lower[i]).map(x -> x * x).sum());
            for (int j = 0; j <= i; j++) {
                weights[i][j] = (float) (lower[i][j] / length);
            }
        }
        return weights;
    }

    /** Drops the negative part of the spectrum, and scales the diagonal back to 1. */
    private static double[][] withoutNegativeEigenvalues(EigenDecomposition_F64<DMatrixRMaj> eigen) {
        int n = eigen.getNumberOfEigenvalues();
        double[][] clipped = new double[n][n];
        for (int k = 0; k < n; k++) {
            double value = Math.max(eigen.getEigenvalue(k).real, 0);
            double[] vector = eigen.getEigenVector(k).data;
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    clipped[i][j] += value * vector[i] * vector[j];
                }
            }
        }
        double[][] scaled = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                scaled[i][j] = clipped[i][j] / Math.sqrt(clipped[i][i] * clipped[j][j]);
            }
        }
        return scaled;
    }

    /** Whether a shift moves the correlation of any two of these. */
    static boolean moves(List<Factor> factors, Shift shift) {
        return shift.kind() == Kind.CORRELATION
                && IntStream.range(0, factors.size())
                        .anyMatch(i -> IntStream.range(0, i)
                                .anyMatch(j -> factors.get(i).correlationSign(factors.get(j), shift) != 0));
    }

    /** After a shift, given the factors that it is among. */
    Correlation shifted(List<Factor> factors, Shift shift) {
        double[][] moved = new double[factors.size()][factors.size()];
        for (int i = 0; i < moved.length; i++) {
            for (int j = 0; j < moved.length; j++) {
                moved[i][j] = i == j ? 1 : shifted(matrix[i][j], factors.get(i), factors.get(j), shift);
            }
        }
        return of(moved, mayRepair);
    }
}
