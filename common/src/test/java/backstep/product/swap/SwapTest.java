package backstep.product.swap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.LifecycleReader;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.script.ScriptTerms;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.solve.Goal;
import backstep.solve.RowPricer;
import backstep.testing.Books;
import backstep.testing.Rates;
import backstep.testing.Scripts;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Swaps and swaptions through their lives, with each output. */
class SwapTest {
    private static final String SEASONED = Rates.SWAP + " start_date=2026-12-07 maturity=2027-12-07";
    private static final String MARKET = Rates.MARKET + Rates.fixings("USD", 400, -0.005);
    private static final String CURVE =
            Books.MARKET_HEADER + "rate,USD,,1Y,,0.03\nrate,USD,,3Y,,0.035\nrate,USD,,7Y,,0.042\nrate,USD,,30Y,,0.04\n";
    private static final ExtraOutputs BUCKETS = new ExtraOutputs(false, true, true, List.of(), false);

    private static double price(String words, String market) {
        return Scripts.ok(Rates.price(words, market, Method.BDNN)).value();
    }

    /** Two weeks hold eight fixings of a day and two of three days. */
    @ParameterizedTest
    @CsvSource({"USD,360", "GBP,365"})
    void fixingsCompoundByTheCurrencysDayCount(String currency, double year) {
        double accrued = Math.pow(1 - 0.005 / year, 8) * Math.pow(1 - 0.015 / year, 2);
        double discount = Math.exp(-0.04 * 351 / 365);
        assertThat(price(SEASONED + " currency=" + currency, MARKET.replace("USD", currency)))
                .isCloseTo(accrued - discount * (1 + 0.04 * 365 / 360), within(1e-14));
    }

    @ParameterizedTest
    @CsvSource({
        "Act/360,0.5055555555555555",
        "act/365f,0.4986301369863014",
        "30/360,0.4972222222",
        "Actual/Actual,0.497350101"
    })
    void eachDayCountGivesItsPeriod(String count, double length) {
        String words = Rates.SWAP + " maturity=2028-06-20 fixed_rate=0 spread=0.01 float_day_count=" + count;

        assertThat((price(words, MARKET) - price(words + " spread=0", MARKET)) / 0.01 * Math.exp(0.04 * 547 / 365))
                .isCloseTo(length, within(1e-6));
    }

    @Test
    void aGapOrABadFixingFailsOnlyTheTradesThatNeedIt() {
        String gap = MARKET.replaceAll("(?m)^fixing,USD,,2026-11-(1[6-9]|2[0-3]).*\n", "");
        assertThat(price(SEASONED, gap)).isEqualTo(price(SEASONED, MARKET));
        assertThat(Rates.price(SEASONED + " start_date=2026-11-02 maturity=2027-11-02", gap, Method.BDNN)
                        .message())
                .contains("a gap of over 7 days after the overnight fixing of 'USD' on 2026-11-13");
        assertThat(Rates.price(SEASONED, MARKET.replace("2026-12-09,,-0.005", "2026-12-09,,4.3"), Method.BDNN)
                        .message())
                .contains("needs a bad quote", "would mean 430%");
    }

    @Test
    void anExercisedSwaptionIsTheSwapThatItEntered() {
        String words = Rates.SWAP
                + " product=swaption start_date=2025-12-07 maturity=2030-12-07 exercise_dates=2025-12-07|2026-12-07|2027-12-07";
        Function<String, TradeReader.Reading> after = date -> {
            Row event = Books.row("event=exercised date=" + date, LifecycleReader.SCHEMA);
            return TradeReader.read(
                    Books.row(words, Products.LIBRARY.schema()).after(List.of(event, event)),
                    Books.market(MARKET),
                    Products.LIBRARY);
        };
        PricingResult priced = new Pricer(Books.market(MARKET), Books.DEFAULTS, ExtraOutputs.NONE)
                .price(after.apply("2026-12-07").trade(), "", Method.BDNN, Workers.local());
        assertThat(priced.price()).isEqualTo(new Estimate(price(SEASONED + " maturity=2030-12-07", MARKET), 0));
        assertThat(priced.message()).isEqualTo("the swap that was exercised on 2026-12-07");
        assertThat(Fault.join(after.apply("2026-12-08").faults())).contains("the holder has no right on 2026-12-08");
        assertThat(Rates.price(words + " exercise_dates=2026-12-07", MARKET, Method.BDNN)
                        .status())
                .isEqualTo(Status.EXPIRED);
    }

    @Test
    void aSwaptionDeepInTheMoneyIsExercisedToday() {
        String swap = Rates.SWAP + " start_date=2026-12-21 fixed_rate=0.001";
        PricingResult priced =
                Rates.price(swap + " product=swaption exercise_dates=2026-12-21|2027-12-21", MARKET, Method.BDNN);
        assertThat(priced.message()).isEqualTo("exercised today");
        assertThat(priced.price().value()).isCloseTo(price(swap, MARKET), within(1e-14));
    }

