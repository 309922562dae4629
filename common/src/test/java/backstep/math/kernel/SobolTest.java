package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SobolTest {
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** The first so many blocks of a dimension, as the cell that each point falls in among so many. */
    private static int[] cells(int dimension, int blocks, long seed, int bits) {
        Sobol points = Sobol.dimension(dimension);
        return IntStream.range(0, blocks * LANES)
                .map(i -> Sobol.scramble(points.lanes[i % LANES] ^ points.blockStart(i / LANES), seed)
                        >>> (Integer.SIZE - bits))
                .toArray();
    }

    @Property(tries = 30, seed = "1")
    void everyDimensionPutsOnePointInEachCell(
            @ForAll @IntRange(max = Sobol.DIMENSIONS - 1) int dimension, @ForAll long seed) {
        assertThat(Arrays.stream(cells(dimension, 8, seed, 11)).distinct().count())
                .isEqualTo(2048);
    }

    @Property(tries = 30, seed = "2")
    void theFirstTwoDimensionsPutOnePointInEachBox(
            @ForAll @IntRange(min = 1, max = 9) int bits, @ForAll long first, @ForAll long second) {
        int[] across = cells(0, 4, first, bits);
        int[] up = cells(1, 4, second, 10 - bits);
        assertThat(IntStream.range(0, 1024)
                        .map(i -> up[i] << bits | across[i])
                        .distinct()
                        .count())
                .isEqualTo(1024);
    }

    @Test
    void onePointIsAStandardNormalOverScramblings() {
        Kernels k = Engine.VECTOR.kernels();
        RandomKey key = RandomKey.of(1, "a", "b");
        float[] row = Rows.row();
        int count = 40_000;
        double[] uniforms = new double[count];
        for (int i = 0; i < count; i++) {
            k.sobolNormals(row, Sobol.dimension(3), 0, key.bits(i, 0, 0));
            uniforms[i] = NORMAL.cumulativeProbability(row[0]);
        }
        Arrays.sort(uniforms);
        // Kolmogorov's statistic passes 1.95 once in a thousand samples.
        assertThat(IntStream.range(0, count)
                        .mapToDouble(i -> Math.abs(uniforms[i] - (i + 0.5) / count))
                        .max()
                        .orElseThrow())
                .isLessThan(1.95 / Math.sqrt(count));
    }

    @ParameterizedTest
    @ValueSource(doubles = {3e-8, 1e-5, 0.0016, 0.0018, 0.1, 0.49, 0.51, 0.8, 0.9999, 0.99999997})
    void quantilesAreAccurate(double probability) {
        long word = (long) (probability * 0x1p32);
        double exact = NORMAL.inverseCumulativeProbability((word + 0.5) * 0x1p-32);
        double grain = 0x1p-32 / NORMAL.density(exact);
        assertThat((double) ScalarFunctions.inverseNormal((int) word)).isCloseTo(exact, within(2e-6 + grain));
    }

    @Test
    void thePoolHasTheMomentsOfTheNormalUpToTheSeventh() {
        double[] moments = new double[8];
        float[] row = Rows.row();
        for (long start = 0; start < 128; start++) {
            NormalPool.fill(row, start << (Long.SIZE - 7));
            for (float z : row) {
                Arrays.setAll(moments, power -> moments[power] + Math.pow(z, power) / (128 * LANES));
            }
        }
        assertThat(moments).containsExactly(new double[] {1, 0, 1, 0, 3, 0, 15, 0}, within(1e-6));
    }
}
