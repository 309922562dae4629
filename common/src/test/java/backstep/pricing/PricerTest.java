package backstep.pricing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.market.Black;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.product.Outcome;
import backstep.settings.Settings;
import backstep.testing.Books;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PricerTest {
    private static PricingResult price(String trade, Method method, Settings settings) {
        return Books.price(trade, Books.market(Books.MARKET), method, settings, ExtraOutputs.NONE);
    }

    @ParameterizedTest
    @CsvSource({
        "FDNN," + Books.PUT + ",column exercise",
        "FDNN," + Books.NOTE + ",column call_dates",
        "ANALYTIC," + Books.PUT + ",European",
        "LSMC," + Books.CALL + " borrow_spread=0.01,column borrow_spread",
        "PDE," + Books.CALL + " borrow_spread=0.01,linear driver"
    })
    void aMethodThatCannotPriceATradeNamesOneThatCan(Method method, String trade, String cause) {
        PricingResult priced = price(trade, method, Books.DEFAULTS);
        assertThat(priced.status()).isEqualTo(Status.FAILED);
        assertThat(priced.price()).isNull();
        assertThat(priced.message()).contains("trades.csv, line 2", cause, "use bdnn");
    }

    @Test
    void aPathLimitIsStatedOnTheRow() {
        PricingResult priced = price(Books.NOTE, Method.LSMC, Books.DEFAULTS.with("paths.max", 5000));
        assertThat(priced.paths()).isEqualTo(5000);
        assertThat(priced.price().error()).isGreaterThan(1e-4);
        assertThat(priced.message()).contains("path limit", "short of the tolerance");
    }

    @ParameterizedTest
    @CsvSource({
        "network.learning-rate,1e9,BDNN,diverged",
        "job.time-limit,0,BDNN,time limit",
        "pde.points,5001,PDE,would not fit in memory"
    })
    void aTradeThatCannotFinishFailsWithItsCause(String key, String value, Method method, String cause) {
        PricingResult priced = price(Books.PUT + " underlyings=A|B|C", method, Books.DEFAULTS.with(key, value));
        assertThat(priced.price()).isNull();
        assertThat(priced.message()).contains(cause);
    }

    @Test
    void anImpossibleCorrelationIsRepairedOnlyOnRequest() {
        Market market = Books.market(Books.MARKET.replace("*,*,,,0.3", "*,*,,,-0.6"));
        String trade = Books.CALL + " underlyings=A|B|C payoff=geometric strike=90";
        assertThat(Books.price(trade, market, Method.BDNN, Books.DEFAULTS, ExtraOutputs.NONE)
                        .message())
                .contains("smallest eigenvalue is -0.2");
        PricingResult repaired = Books.price(
                trade, market, Method.BDNN, Books.DEFAULTS.with("model.repair-correlation", true), ExtraOutputs.NONE);
        assertThat(repaired.message()).contains("repaired");
        Books.assertAgree(
                repaired.price(),
                Books.price(trade, Books.MARKET.replace("*,*,,,0.3", "*,*,,,-0.5"), Method.ANALYTIC)
                        .price());
    }

    /** Margrabe's formula. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "FDNN", "LSMC", "PDE"})
    void aSpreadWithNoStrikeIsAnExchangeOption(Method method) {
        double vol = Math.sqrt(0.2 * 0.2 + 0.35 * 0.35 - 2 * 0.3 * 0.2 * 0.35);
        Books.assertAgree(
                price(Books.CALL + " underlyings=A|B weights=1|-1 strike=0", method, Books.DEFAULTS)
                        .price(),
                Books.blackScholes(1, 100, 80, 0.04, 0.01, vol, 1));
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void unlikeVolatilityCurvesAreIntegratedTogether(Method method) {
        String market = Books.MARKET
                .replace("vol,A,,,,0.2", "vol,A,,0.3,,0.5\nvol,A,,1,,0.3")
                .replace("vol,B,,,,0.35", "vol,B,,0.3,,0.1\nvol,B,,1,,0.4")
                .replace("*,*,,,0.3", "*,*,,,0.9");
        double covariance = 0.9 * (0.5 * 0.1 * 0.3 + Math.sqrt((0.09 - 0.075) * (0.16 - 0.003)));
        double variance = (0.09 + 0.16 + 2 * covariance) / 4;
        double exact = Books.blackScholes(
                1, Math.sqrt(8000), 90, 0.05, 0.025 + (0.09 + 0.16) / 4 - variance / 2, Math.sqrt(variance), 1);
        String trade = Books.CALL + " underlyings=A|B payoff=geometric strike=90";
        Books.assertAgree(Books.price(trade, market, Method.ANALYTIC).price(), exact);
        Books.assertAgree(Books.price(trade, market, method).price(), exact);
    }

    @ParameterizedTest
    @CsvSource({"put,1.2,10", "put,0.4,30", "call,0.4,30"})
    void aHugeTotalVarianceIsPricedOnFewPaths(String right, double vol, double years) {
        PricingResult priced = Books.price(
                Books.CALL + " right=" + right + " maturity=" + years,
                Books.market(Books.MARKET.replace("vol,A,,,,0.2", "vol,A,,,," + vol)),
                Method.BDNN,
                Books.DEFAULTS.with("tolerance", 10).with("paths.max", 5_000_000),
                ExtraOutputs.NONE);
        assertThat(priced.message()).doesNotContain("limit");
        Books.assertAgree(
                priced.price(), Books.blackScholes(right.equals("call") ? 1 : -1, 100, 100, 0.05, 0.01, vol, years));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.99, 1, -1})
    void finiteDifferencesStayHonestAtExtremeCorrelations(double correlation) {
        String market = Books.MARKET
                + "spot,TWIN,,,,100\nvol,TWIN,,,,0.2\ndividend_yield,TWIN,,,,0.01\ncorrelation,A,TWIN,,," + correlation;
        double vol = Math.max(0.2 * Math.sqrt(2 - 2 * correlation), 1e-12);
        Books.assertAgree(
                Books.price(Books.CALL + " underlyings=A|TWIN weights=1|-1 strike=0", market, Method.PDE)
                        .price(),
                Books.blackScholes(1, 100, 100, 0.01, 0.01, vol, 1));
    }

    @Test
    void noiseNeverMakesAnOptionWorthLessThanNothing() {
        assertThat(IntStream.range(0, 12)
                        .mapToDouble(seed -> price(
                                        Books.CALL + " strike=260", Method.BDNN, Books.DEFAULTS.with("seed", seed))
                                .price()
                                .value()))
                .allMatch(price -> price >= 0);
    }

    @Test
    void aEuropeanIsExercisedWithTheChanceOfEndingInTheMoney() {
        PricingResult priced = price(Books.CALL, Method.LSMC, Books.DEFAULTS);
        EventProbability chance = priced.chances().get(0);
        Books.assertAgree(new Estimate(chance.probability(), 0.5 / Math.sqrt(priced.paths())), Black.normal(0.1));
        assertThat(chance.outcome()).isEqualTo(Outcome.EXERCISE);
    }

    /** The grid may cost 0.2%. The reference is the same option on a grid twenty times finer or more. */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"0.05,0.2,1,100", "0.12,0.15,2,100", "0.05,0.4,0.1,110", "0.08,0.3,5,85"})
    void theAmericanGridCostsUnderTwentyBasisPoints(double rate, double vol, double years, double strike) {
        Market market = Books.market(Books.MARKET_HEADER + "rate,USD,,,," + rate + "\nspot,A,,,,100\nvol,A,,,," + vol);
        String trade = Books.CALL + " right=put exercise=american maturity=" + years + " strike=" + strike;
        PricingResult grid = Books.price(trade, market, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE);
        PricingResult fine = Books.price(
                trade,
                market,
                Method.PDE,
                Books.DEFAULTS.with("model.american-dates", 20_000).with("pde.points", 801),
                ExtraOutputs.NONE);
        assertThat(grid.price().value() / fine.price().value()).isBetween(0.998, 1.0);
        assertThat(grid.message()).contains("grid of");
    }
}
