package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.RandomKey;
import backstep.math.noise.Randomness;
import backstep.math.sampling.Workers;
import backstep.product.Outcome;
import backstep.settings.Settings;
import backstep.testing.Books;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The example in section 1 of Longstaff and Schwartz (2001). */
class EightPathsTest {
    private static final double[][] PATHS = {
        {1, 1.09, 1.08, 1.34}, {1, 1.16, 1.26, 1.54}, {1, 1.22, 1.07, 1.03}, {1, 0.93, 0.97, 0.92},
        {1, 1.11, 1.56, 1.52}, {1, 0.76, 0.77, 0.90}, {1, 0.92, 0.84, 1.01}, {1, 0.88, 1.22, 1.34}
    };

    @Test
    void theRegressionGivesTheirValueAndTheirStoppingRule() {
        Problem problem = Books.problem(
                Books.PUT + " maturity=3 strike=1.1 exercise_dates=1|2|3",
                Books.MARKET_HEADER + "rate,USD,,,,0.06\nspot,A,,,,1\nvol,A,,,,1\n",
                Books.DEFAULTS);
        // With a volatility of 1, these are the shocks that lead along the given paths.
        Randomness.Stream shocks = (k, out, block, year) -> IntStream.range(0, LANES)
                .forEach(lane -> out[lane] =
                        (float) (Math.log(PATHS[lane % 8][(int) year + 1] / PATHS[lane % 8][(int) year]) - 0.06 + 0.5));
        Simulation exact = problem.simulation(1, false, Settings.BasisKind.QUADRATIC);
        Simulation simulation = exact.with(new Randomness() {
            @Override
            public Randomness.Stream stream(String purpose) {
                return shocks;
            }

            @Override
            public RandomKey key(String purpose) {
                return exact.randomness().key(purpose);
            }
        });

        RuleFit fit =
                RuleFit.of(simulation, null, new FittingPaths("given", FittingPaths.Starts.TODAY, 8), Workers.local());

        assertThat(fit.inSample().value() * problem.contract().unit()).isCloseTo(0.1144, within(5e-5));
        double[][] chances = Valuation.on(new Policy(simulation, null, fit.rule()), "given", 8, Workers.local())
                .probabilities();
        assertThat(Stream.of(chances).mapToDouble(event -> 8 * event[Outcome.EXERCISE.ordinal()]))
                .containsExactly(4.0, 0.0, 1.0);
    }
}
