package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.SharedValues;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.StepClock;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LongStepsTest {
    private static final List<Ssvi> SHAPES = List.of(Ssvi.STEEP, new Ssvi(0.2, -0.4, 0.7), new Ssvi(0.42, -0.6, 1.1));
    private static final String NOTE =
            "product=note coupon=0.02 coupon_barrier=0.7 knock_in_barrier=0.65 observation_dates=every";

    private static Problem problem(String terms, int assets, double correlation, double tolerance) {
        String market = Books.MARKET_HEADER + "rate,USD,,,,0\ncorrelation,*,*,,," + correlation + "\n"
                + IntStream.range(0, assets)
                        .mapToObj(i -> SHAPES.get(i % SHAPES.size()).rows("N" + i))
                        .collect(Collectors.joining());
        String names = IntStream.range(0, assets).mapToObj(i -> "N" + i).collect(Collectors.joining("|"));
        return Books.problem(terms + " underlyings=" + names, market, Books.DEFAULTS.with("tolerance", tolerance));
    }

    private static Policy plain(Problem problem, Grid grid) {
        return new Policy(
                problem.simulation(grid, Settings.BasisKind.CONTRACT), null, ExerciseRule.never(problem.contract()));
    }

    static Stream<Arguments> trades() {
        return Stream.of(
                Arguments.of(NOTE + "3M maturity=1 autocall_barrier=1", 3, 0.55),
                Arguments.of(NOTE + "12M maturity=2", 2, 0.9),
                Arguments.of(NOTE + "6M maturity=1", 8, 0.4),
                Arguments.of(NOTE + "6M maturity=1", 2, -0.5),
                Arguments.of("product=option right=call strike=0 weights=1|-1 maturity=1", 2, 0.85),
                Arguments.of("product=option right=call strike=100 payoff=max maturity=2", 3, 0.6),
                Arguments.of("product=option right=put strike=90 maturity=1", 5, 0.3));
    }

    /** The long steps that a tolerance gets, against many short ones along the same Brownian paths. */
    private static void assertBiasIsUnderHalf(Problem problem, long paths) {
        Grid chosen = new TimeSteps(problem).grid(1, problem.tolerance());
        Grid fine = Grid.of(
                problem.contract(), problem.model(), Grid.Spacing.WHOLE, Grid.Spacing.evenOn(StepClock.LOCAL, 120));
        Estimate bias = Sample.of(
                        new SharedValues(
                                List.of(plain(problem, fine), plain(problem, chosen)),
                                RampWidths.of(
                                        problem.model(), problem.contract().horizon(), 0.3)),
                        paths,
                        Workers.local())
                .estimate(means -> means.applyAsDouble(1) - means.applyAsDouble(0));

        assertThat(chosen.market().isMostlyLong()).isTrue();
        assertThat(chosen.steps()).isLessThan(fine.steps() / 4);
        assertThat(bias.value()).isCloseTo(0, within(problem.tolerance() / 2 + 3 * bias.error()));
    }

    @ParameterizedTest
    @MethodSource("trades")
    void whatTheyMissOfTheAssetsDependenceIsUnderHalfOfTheTolerance(String terms, int assets, double correlation) {
        assertBiasIsUnderHalf(problem(terms, assets, correlation, 4), 1 << 16);
    }

    @Tag("full")
    @ParameterizedTest
    @MethodSource("trades")
    void andSoItIsAtTheDefaultTolerance(String terms, int assets, double correlation) {
        assertBiasIsUnderHalf(problem(terms, assets, correlation, 1), 1 << 20);
    }

    @ParameterizedTest
    @ValueSource(doubles = {60, 85, 100, 120})
    void twoStepsOverTwoYearsRepriceTheSmile(double strike) {
        Problem problem = problem("product=option right=put maturity=2 strike=" + strike, 1, 0, 1);
        Grid grid = new TimeSteps(problem).grid(1, problem.tolerance());
        Estimate value = Valuation.within(
                        problem.tolerance() / 20,
                        Books.DEFAULTS,
                        plain(problem, grid),
                        Sampling.SOBOL,
                        65_536,
                        0,
                        Workers.local())
                .value()
                .times(problem.contract().unit());

        assertThat(grid.steps()).isEqualTo(2);
        assertThat(value.value())
                .isCloseTo(
                        Books.blackScholes(-1, 100, strike, 0, 0, Ssvi.STEEP.implied(2, strike), 2),
                        within(0.005 + 3 * value.error()));
    }
}