    @Test
    void aParRateIsSolvedExactly() {
        RowPricer pricer = new RowPricer(
                new Pricer(Books.market(MARKET), Books.DEFAULTS, ExtraOutputs.NONE),
                Products.LIBRARY,
                new Goal("fixed_rate", 0),
                null);
        Row row = Books.row(
                "product=swap side=receive maturity=1 fixed_dates=every12M day_count=Act/365F",
                Products.LIBRARY.schema());
        assertThat(pricer.price(row, Method.BDNN, Workers.local()).solution().value())
                .isCloseTo(Math.expm1(0.04), within(1e-9));
    }

    @Test
    void aSwapsBucketsAreItsRepricedPillars() {
        List<Greek> buckets = Rates.price("", Rates.SWAP, CURVE, Method.BDNN, Books.DEFAULTS, BUCKETS).greeks().stream()
                .filter(greek -> greek.type() == Greek.Type.RHO_BUCKET)
                .toList();
        assertThat(buckets).hasSize(4);
        assertThat(buckets.get(2).value())
                .isCloseTo(
                        (price(Rates.SWAP, CURVE.replace("0.042", "0.04201"))
                                        - price(Rates.SWAP, CURVE.replace("0.042", "0.04199")))
                                / 2e-5,
                        within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hull_white,USD,sigma,2Y,,0.012\nhull_white,USD,sigma,4Y,,0.009\n",
                "swaption_vol,USD,5Y,1Y,,0.011\nswaption_vol,USD,3Y,3Y,,0.0105\nswaption_vol,USD,1Y,5Y,,0.01\n"
            })
    void aBermudansBucketsAgreeWithTheLattices(String volatilities) {
        String market = CURVE + "hull_white,USD,mean_reversion,,,0.03\n" + volatilities;
        List<Greek> exact = Rates.price("", Rates.BERMUDAN, market, Method.PDE, Books.DEFAULTS, BUCKETS)
                .greeks();
        assertThat(exact)
                .filteredOn(greek -> greek.type() == Greek.Type.VEGA_BUCKET && greek.value() > 0.1)
                .hasSize((int) volatilities.lines().count());
        Books.assertAgree(
                Rates.price("", Rates.BERMUDAN, market, Method.BDNN, Books.DEFAULTS, BUCKETS)
                        .greeks(),
                exact,
                type -> 0);
    }

    /** A wildcard's shift of volatility is one of shares. */
    @Test
    void scenariosMoveTheModelAsItsRowsWould() {
        String table =
                "scenario,kind,name,shift,unit\nall,vol,*,0.05,absolute\nown,vol,USD,0.002,absolute\nkind,hull_white,*,0.002,absolute\nup,rate,USD,0.01,absolute\n";
        List<Scenario> scenarios = ScenarioReader.read(
                Books.rows("scenarios.csv", table, ScenarioReader.SCHEMA, Books.DEFAULTS), Books.market(MARKET));
        List<Repricing> found = Rates.price(
                        "",
                        Rates.BERMUDAN,
                        MARKET,
                        Method.BDNN,
                        Books.DEFAULTS,
                        new ExtraOutputs(false, false, scenarios, false))
                .scenarios();
        Function<String, Estimate> change = market -> Rates.price(Rates.BERMUDAN, market, Method.PDE)
                .price()
                .minus(Rates.price(Rates.BERMUDAN, MARKET, Method.PDE).price());
        assertThat(found.get(0).change()).isZero();
        assertThat(found.get(2).change()).isEqualTo(found.get(1).change());
        Books.assertAgree(
                new Estimate(found.get(1).change(), found.get(1).error()),
                change.apply(MARKET.replace("0.012", "0.014")));
        Books.assertAgree(
                new Estimate(found.get(3).change(), found.get(3).error()),
                change.apply(MARKET.replace(",0.04", ",0.05")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "side=buy;column side: 'buy' is not one of pay, receive",
                "fixed_rate=4;would mean 400%",
                "day_count=Act/365;is not one of Act/360, Act/365F",
                "underlyings=A;a swap does not use this column",
                "fixed_dates=2027-01-01;is before start_date",
                "start_date=2033-01-01;is not before maturity",
                "product=swaption exercise_dates=2032-06-01;no period of the swap starts"
            })
    void badCellsAreNamed(String words, String cause) {
        assertThat(Fault.join(Rates.read("", Rates.SWAP + " " + words, Books.market(MARKET))
                        .faults()))
                .contains(cause);
    }

    @Test
    void theNewNamesTakeNothingFromOldBooks() {
        Market market = Books.market(Books.MARKET);
        Row tagged = Books.row(
                Books.CALL + " side=long fixed_rate=n/a day_count=odd spread=wide", Products.LIBRARY.schema());
        assertThat(TradeReader.read(tagged, market, Products.LIBRARY).trade())
                .isEqualTo(Books.trade(Books.CALL, market));
        Products own = Products.LIBRARY.with(
                Map.of("swap", Products.Source.of("swap.payoff", "scale 1\non maturity {\npay spot[1]\n}")));
        assertThat(TradeReader.read(Books.row("product=swap underlyings=A maturity=1", own.schema()), market, own)
                        .trade()
                        .terms())
                .isInstanceOf(ScriptTerms.class);
    }
}
