package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.testing.Books;
import backstep.testing.Rates;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Assets under a moving rate, against closed forms. */
class HybridTest {
    private static final String FLAT = Rates.MARKET
            + "spot,A,,,,100\nvol,A,,1,,0.3\nvol,A,,6,,0.22\ndividend_yield,A,,,,0.01\ncorrelation,A,USD,,,0.4\n";
    private static final String CALL = "product=option currency=USD underlyings=A right=call strike=110 maturity=";

    private static Estimate price(String script, String words, String market) {
        return Scripts.ok(Rates.price(script, words, market, Method.BDNN, Rates.HYBRID));
    }

    @ParameterizedTest
    @CsvSource({"0.7,0.3", "6,0.22", "12,0.22"})
    void aEuropeanOfAnyExpiryKeepsItsQuotedVolatility(double years, double vol) {
        Books.assertAgree(price("", CALL + years, FLAT), Books.blackScholes(1, 100, 110, 0.04, 0.01, vol, years));
    }

    /** On a frozen rate, the same steps would miss the ten-year quotes by several volatility points. */
    @ParameterizedTest
    @CsvSource({"0.35,10,-1", "0.35,10,0", "0.35,10,0.6", "-0.5,10,0", "-0.5,5,-1", "0.35,2,0.3"})
    void aSurfaceIsStillRepriced(double correlation, double years, double deviations) {
        Ssvi shape = new Ssvi(0.3, -0.5, 0.6);
        StringBuilder market = new StringBuilder(Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,100\n"
                + Rates.hullWhite("USD", 0.03, 0.01) + "correlation,USD,A,,," + correlation + "\n");
        for (double time : new double[] {0.5, 1, 2, 5, 10}) {
            Arrays.stream(Ssvi.DEVIATIONS)
                    .map(z -> shape.strike(time, z))
                    .forEach(strike ->
                            market.append("vol,A,," + time + "," + strike + "," + shape.implied(time, strike) + "\n"));
        }
        double strike = shape.strike(years, deviations);
        PricingResult priced = Rates.price(
                "", CALL + years + " right=put strike=" + strike, market.toString(), Method.BDNN, Rates.HYBRID);
        Books.assertAgree(
                Scripts.ok(priced), Books.blackScholes(-1, 100, strike, 0, 0, shape.implied(years, strike), years));
        assertThat(priced.message()).doesNotContain("moving rate");
    }

    @Test
    void aSurfaceThatTheRateAloneExceedsIsRemarkedOn() {
        String market =
                new Ssvi(0.1, -0.7, 1).market() + Rates.hullWhite("USD", 0.01, 0.025) + "correlation,A,USD,,,0.5\n";
        assertThat(Rates.price("", CALL + 3, market, Method.LSMC, Rates.HYBRID.with("tolerance", 5))
                        .message())
                .contains("the moving rate alone gives 'A' more variance");
    }

    /** The two forwards' measures differ by the covariance of the asset with the bond between the two dates. */
    @Test
    void aLateCashFlowFeelsTheCorrelation() {
        String market = Rates.MARKET + "spot,A,,,,100\nvol,A,,,,0.25\ncorrelation,A,USD,,,0\n";
        String script = "state seen = 0;dates look;scale 100;on look {;seen = spot[1];};on maturity {;pay seen;}";
        double a = Rates.REVERSION;
        double covariance = Rates.integral(
                t -> Rates.SIGMA
                        * Rates.SIGMA
                        * Rates.duration(a, 5 - t)
                        * (Rates.duration(a, 10 - t) - Rates.duration(a, 5 - t)),
                0,
                5);
        Books.assertAgree(
                price(script, "underlyings=A look=5 maturity=10", market), 100 * Math.exp(-0.04 * 5 - covariance));
    }

    /** The share's own currency is frozen, so the quanto's drift is its covariance with the exchange rate's forward. */
    @Test
    void aQuantoDriftsAgainstTheForwardExchangeRate() {
        String market = Rates.MARKET
                + "rate,EUR,,,,0.02\nspot,E,EUR,,,100\nvol,E,,,,0.25\nvol,EURUSD,,,,0.15\ncorrelation,E,EURUSD,,,0.4\ncorrelation,E,USD,,,0.3\n";
        double a = Rates.REVERSION;
        double s = Rates.SIGMA;
        double drift = Rates.integral(
                t -> 0.25
                        * (0.4 * Math.sqrt(0.15 * 0.15 - Math.pow(s * Rates.duration(a, t), 2))
                                + 0.3 * s * Rates.duration(a, t)),
                0,
                8);
        Books.assertAgree(
                price("scale 100;on maturity {;pay spot[1];}", "currency=USD underlyings=E maturity=8", market),
                100 * Math.exp(-0.02 * 8 - drift));
    }

    @Test
    void cashDividendsKeepTheForward() {
        String market = FLAT + "dividend_cash,A,,2,,6\ndividend_cash,A,,4,,6\n";
        double expected = 100 * Math.exp(-0.06) - 6 * Math.exp(-0.08 - 0.04) - 6 * Math.exp(-0.16 - 0.02);
        Books.assertAgree(price("scale 100;on maturity {;pay spot[1];}", "underlyings=A maturity=6", market), expected);
    }

    /** Interest up to any stopping time, with 1 at that time, is worth 1. */
    @Test
    void aFloaterThatABarrierEndsIsWorthPar() {
        String script =
                "dates d;scale 1;on d {;pay floating;if performance[1] > 1.2 {;pay 1;stop;};};on maturity {;pay 1;}";
        Books.assertAgree(price(script, "underlyings=A maturity=8 d=every6M", FLAT), 1);
    }

    @Test
    void whatIsNotSupportedFailsByName() {
        Function<PricingResult, String> why = result -> {
            assertThat(result.status()).isEqualTo(Status.FAILED);
            return result.message();
        };
        assertThat(why.apply(Rates.price(
                        "",
                        CALL + 1,
                        FLAT + Stochastics.rows("A", Stochastics.ROUGH),
                        Method.BDNN,
                        Rates.HYBRID.with("model.volatility", "heston"))))
                .contains("heston or lsv");
        assertThat(why.apply(Rates.price("", CALL + "1 borrow_spread=0.01", FLAT, Method.BDNN, Rates.HYBRID)))
                .contains("borrow_spread", "moving rates");
        assertThat(why.apply(Rates.price("", CALL + 1, FLAT, Method.PDE, Rates.HYBRID)))
                .contains("pde takes a moving rate only");
        assertThat(why.apply(Rates.price("", CALL + 1, Books.MARKET, Method.BDNN, Rates.HYBRID)))
                .contains("no volatility for the rate of 'USD'");
        assertThat(why.apply(Rates.price(
                        "", CALL + 20, Rates.MARKET + "spot,A,,,,100\nvol,A,,,,0.05\n", Method.BDNN, Rates.HYBRID)))
                .contains("more than its quoted volatility");
    }

    @Test
    void withoutTheSettingTheRatesRowsChangeNothing() {
        String frozen = FLAT.replaceAll("(?m)^(hull_white|forward_vol|correlation,A,USD).*\n", "");
        assertThat(Rates.price(CALL + 2, FLAT, Method.BDNN).price())
                .isEqualTo(Rates.price(CALL + 2, frozen, Method.BDNN).price());
    }
}
