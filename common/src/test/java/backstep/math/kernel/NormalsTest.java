package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Black;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NormalsTest {
    private static final RandomKey KEY = RandomKey.of(0, "trade", "test");
    private static final int ROWS = 40_000;
    private static final double COUNT = (double) ROWS * LANES;

    private final Kernels k = Engine.VECTOR.kernels();

    /** The known answer of Random123 for Threefry-4x32 with 20 rounds, on a zero key and counter. */
    @Test
    void theCipherIsThreefry() {
        int[] words = new int[4];
        new RandomKey(0, 0, 0, 0).encrypt(words, 5);
        assertThat(words).containsExactly(0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8);
    }

    @Test
    void momentsAndTailsAreNormal() {
        double[] powers = new double[5];
        double[] levels = {0.5, 1, 2, 3, 4, 4.5};
        long[][] beyond = new long[levels.length][2];
        float[] row = Rows.row();
        for (int block = 0; block < ROWS; block++) {
            k.normals(row, KEY, block, 0, 0);
            for (double x : row) {
                powers[1] += x;
                powers[2] += x * x;
                powers[3] += x * x * x;
                powers[4] += x * x * x * x;
                for (int i = 0; i < levels.length && Math.abs(x) > levels[i]; i++) {
                    beyond[i][x > 0 ? 1 : 0]++;
                }
            }
        }
        double[] means = {1, 0, 1, 0, 3};
        double[] variances = {0, 1, 2, 15, 96};
        for (int power = 1; power <= 4; power++) {
            assertThat(powers[power] / COUNT).isCloseTo(means[power], within(4 * Math.sqrt(variances[power] / COUNT)));
        }
        for (int i = 0; i < levels.length; i++) {
            double expected = COUNT * Black.normal(-levels[i]);
            assertThat((double) beyond[i][0]).isCloseTo(expected, within(4 * Math.sqrt(expected)));
            assertThat((double) beyond[i][1]).isCloseTo(expected, within(4 * Math.sqrt(expected)));
        }
    }

    @ParameterizedTest
    @CsvSource({"1,0,0,0", "0,1,0,0", "0,0,1,0", "0,0,0,1", "0,0,0,64", "0,0,0,128"})
    void neighboursAndTheirSquaresAreUncorrelated(int block, int step, int asset, int lanes) {
        float[][] rows = Rows.matrix(2);
        double products = 0;
        double squares = 0;
        int count = 0;
        for (int i = 0; i < 8000; i += 2) {
            k.normals(rows[0], KEY, i, 0, 0);
            k.normals(rows[1], KEY, i + block, step, asset);
            for (int lane = 0; lane < LANES - lanes; lane++, count++) {
                double x = rows[0][lane];
                double y = rows[1][lane + lanes];
                products += x * y;
                squares += (x * x - 1) * (y * y - 1) / 2;
            }
        }
        assertThat(products / Math.sqrt(count)).isBetween(-4.0, 4.0);
        assertThat(squares / Math.sqrt(count)).isBetween(-4.0, 4.0);
    }

    @Test
    void keysDifferBySeedTradeAndPurpose() {
        assertThat(List.of(
                        KEY,
                        RandomKey.of(1, "trade", "test"),
                        RandomKey.of(0, "tradet", "est"),
                        RandomKey.of(0, "trade", "fit")))
                .doesNotHaveDuplicates();
    }
}
