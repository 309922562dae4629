package backstep.io.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import backstep.io.input.TradeReader;
import backstep.settings.Settings;
import backstep.support.Unusable;
import backstep.testing.Books;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file as people really save it reads as the clean one does. */
class SavedFilesTest {
    private static final String CLEAN = """
            trade_id,product,underlyings,maturity,quantity,observation_dates,coupon,memory,knock_in_barrier,desk
            Zürich 1,note,A|B,2027-12-21,1250000.5,0.25|2027-06-04,0.025,true,0.7,"Rates, EU"
            """;

    private static String meaning(byte[] bytes, Settings settings) {
        List<Row> rows = Csv.read(
                        "trades.csv",
                        bytes,
                        TradeReader.SCHEMA,
                        settings.input().encoding())
                .rows(TradeReader.SCHEMA, settings.input());
        return rows.stream()
                .map(row -> Books.read(row) + " " + row.tags().values())
                .toList()
                .toString();
    }

    private static void assertClean(byte[] bytes) {
        assertThat(meaning(bytes, Books.DEFAULTS))
                .contains("faults=[]")
                .isEqualTo(meaning(CLEAN.getBytes(UTF_8), Books.DEFAULTS));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void encodings(String charset, boolean mark) {
        assertClean(((mark ? "\uFEFF" : "") + CLEAN).getBytes(Charset.forName(charset)));
    }

    static Stream<String> layouts() {
        String tabs = CLEAN.replace(',', '\t').replace("Rates\t", "Rates,");
        return Stream.of(
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r"),
                CLEAN.strip(),
                tabs,
                "sep=;\n"
                        + tabs.replace('\t', ';')
                                .replace("1250000.5", "1.250.000,5")
                                .replace("0.025", "2,5 %")
                                .replace("0.7", "0,7"),
                "Book of \"EQD\", night run,,,\n\n" + CLEAN + ",,,,,\n\n# end\n",
                CLEAN.replace("trade_id,product", " Trade ID ,PRODUCT").replace("knock_in_barrier", "Knock-In Barrier"),
                CLEAN.replace(",note,A|B,", ",  Note\u00A0, A | B ,")
                        .replace("true", "Yes")
                        .replace("0.7", "70%"),
                CLEAN.replace("1250000.5", "\"1,250,000.50\""),
                CLEAN.replace("1250000.5", "1'250'000.5"),
                CLEAN.replace("\n", ",,,\n"),
                CLEAN.replace("2027-12-21", "21/12/2027").replace("2027-06-04", "04/06/2027"),
                CLEAN.replace("2027-12-21", "12/21/27").replace("2027-06-04", "6/4/2027"),
                CLEAN.replace("2027-12-21", "21-Dec-27").replace("2027-06-04", "04.06.2027"),
                CLEAN.replace("2027-12-21", "\"December 21, 2027\"").replace("2027-06-04", "20270604"),
                CLEAN.replace("2027-12-21", "2027-12-21 00:00:00"));
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void layoutsAndSpellings(String text) {
        assertClean(text.getBytes(UTF_8));
    }

    @Test
    void whatIsAmbiguousNamesItsSettingWhichThenDecides() {
        byte[] bytes = "trade_id,product,underlyings,maturity,right,strike\nT,option,A,03/04/2027,call,\"1,000\""
                .getBytes(UTF_8);
        assertThat(meaning(bytes, Books.DEFAULTS))
                .contains("line 2, column maturity", "input.date-order", "line 2, column strike", "input.decimal");
        assertThat(meaning(bytes, Books.DEFAULTS.with("input.date-order", "dmy").with("input.decimal", "point")))
                .contains("2027-04-03", "strike=1000.0");
        assertThat(meaning(bytes, Books.DEFAULTS.with("input.date-order", "mdy").with("input.decimal", "comma")))
                .contains("2027-03-04", "strike=1.0");
    }

    @Test
    void aGuessedCodePageIsStatedAndASettingNamesAnother() {
        byte[] bytes = CLEAN.replace("Zürich", "Москва").getBytes(Charset.forName("windows-1251"));
        assertThat(Fault.join(
                        Csv.read("trades.csv", bytes, TradeReader.SCHEMA, "").warnings()))
                .contains("input.encoding");
        assertThat(meaning(bytes, Books.DEFAULTS.with("input.encoding", "windows-1251")))
                .contains("Москва");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1500.5", "1500.5-", "(1,500.50)", "-1 500.5", "-$1,500.50"})
    void negativeAmounts(String text) {
        assertThat(Numbers.PLAIN.parse(text)).isEqualTo(-1500.5);
    }

    @Test
    void aSettingNeverOverridesWhatTheFileShows() {
        byte[] bytes = CLEAN.replace("1250000.5", "101.125")
                .replace("2027-12-21", "21/12/2027")
                .replace("2027-06-04", "04/06/2027")
                .getBytes(UTF_8);
        assertThat(meaning(bytes, Books.DEFAULTS.with("input.decimal", "comma").with("input.date-order", "mdy")))
                .contains("quantity=101.125", "2027-06-04");
    }

    @Test
    void joinedExportsLoseNoRow() {
        assertThat(Books.rows("trades.csv", CLEAN + CLEAN, TradeReader.SCHEMA, Books.DEFAULTS))
                .hasSize(2);
        assertThatThrownBy(
                        () -> meaning((CLEAN + CLEAN.replace("desk", "desk,gearing")).getBytes(UTF_8), Books.DEFAULTS))
                .hasMessageContaining("line 3: a second header");
    }

    @Test
    void twoStrayQuotesAndACutOffEndAreSeen() {
        String csv = "trade_id,product,underlyings,maturity,desk\nA,x,x,x,\"open\nB,x,x,x,\nC,x,x,x,12\"\nD,x,x,1";
        assertThat(Books.rows("trades.csv", csv, TradeReader.SCHEMA, Books.DEFAULTS))
                .extracting(row -> row.text("trade_id") + (row.damage() == null ? "" : "!"))
                .containsExactly("A!", "B", "C", "D!");
    }

    @Test
    void anotherSystemsNameForAColumnGetsAWarning() {
        Row row = Books.rows("trades.csv", CLEAN.replace("quantity", "Notional"), TradeReader.SCHEMA, Books.DEFAULTS)
                .get(0);
        assertThat(Fault.join(TradeReader.SCHEMA.doubts(List.of(row)))).contains("column Notional", "name it quantity");
    }

    @Test
    void aStrayQuoteDamagesOneRowAndLinesAreCountedAsInTheFile() {
        String csv =
                "trade_id,product,underlyings,maturity,desk\nA,x,x,x,\"two\nlines\"\n\nB,\"x,x,x\nC,x,x,x,\"fine\"\nD,x,x,x,1,5\n";
        List<Row> rows = Books.rows("trades.csv", csv, TradeReader.SCHEMA, Books.DEFAULTS);
        assertThat(rows)
                .extracting(row -> row.text("trade_id") + row.line() + (row.damage() == null ? "" : "!"))
                .containsExactly("A2", "B5!", "C6", "D7!");
        assertThat(rows.get(0).tags()).containsEntry("desk", "two\nlines");
    }

    @ParameterizedTest
    @CsvSource({"strke,misspelt 'strike'", "Weight,misspelt 'weights'", "Maturity,appears twice"})
    void aDoubtfulHeaderIsRefused(String header, String cause) {
        assertThatThrownBy(() -> meaning(CLEAN.replace("desk", header).getBytes(UTF_8), Books.DEFAULTS))
                .isInstanceOf(Unusable.class)
                .hasMessageContainingAll("trades.csv, line 1", cause);
    }

    @Test
    void ordinaryTagsAreNotTakenForMisspellings() {
        for (String header : List.of("trader", "clearing", "book", "counterparty", "country", "trade_date")) {
            assertClean(CLEAN.replace("desk", header).getBytes(UTF_8));
        }
    }
}
