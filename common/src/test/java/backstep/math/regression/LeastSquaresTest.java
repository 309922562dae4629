package backstep.math.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.math.kernel.Gram;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LeastSquaresTest {
    /** Fits 2 + 3x on x from 0 to 1, and returns the greatest miss. */
    private static double miss(List<DoubleUnaryOperator> terms) {
        int size = terms.size();
        double[] packed = new double[Gram.packedLength(size + 1)];
        double[] points =
                IntStream.rangeClosed(0, 50).mapToDouble(i -> i / 50.0).toArray();
        for (double x : points) {
            double[] row = DoubleStream.concat(
                            terms.stream().mapToDouble(term -> term.applyAsDouble(x)), DoubleStream.of(2 + 3 * x))
                    .toArray();
            for (int i = 0, at = 0; i <= size; i++) {
                for (int j = 0; j <= i; j++) {
                    packed[at++] += row[i] * row[j];
                }
            }
        }
        double[] fitted = LeastSquares.solve(packed, size, size);
        return Arrays.stream(points)
                .map(x -> Math.abs(IntStream.range(0, size)
                                .mapToDouble(i -> fitted[i] * terms.get(i).applyAsDouble(x))
                                .sum()
                        - 2
                        - 3 * x))
                .max()
                .orElseThrow();
    }

    @Test
    void columnsOfAnyScaleAreFitted() {
        assertThat(miss(List.of(x -> 1, x -> 1e-9 * x, x -> 1e9 * x * x))).isLessThan(1e-10);
    }

    @Test
    void constantZeroAndCollinearColumnsAreLeftOut() {
        assertThat(miss(List.of(x -> 1, x -> 7, x -> 0, x -> x, x -> x, x -> 1 - 2 * x)))
                .isLessThan(1e-10);
    }

    @Test
    void aRankOfOneFitsTheMean() {
        // Two points, (0, 2) and (1, 4), on the terms 1 and x.
        assertThat(LeastSquares.solve(new double[] {2, 1, 1, 6, 4, 20}, 2, 1))
                .containsExactly(new double[] {3, 0}, within(1e-12));
    }
}
