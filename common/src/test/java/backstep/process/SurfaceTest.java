package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.risk.Greek;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Suite;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SurfaceTest {
    private static final String FLAT = Books.MARKET_HEADER + "rate,USD,,,,0.02\nspot,A,,,,100\n";

    private static String smile(String expiry, double... vols) {
        return IntStream.range(0, vols.length)
                .mapToObj(i -> "vol,A,," + expiry + "," + (80 + 10 * i) + "," + vols[i] + "\n")
                .collect(Collectors.joining());
    }

    @Test
    void aNegativeButterflyIsNamed() {
        assertThat(Books.price(Books.CALL, FLAT + smile("1Y", 0.25, 0.23, 0.3, 0.2, 0.19), Method.BDNN)
                        .message())
                .contains("arbitrage", "strike 100", "expiry 2027-12-21", "butterfly");
    }

    @Test
    void fallingTotalVarianceIsNamedUnlessItIsAfterMaturity() {
        String market = FLAT + smile("0.5", 0.4, 0.4, 0.4, 0.4) + smile("1", 0.25, 0.25, 0.25, 0.25);
        assertThat(Books.price(Books.CALL, market, Method.LSMC).message())
                .contains("arbitrage", "strike 90", "expiry 1", "expiry 0.5");
        Books.assertAgree(
                Books.price(Books.CALL + " maturity=0.5", market, Method.PDE).price(),
                Books.blackScholes(1, 100, 100, 0.02, 0, 0.4, 0.5));
    }

    @ParameterizedTest
    @CsvSource({"80,0.28", "100,0.22", "120,0.19"})
    void localVolatilityReturnsTheQuotes(double strike, double vol) {
        String market = FLAT + smile("0.5", 0.3, 0.26, 0.225, 0.2, 0.185) + smile("1", 0.28, 0.247, 0.22, 0.201, 0.19);
        assertThat(Books.price(Books.CALL + " strike=" + strike, market, Method.PDE)
                        .price()
                        .value())
                .isCloseTo(Books.blackScholes(1, 100, strike, 0.02, 0, vol, 1), within(0.005));
    }

    /** A grid that is sized by the deviation at the money cuts such a wing off, and prices these 1% to 3% low. */
    @ParameterizedTest
    @CsvSource({"0.5,40,0.434718", "1,40,0.413914", "2,40,0.39642", "2,50,0.337989"})
    void aSteepWingIsMatched(double years, double strike, double vol) {
        String put = "product=option underlyings=SKEW currency=R300 right=put maturity=" + years + " strike=" + strike;
        assertThat(Books.price(put, Suite.text("book/market.csv"), Method.PDE)
                        .price()
                        .value())
                .isCloseTo(Books.blackScholes(-1, 100, strike, 0.03, 0, vol, years), withinPercentage(0.03));
    }

    private static String dividends(int count, double cash) {
        return IntStream.range(0, count)
                .mapToObj(i -> "dividend_cash,A,," + (0.15 + i / 2.0) + ",," + cash + "\n")
                .collect(Collectors.joining());
    }

    /** The first market's dividends are worth more than its lowest strikes, and the second has no smile at all. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE", "ANALYTIC"})
    void withCashDividendsAQuoteReturnsBlacksPrice(Method method) {
        for (double deviations : new double[] {-1.9, 0.6}) {
            double strike = Ssvi.STEEP.strike(2, deviations);
            PricingResult put = Books.price(
                    Books.CALL + " right=put maturity=2 strike=" + strike,
                    Ssvi.STEEP.market() + dividends(60, 1),
                    method);
            assertThat(put.price().value())
                    .isCloseTo(
                            Books.blackScholes(-1, 96, strike, 0, 0, Ssvi.STEEP.implied(2, strike), 2),
                            within(1e-4 + 4 * put.price().error()));
        }
        PricingResult call = Books.price(Books.CALL, FLAT + "vol,A,,1,100,0.25\ndividend_cash,A,,0.5,,8\n", method);
        assertThat(call.price().value())
                .isCloseTo(
                        Books.blackScholes(1, 100 - 8 * Math.exp(-0.01), 100, 0.02, 0, 0.25, 1),
                        within(1e-4 + 4 * call.price().error()));
    }

    /** With no rate, an American call is a European one up to the instant before the only dividend, once that is large enough. */
    @Test
    void underASurfaceTheSpotDropsByTheCash() {
        String market = Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,100\ndividend_cash,A,,0.5,,15\n"
                + smile("0.49999", 0.2, 0.2, 0.2, 0.2) + "vol,A,,1,85,0.25\n";
        for (Method method : List.of(Method.PDE, Method.BDNN)) {
            Estimate call = Books.price(Books.CALL + " maturity=0.501 exercise=american", market, method)
                    .price();
            assertThat(call.value())
                    .isCloseTo(Books.blackScholes(1, 100, 100, 0, 0, 0.2, 0.5), within(1e-3 + 4 * call.error()));
        }
    }

    @Test
    void dividendsThatTheQuotesContradictAreSaidToBeProportional() {
        String market = Ssvi.STEEP.market() + dividends(12, 2);
        assertThat(Books.price(Books.CALL, market, Method.ANALYTIC).message()).doesNotContain("proportion");
        assertThat(Books.price(Books.CALL + " maturity=5", market, Method.ANALYTIC)
                        .message())
                .contains("cash dividends of 'A'", "in proportion");
    }

    @Test
    void aQuantoOnASurfaceAgreesWithFiniteDifferences() {
        String market = Ssvi.STEEP.market().replace("spot,A,,", "spot,A,EUR,")
                + "rate,EUR,,,,0\nvol,EURUSD,,,,0.2\ncorrelation,A,EURUSD,,,0.8\n";
        String put = Books.CALL + " right=put maturity=2 currency=USD";
        Books.assertAgree(
                Books.price(put, market, Method.BDNN).price(),
                Books.price(put, market, Method.PDE).price());
    }

    /** At a quote, with the surface fixed by strike, these Greeks are Black's at the quoted volatility. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE"})
    void greeksAtAQuoteAreBlacks(Method method) {
        double strike = Ssvi.STEEP.strike(1, -0.6);
        double vol = Ssvi.STEEP.implied(1, strike);
        List<Greek> greeks = Books.price(
                        Books.CALL + " right=put strike=" + strike,
                        Books.market(Ssvi.STEEP.market()),
                        method,
                        Books.DEFAULTS,
                        new ExtraOutputs(false, true, List.of(), false))
                .greeks();
        Map<Greek.Type, DoubleUnaryOperator> moved = Map.of(
                Greek.Type.DELTA, bump -> Books.blackScholes(-1, 100 + bump, strike, 0, 0, vol, 1),
                Greek.Type.VEGA, bump -> Books.blackScholes(-1, 100, strike, 0, 0, vol + bump, 1),
                Greek.Type.RHO, bump -> Books.blackScholes(-1, 100, strike, bump, 0, vol, 1));
        moved.forEach((type, price) -> {
            Greek greek = greeks.stream()
                    .filter(one -> one.type() == type)
                    .findFirst()
                    .orElseThrow();
            double exact = (price.applyAsDouble(1e-4) - price.applyAsDouble(-1e-4)) / 2e-4;
            assertThat(greek.value())
                    .as(type.name())
                    .isCloseTo(exact, within(0.01 * Math.abs(exact) + 4 * greek.error()));
        });
    }
}
