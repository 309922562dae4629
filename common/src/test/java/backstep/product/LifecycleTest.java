package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.LifecycleReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.risk.Greek;
import backstep.testing.Books;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Recorded events and today's closes. Today is Monday 2026-12-21, and five weekdays after the 17th is three days on. */
class LifecycleTest {
    private static final String MARKET = Books.MARKET + "fixing,A,,2026-09-17,,100\nfixing,A,,2026-12-17,,97\n";
    private static final String NOTE = "product=note underlyings=A start_date=2026-09-17 maturity=2027-09-17 "
            + "observation_dates=every3M call_dates=every3M coupon=0.02 knock_in_barrier=0.7 payment_lag=5";
    private static final String PUT = "product=option underlyings=A start_date=2026-09-17 maturity=2027-09-17 "
            + "right=put strike=110 exercise=american payment_lag=5";
    private static final String BOND = "product=convertible underlyings=A start_date=2026-09-17 maturity=2027-09-17 "
            + "ratio=1.2 coupon=1 coupon_dates=every6M conversion_dates=every3M payment_lag=5";
    private static final double LAG = Math.exp(-0.05 * 3 / 365);

    /** Events are written as event/date/amount, with spaces between them. */
    private static TradeReader.Reading read(String words, String events, Market market) {
        String table = Stream.of(events.split(" "))
                .filter(event -> !event.isEmpty())
                .map(event -> "T," + event.replace('/', ',') + (event.split("/").length < 3 ? ",\n" : "\n"))
                .collect(Collectors.joining("", "trade_id,event,date,amount\n", ""));
        List<Row> rows = LifecycleReader.attached(
                List.of(Books.row(words, Products.LIBRARY.schema())),
                Books.rows("life.csv", table, LifecycleReader.SCHEMA, Books.DEFAULTS));
        return TradeReader.read(rows.get(0), market, Products.LIBRARY);
    }

    private static PricingResult price(String words, String events, String quotes, Method method) {
        Market market = Books.market(quotes);
        TradeReader.Reading reading = read(words, events, market);
        return reading.trade() == null
                ? PricingResult.failed(Fault.join(reading.faults()), null, 0)
                : new Pricer(market, Books.DEFAULTS, new ExtraOutputs(false, true, List.of(), false))
                        .price(reading.trade(), "trades.csv", method, Workers.local());
    }

    private static PricingResult price(String words, String events) {
        return price(words, events, MARKET, Method.BDNN);
    }

