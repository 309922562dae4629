package backstep.risk;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.market.Black;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.support.Limits;
import backstep.testing.Books;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ControlledChangesTest {
    private int blocks;

    /** A market is a move x, and a path's change is max(z + x, 0) - max(z, 0), whose mean is Bachelier's. */
    private IntFunction<float[][]> changes(List<Double> moves) {
        return block -> {
            blocks += moves.size();
            SplittableRandom random = new SplittableRandom(block);
            double[] z =
                    DoubleStream.generate(random::nextGaussian).limit(LANES).toArray();
            float[][] rows = Rows.matrix(moves.size());
            for (int i = 0; i < rows.length; i++) {
                for (int lane = 0; lane < LANES; lane++) {
                    rows[i][lane] = (float) (Math.max(z[lane] + moves.get(i), 0) - Math.max(z[lane], 0));
                }
            }
            return rows;
        };
    }

    private static double call(double move) {
        return move * Black.normal(move) + Math.exp(-move * move / 2) / Math.sqrt(2 * Math.PI);
    }

    @Test
    void everyChangeMeetsTheToleranceOnFarFewerPaths() {
        List<Double> moves = new Random(1).doubles(200, -0.3, 0.3).boxed().toList();
        List<Estimate> found =
                new ControlledChanges<>(moves.size(), moves::get, this::changes, 12, Limits.PATHS).within(1e-4);
        for (int i = 0; i < moves.size(); i++) {
            assertThat(found.get(i).error()).isLessThanOrEqualTo(1e-4);
            Books.assertAgree(found.get(i), call(moves.get(i)) - call(0));
        }
        // Alone, a move x has a deviation of about x / 2.
        double alone =
                moves.stream().mapToDouble(move -> Math.pow(move / 2 / 1e-4, 2)).sum();
        assertThat((double) blocks * LANES).isLessThan(alone / 5);
    }

    @Test
    void marketsThatChangeNothingNeedNoControlsAndTheLimitOnPathsHolds() {
        assertThat(new ControlledChanges<>(30, i -> 0.0, this::changes, 12, Limits.PATHS).within(1e-4))
                .containsOnly(new Estimate(0, 0));
        Estimate limited = new ControlledChanges<>(30, i -> 0.2, this::changes, 12, 20_000)
                .within(1e-9)
                .get(29);
        assertThat(limited.error()).isCloseTo(0.1 / Math.sqrt(16_384), withinPercentage(40));
        Books.assertAgree(limited, call(0.2) - call(0));
    }
}
