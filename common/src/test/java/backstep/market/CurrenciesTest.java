package backstep.market;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.risk.Greek;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CurrenciesTest {
    private static final String MARKET = Books.MARKET_HEADER + """
            rate,USD,,,,0.04
            rate,EUR,,,,0.02
            rate,CHF,,,,0.005
            fx,EURUSD,,,,1.1
            fx,USDCHF,,,,0.85
            spot,PARIS,EUR,,,100
            vol,PARIS,,,,0.3
            """;
    private static final String FLAT = MARKET + "vol,EURUSD,,,,0.1\ncorrelation,PARIS,EURUSD,,,0.3\n";
    private static final String CALL =
            "product=option underlyings=EURUSD currency=USD maturity=1 right=call strike=1.15";

    private static Estimate price(String words, String market, Method method) {
        return Scripts.ok(Books.price(words, market, method));
    }

    @Test
    void inversesAndCrossesFollowFromTheRows() {
        Currencies currencies = Books.market(FLAT).currencies();
        assertThat(currencies.rate(new Pair("CHF", "EUR")).value()).isCloseTo(1 / (1.1 * 0.85), within(1e-14));
        assertThatThrownBy(() -> currencies.rate(new Pair("JPY", "USD"))).hasMessageContaining("no fx for 'JPYUSD'");
    }

    @Test
    void aSpotNamedForTwoCurrenciesIsAPairAndAYieldStandsInForItsCurve() {
        String spot = FLAT.replace("fx,EURUSD", "spot,EURUSD");
        Books.assertAgree(price(CALL, spot, Method.ANALYTIC), Books.blackScholes(1, 1.1, 1.15, 0.04, 0.02, 0.1, 1));
        Books.assertAgree(
                price(CALL, spot + "dividend_yield,EURUSD,,,,0.03", Method.ANALYTIC),
                Books.blackScholes(1, 1.1, 1.15, 0.04, 0.03, 0.1, 1));
    }

    /** A call on one euro is a put on so many dollars, whatever the smile. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE", "ANALYTIC"})
    void anInverseHasItsPairsSmile(Method method) {
        String smile = MARKET
                + "vol,EURUSD,,1,0.9,0.125\nvol,EURUSD,,1,1.0,0.11\nvol,EURUSD,,1,1.15,0.1\nvol,EURUSD,,1,1.25,0.102\nvol,EURUSD,,1,1.4,0.11\n";
        Books.assertAgree(
                price(CALL + " underlyings=USDEUR currency=EUR right=put strike=1", smile, method),
                new Estimate(Books.blackScholes(1, 1.1, 1, 0.04, 0.02, 0.11, 1) / 1.1, 1e-5));
    }

    @Test
    void aCorrelationWithTheInverseChangesSign() {
        String quanto = CALL + " underlyings=PARIS strike=100";
        Books.assertAgree(
                price(quanto, MARKET + "vol,USDEUR,,,,0.1\ncorrelation,PARIS,USDEUR,,,-0.3\n", Method.ANALYTIC),
                Books.blackScholes(1, 100, 100, 0.04, 0.02 + 0.3 * 0.3 * 0.1, 0.3, 1));
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE"})
    void aCompositeHasOneGreekForEachKeyAndEachIsBlacks(Method method) {
        Market market = Books.market(FLAT);
        Trade trade = TradeReader.read(
                        Books.row(
                                "product=composite underlyings=PARIS|EURUSD currency=USD maturity=1 strike=115",
                                Products.LIBRARY.schema()),
                        market,
                        Products.LIBRARY)
                .trade();
        List<Greek> greeks = new Pricer(market, Books.DEFAULTS, new ExtraOutputs(false, true, List.of(), false))
                .price(trade, "", method, Workers.local())
                .greeks();
        Map<String, Greek> byKey = greeks.stream()
                .collect(Collectors.toMap(
                        greek -> (greek.type() + " " + greek.factor() + " " + greek.factor2()).strip(),
                        greek -> greek));
        Map<String, DoubleUnaryOperator> bumped = Map.of(
                "DELTA EURUSD",
                h -> composite(1.1 + h, 0.3, 0.1, 0.3, 0.04),
                "VEGA PARIS",
                h -> composite(1.1, 0.3 + h, 0.1, 0.3, 0.04),
                "VEGA EURUSD",
                h -> composite(1.1, 0.3, 0.1 + h, 0.3, 0.04),
                "CORRELATION PARIS EURUSD",
                h -> composite(1.1, 0.3, 0.1, 0.3 + h, 0.04),
                "RHO USD",
                h -> composite(1.1, 0.3, 0.1, 0.3, 0.04 + h),
                "RHO EUR",
                h -> 0);
        assertThat(byKey).containsKeys(bumped.keySet().toArray(String[]::new));
        bumped.forEach((key, value) -> Books.assertAgree(
                new Estimate(byKey.get(key).value(), byKey.get(key).error()),
                new Estimate((value.applyAsDouble(1e-4) - value.applyAsDouble(-1e-4)) / 2e-4, 1e-3)));
    }

    private static double composite(double rate, double share, double pair, double correlation, double interest) {
        return Books.blackScholes(
                1,
                100 * rate,
                115,
                interest,
                0,
                Math.sqrt(share * share + pair * pair + 2 * correlation * share * pair),
                1);
    }

    @Test
    void aScenarioOnAPairMovesItsInverseAndItsCrosses() {
        Market market = Books.market(FLAT + "vol,CHFEUR,,,,0.06");
        List<Scenario> scenarios = ScenarioReader.read(
                Books.rows(
                        "s.csv",
                        "scenario,kind,name,shift,unit\ns,fx,EURUSD,10%,relative",
                        ScenarioReader.SCHEMA,
                        Books.DEFAULTS),
                market);
        PricingResult cross = Books.price(
                CALL + " underlyings=CHFEUR currency=EUR strike=1",
                market,
                Method.ANALYTIC,
                Books.DEFAULTS,
                new ExtraOutputs(false, false, scenarios, false));
        assertThat(cross.scenarios().get(0).price())
                .isCloseTo(Books.blackScholes(1, 1 / (1.21 * 0.85), 1, 0.02, 0.005, 0.06, 1), within(1e-10));
    }

    @Test
    void ratesThatContradictEachOtherFailTheTradesOnThem() {
        assertThat(Books.price(CALL, FLAT + "fx,USDEUR,,,,1.1", Method.ANALYTIC).message())
                .contains("two values for one rate");
        assertThat(Books.price(
                                CALL + " underlyings=PARIS currency=EUR strike=100",
                                FLAT + "fx,USDEUR,,,,1.1",
                                Method.ANALYTIC)
                        .status())
                .isEqualTo(Status.OK);
    }
}
