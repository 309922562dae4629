package backstep.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Time;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PathLine;
import backstep.pricing.Pricer;
import backstep.product.Closes;
import backstep.product.Right;
import backstep.product.Terms;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that could be taken for something else. Each is read as it was meant, or fails its row. */
class MisreadCellsTest {
    private static final String MARKET = Scripts.CREDIT + "fixing,A,,2026-09-21,,90\nfixing,B,,2026-09-21,,70\n";
    private static final String CONVERTIBLE =
            "product=convertible underlyings=A maturity=2029-12-24 ratio=0.5 coupon=2 coupon_dates=every6M conversion_dates=2029-12-24 ";
    private static final String AUTOCALL =
            "product=basket-autocall underlyings=A|B maturity=1 observation_dates=every6M autocall_barrier=1 call_price=1.05|1.1 knock_in_barrier=0.7 ";
    private static final String BARRIER =
            "product=barrier underlyings=A maturity=1 side=1 strike=100 barrier=120 up=1 ";
    private static final String CLIQUET =
            "product=cliquet underlyings=A maturity=1 local_floor=-0.03 local_cap=0.05 reset_dates=every3M ";

    private static TradeReader.Reading read(String words) {
        return TradeReader.read(
                Books.row(words.strip(), Products.LIBRARY.schema()), Books.market(MARKET), Products.LIBRARY);
    }

    private static Terms terms(String words) {
        TradeReader.Reading reading = read(words);
        assertThat(reading.faults()).isEmpty();
        return reading.trade().terms();
    }

    private static String faults(String words) {
        TradeReader.Reading reading = read(words);
        return Fault.join(
                reading.trade() == null
                        ? reading.faults()
                        : new Pricer(Books.market(MARKET), Books.DEFAULTS, ExtraOutputs.NONE)
                                .check(reading.trade(), "here", List.of(Method.BDNN)));
    }

    /** What the first right to stop would pay. */
    private static double stopValue(String words) {
        Problem problem = new Pricer(Books.market(MARKET), Books.DEFAULTS, ExtraOutputs.NONE)
                .problem(read(words).trade());
        return PathLine.along(problem.contract(), problem.model(), Time.of(Books.AS_OF, 0), Closes.NONE, time ->
                        new double[] {100})
                .stream()
                .filter(line -> line.right() != Right.NONE)
                .findFirst()
                .orElseThrow()
                .stopValue();
    }

    @ParameterizedTest
    @CsvSource({
        "start_date=2026-12-21 maturity=2029-12-21 conversion_dates=2029-12-21 coupon_dates=every12M put_dates=2027-11-21, 335, 365",
        "start_date=2026-10-24 put_dates=2026-12-22, 59, 61",
        "put_dates=2026-12-22, 181, 183",
        "put_dates=2026-12-24, 1, 1",
        "put_dates=2027-01-24, 31, 182",
        "put_dates=2027-01-24 coupon_dates=2027-03-24|2027-09-24, 122, 181",
        "put_dates=2027-01-24 coupons_a_year=2, 62, 365",
        "put_dates=2028-01-24 coupon_dates=2027-03-24|2027-09-24, 0, 1"
    })
    void aCouponAccruesOverItsOwnPeriod(String cells, double days, double period) {
        assertThat(stopValue(CONVERTIBLE + "put_price=100 " + cells)).isCloseTo(100 + 2 * days / period, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({
        CONVERTIBLE
                + "face=1000 call_dates=1, call_price=102% put_price=9900bp coupon=2% call_trigger=130%, call_price=1020 put_price=990 coupon=20 call_trigger=2600",
        CLIQUET + ", local_cap=500bp local_floor=-300bps, local_cap=0.05",
        CLIQUET + ", local_cap=\uff15\uff05 local_floor=\uff0d\uff10\uff0e\uff10\uff13 maturity=\uff11, local_cap=0.05",
        CLIQUET + ", local_floor=(3%), local_cap=0.05",
        AUTOCALL
                + ", call_price=\uff11\uff0e\uff10\uff15\uff5c110% observation_dates=every\uff16M, knock_in_barrier=0.7",
        AUTOCALL + ", maturity=\uff12\uff10\uff12\uff17\uff0f\uff11\uff12\uff0f\uff12\uff11, maturity=2027-12-21",
        AUTOCALL + ", initial_levels=B=80|A=100, initial_levels=100|80",
        AUTOCALL + ", initial_levels=B\uff1d80|A\uff1d100 observation_dates=\uff45very6M, initial_levels=100|80"
    })
    void twoWaysToWriteOneTrade(String trade, String written, String plain) {
        assertThat(terms(trade + " " + written)).isEqualTo(terms(trade + " " + plain));
    }

    @Test
    void weightsMayNameTheirAssets() {
        String basket = Books.CALL + " underlyings=A|B weights=";
        assertThat(Books.price(basket + "B=0.1|A=0.9", MARKET, Method.LSMC).price())
                .isEqualTo(Books.price(basket + "0.9|0.1", MARKET, Method.LSMC).price());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                CONVERTIBLE + "call_dates=1; column call_price: is required",
                CONVERTIBLE + "put_dates=1; column put_price: is required",
                CONVERTIBLE + "call_dates=1 call_price=1.02; '1.02' is under a quarter of the face",
                CONVERTIBLE + "face=1000 call_dates=1 call_price=102; '102' is under a quarter of the face",
                AUTOCALL + "autocall_barrier=A=1|B=0.8; the product reads it by date",
                CONVERTIBLE + "recovery=40; column recovery",
                CONVERTIBLE + "coupon_dates=2029-12-24 put_dates=1 put_price=100; column start_date: is required",
                CLIQUET + "reset_dates=2026-09-21|1; column start_date: is required, or else initial_levels",
                CLIQUET + "local_cap=5; column local_cap: '5' is too large",
                "product=lookback underlyings=A maturity=1 side=1 fixing_dates=2026-09-21|1; column start_date",
                Books.NOTE + " observation_dates=2026-09-21|1; column start_date",
                AUTOCALL + "call_price=1.05|1.1|1.15; column call_price: has 3 values for the 2 dates",
                AUTOCALL + "autocall_barrier=100; column autocall_barrier: '100' is too large",
                AUTOCALL + "autocall_barrier=100%|95; column autocall_barrier",
                AUTOCALL + "initial_levels=B=80|C=100; names none of the underlyings",
                AUTOCALL + "initial_levels=B=80; has no value for 'A'",
                BARRIER + "barrier=120%; column barrier: '120%' is a percentage",
                BARRIER + "side=0; column side",
                Books.CALL + " strike=100bp; is a percentage"
            })
    void aDoubtfulCellFailsItsRow(String words, String fault) {
        assertThat(faults(words)).contains(fault);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLIQUET + "local_cap=1000 local_floor=-99 global_cap=1000",
                AUTOCALL + "autocall_barrier=999|1",
                BARRIER + "barrier=0 up=0",
                CONVERTIBLE + "start_date=2026-06-24 call_dates=1 call_price=20% call_trigger=130%"
            })
    void aLevelThatStandsForNoneIsTakenInSilence(String words) {
        assertThat(faults(words)).isEmpty();
        assertThat(terms(words).review(Books.market(MARKET))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                BARRIER + "barrier=1.2; barrier is far from today's level",
                BARRIER + "strike=1; strike is far from today's level",
                AUTOCALL + "call_price=4%|8%; call_price is taken as all that a call pays",
                CONVERTIBLE
                        + "call_dates=1 call_price=100 call_trigger=1.3; call_trigger is far under the conversion price",
                CONVERTIBLE + "coupon=0.02; coupon is taken as money",
                CONVERTIBLE + "; coupon_dates has a date on 2026-12-24",
                CONVERTIBLE + "start_date=2024-12-21 coupon_dates=2027-06-21|2027-12-21; list any past dates too",
                CLIQUET + "initial_levels=90; its state starts afresh",
                CLIQUET + "global_cap=130; global_cap is taken as a fraction"
            })
    void anUnlikelyCellIsPricedWithARemark(String words, String remark) {
        assertThat(faults(words)).isEmpty();
        assertThat(terms(words).review(Books.market(MARKET))).anyMatch(doubt -> doubt.contains(remark));
    }

