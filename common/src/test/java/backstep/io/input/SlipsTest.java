package backstep.io.input;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.pricing.Status;
import backstep.testing.Books;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Slips that would give a plausible wrong price. */
class SlipsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "note; knock_in_barrier=70; write 0.7",
                "note; coupon=5; write 0.05",
                "note; coupon=0.01|0.02; 2 values for 4",
                "note; initial_levels=100; 1 values for 2",
                "note; right=call; does not use",
                "note; initial_levels=100%|100%; percentage",
                "put; maturity=27-03-15; year could be first",
                "note; memory=maybe; neither true nor false",
                "put; start_date=2; is after the exercise date",
                "note; calendar=NYSEE; 'NYSE'",
                "note; observation_dates=every0M; not a rule",
                "put; maturity=46377; date serial",
                "put; maturity=150; limit of 100 years",
                "put; maturity=2027-02-30; not a date",
                "put; weights=1|2; 2 values for 1",
                "put; coupon=0.1; does not use",
                "put; product=optoin; did you mean 'option'",
                "put; underlyings=A|A; twice",
                "put; strike=100%; percentage",
                "put; strike=Infinity; not a finite number",
                "put; strike=; is required",
                "put; exercise_dates=2; after maturity",
                "put; payment_lag=1.5; whole number",
                "put; borrow_spread=3; write 0.03",
                "put; maturity=90 exercise_dates=every1D; limit of 20,000"
            })
    void inATrade(String base, String change, String cause) {
        String column = change.substring(change.lastIndexOf(' ') + 1, change.lastIndexOf('='));
        TradeReader.Reading reading =
                Books.read(Books.row((base.equals("note") ? Books.NOTE : Books.PUT) + " " + change));
        assertThat(reading.trade()).isNull();
        assertThat(Fault.join(reading.faults())).contains("trades.csv, line 2, column " + column, cause);
    }

    @Test
    void everyFaultOfARowIsFoundInOnePass() {
        assertThat(Books.read(Books.row(Books.CALL + " right=cal strike=x maturity=soon exercise_dates=0.5"))
                        .faults())
                .extracting(Fault::column)
                .containsExactlyInAnyOrder("right", "strike", "maturity", "exercise_dates");
    }

    @Test
    void tooManyUnderlyingsAreRefused() {
        String names = IntStream.range(0, 501).mapToObj(i -> "S" + i).collect(Collectors.joining("|"));
        assertThat(Fault.join(Books.read(Books.row(Books.CALL + " underlyings=" + names))
                        .faults()))
                .contains("limit of 500");
    }

    @Test
    void aRepeatedIdFailsBothRows() {
        List<Row> rows = Books.rows(
                "trades.csv",
                "trade_id,product,underlyings,maturity,right,strike\n"
                        + "T,option,A,1,put,9\nU,option,A,1,put,9\nT,option,A,1,put,8",
                TradeReader.SCHEMA,
                Books.DEFAULTS);
        assertThat(TradeReader.withoutRepeats(rows))
                .extracting(row -> Fault.join(Books.read(row).faults()).replaceAll(".*repeated.*(line \\d)", "$1"))
                .containsExactly("line 4", "", "line 2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "vol,B,,,,35; write 0.35",
                "vol,B,,,,0.36; two values",
                "vol,B,,1Y,,0.35; with and without",
                "spot,B,,,,-1; above zero",
                "dividend_yeild,B,,,,0.1; did you mean 'dividend_yield'",
                "dividend_cash,B,,,,1; is required",
                "dividend_fraction,B,,1Y,,5; write 0.05",
                "correlation,B,C,,,30; between -1 and 1",
                "spot,B,,,100,80; does not use",
                "spot,B,,,,80,5; 7 cells"
            })
    void aBadQuoteFailsOnlyTheTradesThatNeedIt(String quote, String cause) {
        assertThat(Books.price(Books.CALL + " underlyings=B|C", Books.MARKET + quote, Method.LSMC)
                        .message())
                .contains("trades.csv, line 2", "market.csv, line 12", cause);
        assertThat(Books.price(Books.CALL, Books.MARKET + quote, Method.ANALYTIC)
                        .status())
                .isEqualTo(Status.OK);
    }

    @Test
    void anExactRepeatOfAQuoteIsHarmlessAndAHighVolatilityCanBeMeant() {
        assertThat(Books.readMarket(Books.MARKET + "vol,A,,,,20%\nvol,D,,,,450%", Books.AS_OF)
                        .faults())
                .isEmpty();
    }

    @Test
    void misspeltNamesGetAHint() {
        String market = Books.MARKET + "spot,NESTLE,,,,90\nvol,NESTLE,,,,0.2\ndividend_yield,NESTEL,,,,0.03";
        assertThat(Books.price(Books.CALL + " underlyings=NESLTE", market, Method.BDNN)
                        .message())
                .contains("did you mean 'NESTLE'");
        assertThat(Books.price(Books.CALL + " underlyings=NESTLE", market, Method.ANALYTIC)
                        .message())
                .contains("no trade uses this dividend_yield");
        assertThat(Fault.join(Books.readMarket(market, Books.AS_OF).warnings()))
                .contains("line 14", "did you mean 'NESTLE'");
    }

    @Test
    void aMissingCorrelationOrCurrencyFailsTheTrade() {
        assertThat(Books.price(Books.NOTE, Books.MARKET.replace("*,*", "A,C"), Method.BDNN)
                        .message())
                .contains("no correlation of 'A' and 'B'");
        assertThat(Books.price(Books.CALL, Books.MARKET + "rate,EUR,,,,0.01", Method.BDNN)
                        .message())
                .contains("column currency", "2 currencies");
    }
}
