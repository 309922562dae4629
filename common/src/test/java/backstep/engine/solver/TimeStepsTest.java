package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Suite;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeStepsTest {
    private static final Ssvi SKEW = Ssvi.STEEP;

    /** The put's Black price at the quote, and the digital from the smile's slope there. */
    private static double knockInNote(double years, double barrier) {
        DoubleUnaryOperator put =
                strike -> Books.blackScholes(-1, 100, strike, 0, 0, SKEW.implied(years, strike), years);
        double digital = (put.applyAsDouble(barrier + 1e-3) - put.applyAsDouble(barrier - 1e-3)) / 2e-3;
        return 1 - put.applyAsDouble(barrier) / 100 - (1 - barrier / 100) * digital;
    }

    /** The steps are those of a loose standard error, and the sample is then made large enough to see their bias. */
    @ParameterizedTest
    @CsvSource({"0.25,100,5", "0.25,85,5", "1,100,2", "1,70,5", "3,60,2"})
    void theBiasIsUnderHalfOfTheErrorThatTheStepsWereChosenFor(double years, double barrier, double basisPoints) {
        String note = "product=note underlyings=A coupon=0 maturity=" + years + " observation_dates=" + years
                + " knock_in_barrier=" + barrier / 100;
        Problem problem = Books.problem(note, SKEW.market(), Books.DEFAULTS);
        double error = basisPoints / 1e4;
        Grid grid = new TimeSteps(problem).grid(4, error);
        Policy plain = new Policy(
                problem.simulation(grid, Settings.BasisKind.CONTRACT), null, ExerciseRule.never(problem.contract()));
        Estimate value = Valuation.within(error / 16, Books.DEFAULTS, plain, Sampling.SOBOL, 65_536, 1, Workers.local())
                .value();
        assertThat(value.value()).isCloseTo(knockInNote(years, barrier), within(error / 2 + 3 * value.error()));
    }

    @Test
    void stepsThatAreSetTooLongAreSaidToBeAndWidenTheBounds() {
        Settings coarse = Books.DEFAULTS.with("model.local-vol-steps", 8).with("tolerance", 0.1);
        PricingResult call = Books.price(
                Books.CALL + " maturity=3",
                Books.market(SKEW.market()),
                Method.BDNN,
                coarse,
                new ExtraOutputs(true, false, List.of(), false));
        double exact = Books.blackScholes(1, 100, 100, 0, 0, SKEW.vol(), 3);
        assertThat(Math.abs(call.price().value() - exact))
                .isBetween(4 * coarse.tolerance() * 100, call.price().error());
        assertThat(call.message()).contains("time step", "which std_error counts", "model.local-vol-steps");
        assertThat(exact).isBetween(call.bounds().lower(), call.bounds().upper());
    }

    @Test
    void anErrorFarUnderTheToleranceIsStillTwiceTheBias() {
        Problem problem = Books.problem(Books.CALL, SKEW.market(), Books.DEFAULTS.with("tolerance", 5));
        Solution solution = Method.BDNN.solve(problem, Workers.local());
        assertThat(solution.value().error()).isLessThan(problem.tolerance() / 2);
        assertThat(new TimeSteps(problem).bias(solution.policy().simulation().grid()))
                .isLessThanOrEqualTo(solution.value().error() / 2);
        assertThat(solution.remarks()).isEmpty();
    }

    @Test
    void aShortTradeTakesFiftyStepsHoweverFewAYearAreSet() {
        Problem problem = Books.problem(
                Books.CALL + " maturity=0.1", SKEW.market(), Books.DEFAULTS.with("model.local-vol-steps", 20));
        assertThat(new TimeSteps(problem).grid(1, problem.tolerance()).steps()).isBetween(50, 51);
    }

    /** This wing's local volatility goes from 0.4 to 1.7 between two strikes, and its bias is of the first order. */
    @Test
    void aWingNearArbitrageGetsTheStepsThatItNeeds() {
        Suite book = Suite.named("book");
        Pricer pricer = new Pricer(book.market(), Books.DEFAULTS, ExtraOutputs.NONE);
        Problem problem = pricer.problem(Books.trade(
                "product=option underlyings=SKEW currency=R300 maturity=2 right=put strike=50", Books.AS_OF));
        double exact = Method.ANALYTIC.solve(problem, Workers.local()).value().value();
        Policy policy = Method.BDNN
                .solve(problem, Workers.local())
                .policy()
                .on(new TimeSteps(problem).grid(8, problem.tolerance()));
        Estimate value = Valuation.within(
                        problem.tolerance() / 10, Books.DEFAULTS, policy, Sampling.SOBOL, 65_536, 0, Workers.local())
                .value();
        assertThat(value.value()).isCloseTo(exact, within(problem.tolerance() / 2 + 3 * value.error()));
    }
}
