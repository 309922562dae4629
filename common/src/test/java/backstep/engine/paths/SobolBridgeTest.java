package backstep.engine.paths;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Problem;
import backstep.engine.solver.Valuation;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import backstep.testing.Books;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SobolBridgeTest {
    /** The first has steps within its periods. The second has more periods than anchors, and more dimensions than the points. */
    @ParameterizedTest
    @CsvSource({"A|B,maturity=0.1 observation_dates=0.04 knock_in_watch=daily,3", "A|B|C,maturity=1,70"})
    void shocksAreIndependentStandardNormals(String names, String terms, int periods) {
        Problem problem = Books.problem(
                "product=note coupon=0 knock_in_barrier=0.7 observation_dates=1 underlyings=" + names + " " + terms,
                Books.MARKET,
                Books.DEFAULTS);
        Simulation simulation = problem.simulation(periods, false, Settings.BasisKind.CONTRACT);
        Kernels k = Engine.VECTOR.kernels();
        BrownianMotion motion = simulation.motion("test", Sampling.SOBOL, k);
        double[] times = simulation.grid().times();
        int factors = simulation.model().size();
        float[][] rows = Rows.matrix(simulation.grid().steps() * factors + 1);
        Rows.fill(rows[rows.length - 1], 1);
        Gram gram = new Gram(rows.length, k);
        int blocks = 256;
        for (int block = 0; block < blocks; block++) {
            for (int step = 0; step + 1 < times.length; step++) {
                motion.draw(block, times[step], times[step + 1]);
                Rows.copy(Arrays.copyOfRange(rows, step * factors, (step + 1) * factors), motion.independent);
            }
            gram.add(rows, rows[rows.length - 1]);
        }
        double[] sums = new double[Gram.packedLength(rows.length)];
        gram.drainTo(sums, 0);
        double paths = blocks * LANES;
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j <= i; j++) {
                // Five errors of independent paths, since there are tens of thousands of pairs.
                assertThat(sums[Gram.packedLength(i) + j] / paths)
                        .isCloseTo(i == j ? 1 : 0, within(5 * Math.sqrt((i == j ? 2 : 1) / paths)));
            }
        }
    }

    @Test
    void sobolPointsCutTheVarianceOfABasketTenfold() {
        Problem problem = Books.problem(Books.CALL + " underlyings=A|B|C", Books.MARKET, Books.DEFAULTS);
        Policy plain = new Policy(
                problem.simulation(4, false, Settings.BasisKind.CONTRACT),
                null,
                ExerciseRule.never(problem.contract()));
        List<Estimate> values = Stream.of(Sampling.values())
                .map(sampling -> Valuation.within(1, Books.DEFAULTS, plain, sampling, 65_536, 0, Workers.local())
                        .value())
                .toList();
        Books.assertAgree(values.get(1), values.get(0));
        assertThat(Math.pow(values.get(0).error() / values.get(1).error(), 2)).isGreaterThan(10);
    }
}
