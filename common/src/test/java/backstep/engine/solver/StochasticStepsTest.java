package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.market.heston.Heston;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The steps are those of a loose standard error, and the sample is then made large enough to see their bias. */
class StochasticStepsTest {
    private static final Heston WILD = new Heston(0.09, 1.5, 0.1, 1.5, -0.7);
    private static final String MARKET = Ssvi.STEEP.market() + Stochastics.rows("A", WILD)
            + (Ssvi.STEEP.market() + Stochastics.rows("A", WILD))
                    .replaceAll("(?m)^(kind|rate),.*\n", "")
                    .replace(",A,", ",B,")
            + "correlation,A,B,,,0.7\n";
    private static final Map<String, Pricer> PRICERS = Map.of(
            "heston",
            Stochastics.pricer(MARKET, Stochastics.HESTON),
            "lsv",
            Stochastics.pricer(MARKET, Stochastics.LSV));

    private static Problem note(String model, String assets, double years, double barrier) {
        return PRICERS.get(model)
                .problem(Books.trade(
                        "product=note coupon=0 underlyings=" + assets + " maturity=" + years + " observation_dates="
                                + years + " knock_in_barrier=" + barrier,
                        Books.AS_OF));
    }

    private static Estimate value(Problem problem, Grid grid, double error) {
        Policy plain = new Policy(
                problem.simulation(grid, Settings.BasisKind.CONTRACT), null, ExerciseRule.never(problem.contract()));
        return Valuation.within(error, Books.DEFAULTS, plain, Sampling.SOBOL, 65_536, 1, Workers.local())
                .value();
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"heston,1,0.8,10", "lsv,1,1,10"})
    void theBiasIsUnderHalfOfTheErrorThatTheStepsWereChosenFor(
            String model, double years, double barrier, double basisPoints) {
        Problem problem = note(model, "A", years, barrier);
        double error = basisPoints / 1e4;
        Estimate value = value(problem, new TimeSteps(problem).grid(4, error), error / 12);
        double exact = Method.PDE.solve(problem, Workers.local()).value().value();
        assertThat(value.value()).isCloseTo(exact, within(error / 2 + 3 * value.error()));
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"heston,0.25,0.9,3", "heston,3,0.6,3", "heston,2,1,3", "lsv,0.25,0.9,3", "lsv,2,0.7,3", "lsv,3,1,3"})
    void soItIsForASmallerError(String model, double years, double barrier, double basisPoints) {
        theBiasIsUnderHalfOfTheErrorThatTheStepsWereChosenFor(model, years, barrier, basisPoints);
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void soItIsOnCorrelatedAssetsAgainstEightTimesTheSteps(String model) {
        Problem problem = note(model, "A|B", 1, 0.75);
        double error = 4e-4;
        Grid grid = new TimeSteps(problem).grid(4, error);
        Estimate value = value(problem, grid, error / 12);
        Estimate fine = value(problem, grid.halved().halved().halved(), error / 8);
        assertThat(value.value())
                .isCloseTo(fine.value(), within(error / 2 + 3 * Math.hypot(value.error(), fine.error())));
    }

    @Test
    void stepsThatAreSetTooLongAreSaidToBe() {
        Problem problem = note("heston", "A", 8, 0.7);
        Settings coarse = Stochastics.HESTON.with("model.local-vol-steps", 2).with("tolerance", 3);
        assertThat(Method.LSMC
                        .solve(
                                new Problem(
                                        "T",
                                        problem.contract(),
                                        problem.model(),
                                        null,
                                        coarse,
                                        problem.gradients(),
                                        problem.deadline(),
                                        null),
                                Workers.local())
                        .remarks())
                .anyMatch(remark -> remark.contains("the time step of stochastic volatility may bias the price"));
    }

    /** A flat smile under a variance that is mostly near zero. The bias falls so slowly that no steps remove it. */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"1,BDNN", "1,PDE", "0.1,BDNN"})
    void aSteepLeveragesBiasIsCounted(double years, Method method) {
        Pricer pricer = Stochastics.pricer(
                Books.MARKET + Stochastics.rows("C", new Heston(0.06, 1, 0.06, 1.5, -0.7)), Stochastics.LSV);
        PricingResult priced =
                Stochastics.price(pricer, Books.CALL + " underlyings=C right=put strike=120 maturity=" + years, method);
        assertThat(priced.message()).contains("std_error");
        Books.assertAgree(priced.price(), Books.blackScholes(-1, 120, 120, 0.05, 0, 0.25, years));
    }

    /** At a xi of zero, both models are the lognormal one. */
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void aCashDividendIsPaidOnceWhereTheVolatilityHasNoStrikes(String model) {
        String market =
                Books.MARKET + "dividend_cash,A,,0.4,,5\n" + Stochastics.rows("A", new Heston(0.04, 1, 0.04, 0, 0));
        Books.assertAgree(
                Stochastics.price(Stochastics.pricer(market, Stochastics.settings(model)), Books.CALL, Method.LSMC)
                        .price(),
                Books.price(Books.CALL, market, Method.PDE).price());
    }
}
