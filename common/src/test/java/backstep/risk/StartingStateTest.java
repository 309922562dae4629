package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Greeks of trades that start from a state, and of barriers and triggers that are close. */
class StartingStateTest {
    private static final ExtraOutputs GREEKS = new ExtraOutputs(false, true, List.of(), false);
    private static final String MARKET =
            Books.MARKET_HEADER + "rate,USD,,,,0.04\nspot,A,,,,100\nvol,A,,,,0.25\nspot,B,,,,119.5\nvol,B,,,,0.25\n"
                    + "fixing,A,,2026-06-18,,100\nfixing,A,,2026-09-18,,55\nfixing,A,,2026-12-18,,100\n";
    private static final String NOTE =
            "product=note underlyings=A start_date=2026-06-18 maturity=2027-06-18 observation_dates=every3M coupon=0.02 knock_in_barrier=0.6 ";

    private static PricingResult price(String words, Method method, double tolerance) {
        Market market = Books.market(MARKET);
        Trade trade = TradeReader.read(Books.row(words, Products.LIBRARY.schema()), market, Products.LIBRARY)
                .trade();
        return new Pricer(market, Books.DEFAULTS.with("tolerance", tolerance), GREEKS)
                .price(trade, "here", method, Workers.local());
    }

    private static Estimate greek(PricingResult priced, Greek.Type type) {
        return priced.greeks().stream()
                .filter(greek -> greek.type() == type)
                .map(greek -> new Estimate(greek.value(), greek.error()))
                .findFirst()
                .orElseThrow();
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(
            strings = {
                NOTE + "knock_in_watch=observation",
                NOTE + "coupon_barrier=1.05 memory=yes",
                "product=barrier underlyings=B maturity=0.01984127 side=1 strike=100 barrier=120 up=1",
                "product=convertible underlyings=A maturity=2 ratio=1 coupon=1 coupon_dates=every3M conversion_dates=every3M call_dates=every3M call_price=102 call_trigger=130"
            })
    void theyAreThoseOfFiniteDifferences(String words) {
        Books.assertAgree(
                price(words, Method.BDNN, 2).greeks(),
                price(words, Method.PDE, 2).greeks(),
                type -> 0);
    }

    @Test
    void aStateThatStartsAboveZeroIsKept() {
        PricingResult priced = Scripts.price(
                "state x = 5;scale 500;on maturity {;pay x * spot[1];}",
                "",
                MARKET,
                Method.LSMC,
                Books.DEFAULTS,
                GREEKS);
        Books.assertAgree(greek(priced, Greek.Type.DELTA), 5);
    }

    /** With one fixing it is a call at the money, whose strike stays put. */
    @Test
    void aLookbackKeepsItsFirstLevel() {
        PricingResult priced = price("product=lookback underlyings=A maturity=1 side=1 fixing_dates=1", Method.BDNN, 1);
        PricingResult call = price(Books.CALL, Method.ANALYTIC, 1);
        Books.assertAgree(priced.greeks(), call.greeks(), type -> 0);
    }

    @Test
    void noCallerCanChangeWhereAContractStands() {
        Problem problem = Books.problem(NOTE + "knock_in_watch=observation", MARKET, Books.DEFAULTS);
        problem.contract().today(problem.model()).state()[0] = 0;
        assertThat(problem.contract().today(problem.model()).state()).containsExactly(1);
    }

    @Test
    void aRowSaysWhenItsBudgetCutAGreekShort() {
        String words = "product=barrier underlyings=A maturity=0.25 side=1 strike=90 barrier=110 up=1";
        assertThat(price(words, Method.LSMC, 5).message()).contains("budget of work", "times their aim");
        assertThat(price(Books.CALL, Method.LSMC, 5).message()).isEmpty();
    }

    /** The surface stays fixed by strike, so an option between its quotes keeps its volatility, and has Black's gamma. */
    @ParameterizedTest
    @ValueSource(doubles = {-1, -0.3, 0.6})
    void anOptionOnASurfaceHasBlacksGamma(double deviations) {
        double strike = Ssvi.STEEP.strike(2, deviations) + 3;
        DoubleUnaryOperator black = spot -> Books.blackScholes(1, spot, strike, 0, 0, Ssvi.STEEP.implied(2, strike), 2);
        PricingResult priced = Books.price(
                Books.CALL + " maturity=2 strike=" + strike,
                Books.market(Ssvi.STEEP.market()),
                Method.ANALYTIC,
                Books.DEFAULTS,
                GREEKS);
        assertThat(greek(priced, Greek.Type.GAMMA).value())
                .isCloseTo(
                        100 * (black.applyAsDouble(100.1) + black.applyAsDouble(99.9) - 2 * black.applyAsDouble(100)),
                        withinPercentage(0.05));
    }
}