    private static void assertWorth(PricingResult result, double price, double delta) {
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OK);
        assertThat(result.price().value()).isCloseTo(price, within(1e-9));
        assertThat(result.greeks().get(0).value()).isCloseTo(delta, within(1e-6));
    }

    @Test
    void aStoppedTradeIsWorthItsUnpaidCash() {
        assertWorth(price(NOTE, "called/2026-12-17 called/2026-12-17 premium/2026-09-17/1"), 1.02 * LAG, 0);
        assertWorth(price(NOTE + " coupon_barrier=0.98 call_price=1.01", "called/2026-12-17"), 1.01 * LAG, 0);
        assertWorth(price(NOTE + " knock_in_watch=daily calendar=XNYS", "called/2026-12-17"), 1.02 * LAG, 0);
        assertWorth(price(PUT, "exercised/2026-12-17"), 13 * LAG, 0);
        assertWorth(price(BOND, "exercised/2026-12-17"), 1.2 * 97 * LAG, 0);
    }

    @Test
    void onceItIsPaidItHasExpiredAndItsCashCounts() {
        Market market = Books.market(MARKET);
        String note = NOTE + " payment_lag=1";
        assertThat(price(note, "called/2026-12-17", Books.MARKET, Method.BDNN))
                .extracting(PricingResult::status, PricingResult::message)
                .containsExactly(Status.EXPIRED, "called on 2026-12-17");
        Terms terms = read(note, "called/2026-12-17", market).trade().terms();
        assertThat(terms.paid(market, -3 / 365.0)).isCloseTo(1.02, within(1e-12));
        assertThat(terms.paid(market, -2 / 365.0)).isZero();
    }

    @Test
    void anExerciseOfTodayMovesWithTheSpotUntilTheClose() {
        double lag = Math.exp(-0.05 * 7 / 365);
        assertWorth(price(PUT, "exercised/2026-12-21"), 10 * lag, -lag);
        assertWorth(
                price(PUT, "exercised/2026-12-21", MARKET + "fixing,A,,2026-12-21,,99\n", Method.BDNN), 11 * lag, 0);
    }

    @Test
    void laterEventsAreIgnored() {
        Market market = Books.market(MARKET);
        assertThat(read(NOTE, "called/2027-03-17 nonsense/2027-01-04", market).trade())
                .isEqualTo(read(NOTE, "", market).trade());
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void aTouchedNoteIsABondLessAPut(Method method) {
        String note =
                NOTE + " call_dates= payment_lag=0 knock_in_watch=daily calendar=XNYS observation_dates=2027-09-17";
        double years = 270 / 365.0;
        PricingResult result = price(note, "knocked_in/2026-11-03", MARKET, method);
        Books.assertAgree(
                result.price(), 1.02 * Math.exp(-0.05 * years) - Books.blackScholes(-1, 1, 1, 0.05, 0.01, 0.2, years));
        Greek delta = result.greeks().get(0);
        double below = new NormalDistribution().cumulativeProbability(-0.3 * Math.sqrt(years));
        Books.assertAgree(new Estimate(delta.value(), delta.error()), Math.exp(-0.01 * years) * below / 100);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "note; called/2026-11-03; life.csv, line 2 has it called on 2026-11-03, but the issuer has no right",
                "note; exercised/2026-12-17; the holder has no right",
                "note autocall_barrier=0.9; called/2026-12-17; it had autocalled on 2026-12-17",
                "note; knocked_in/2026-11-03; the barrier is not watched on 2026-11-03",
                "note knock_in_watch=daily; called/2026-12-17 knocked_in/2026-12-18; already ended, by life.csv, line 2",
                "note; called/2026-12-17/1.02; does not use this column",
                "note; premium/2026-12-17; amount",
                "note; called/3M; needs a calendar date",
                "put; called/2026-12-17; the issuer has no right",
                "put; exercised/2026-09-16; before the trade's start_date",
                "put; exercised/2026-12-18; no fixing of 'A' on 2026-12-18",
                "put exercise=european; exercised/2026-12-17; the holder has no right",
                "put; knocked_in/2026-12-17; only a note",
                "bond; exercised/2026-12-16; the holder has no right",
                "bond; called/2026-12-17; the issuer has no right"
            })
    void anEventThatTheTermsDoNotAllowFailsItsTrade(String terms, String events, String cause) {
        String words =
                terms.replaceFirst("^note", NOTE).replaceFirst("^put", PUT).replaceFirst("^bond", BOND);
        PricingResult result = price(words, events);
        assertThat(result.status()).isEqualTo(Status.FAILED);
        assertThat(result.message()).contains(cause);
    }

    @Test
    void todaysEventsUseTheClose() {
        String closed = Books.MARKET + "fixing,A,,2026-12-21,,104\n";
        String note = "product=note underlyings=A start_date=2026-09-21 maturity=2027-09-21 initial_levels=102 "
                + "observation_dates=every3M coupon=0.02 knock_in_barrier=0.7 autocall_barrier=1";
        assertWorth(price(note, "", closed, Method.BDNN), 1.02, 0);
        assertWorth(price(Books.CALL + " maturity=2026-12-21 strike=101", "", closed, Method.BDNN), 3, 0);
        String digital =
                "product=digital underlyings=A start_date=2026-09-21 maturity=2026-12-21 side=1 strike=101 amount=7";
        assertWorth(price(digital, "", closed, Method.BDNN), 7, 0);
    }

    @Test
    void aTradeThatStartsTodayIsStruckOnTheCloseAndItsPathsOnTheSpot() {
        String note =
                "product=note underlyings=A start_date=2026-12-21 maturity=1 observation_dates=1 coupon=0 knock_in_barrier=1";
        Books.assertAgree(
                price(note, "", Books.MARKET + "fixing,A,,2026-12-21,,104\n", Method.PDE)
                        .price(),
                Math.exp(-0.05) - Books.blackScholes(-1, 100, 104, 0.05, 0.01, 0.2, 1) / 104);
    }

    @Test
    void aBadCloseFailsOnlyATradeWithAnEventToday() {
        String market = Books.MARKET + "fixing,A,,2026-12-21,,#N/A\n";
        assertThat(price(Books.CALL, "", market, Method.ANALYTIC).status()).isEqualTo(Status.OK);
        assertThat(price(Books.CALL + " maturity=2026-12-21", "", market, Method.ANALYTIC)
                        .message())
                .contains("needs a bad quote");
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void aDateWithNoAutocallIsOneWhoseBarrierIsOutOfReach(Method method) {
        String note = Books.NOTE + " underlyings=A call_dates= autocall_barrier=";
        Books.assertAgree(
                price(note + "none|1|None|0.9", "", MARKET, method).price(),
                price(note + "4.9|1|4.9|0.9", "", MARKET, Method.PDE).price());
    }
}