    @ParameterizedTest
    @ValueSource(strings = {"let i = index\npay w[i]", "pay w[index] + w[count(days)]"})
    void aListIsNotCutHoweverItsDatesAreNumbered(String body) {
        assertThat(Scripts.price(
                                "list w\ndates days\nscale 1\non days {\n" + body + "\n}",
                                "w=1|2|3 days=0.5|1",
                                MARKET,
                                Method.LSMC)
                        .message())
                .contains("has 3 values for the 2 dates");
    }

    @ParameterizedTest
    @CsvSource({
        "autocall_dates,1",
        "knock_out_barrier,1",
        "KnockedIn,1",
        "Called On,1",
        "put_dates,1",
        "terminated_on,1",
        "market_cap,0",
        "desk,0",
        "market_capital,0",
        "input_file,0"
    })
    void aTagThatLooksLikeATermGetsAWarning(String header, int warnings) {
        Schema schema = Products.LIBRARY.schema();
        List<Row> rows = Books.rows(
                "trades.csv",
                "trade_id,product,underlyings,maturity," + header + "\nC,convertible,A,1,\nN,note,A,1,1\n",
                schema,
                Books.DEFAULTS);
        assertThat(schema.doubts(rows))
                .hasSize(warnings)
                .allMatch(doubt ->
                        doubt.toString().contains("line 3") && doubt.cause().contains("is not read"));
        assertThat(TradeReader.claimed(rows.get(1), Products.LIBRARY).tags()).containsKey(header);
    }

    @ParameterizedTest
    @CsvSource({"1,98,1,0", "1,101.3,1,0", "-1,71.7,0,0", "1,83,0,0", "-1,98,1,1"})
    void aScriptsBarrierIsAsFarAsItsTermsSay(int side, double barrier, int up, int knocksIn) {
        String words = BARRIER + "maturity=0.25 strike=85 side=" + side + " barrier=" + barrier + " up=" + up
                + " knock_in=" + knocksIn;
        Problem problem = new Pricer(
                        Books.market(MARKET.replace("spot,A,,,,100", "spot,A,,,,90")),
                        Books.DEFAULTS,
                        ExtraOutputs.NONE)
                .problem(read(words).trade());
        assertThat(problem.contract().nearBarriers(problem.model()).get(0).move())
                .isCloseTo(barrier / 90 - 1, within(1e-5));
    }

    @Test
    void aLongFormulaTravelsAndIsPriced() throws InterruptedException, ExecutionException {
        String text = "scale 1\non maturity {\npay spot[1]" + "+1".repeat(497) + "\n}";
        Products.Source source = Products.Source.of("long.payoff", text);
        FutureTask<Products.Source> trip = new FutureTask<>(() -> {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(source);
            }
            return (Products.Source) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        });
        new Thread(null, trip, "small stack", 256 << 10).start();
        assertThat(trip.get()).isEqualTo(source);
        Books.assertAgree(
                Scripts.ok(Scripts.price(text, "", Books.MARKET, Method.BDNN)),
                100 * Math.exp(-0.01) + 497 * Math.exp(-0.05));
    }
}
