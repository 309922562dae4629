package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.report.TextTable;
import backstep.job.storage.Json;
import backstep.job.testing.Runs;
import backstep.market.Black;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** P&L, a reporting currency and quotes, on trades whose values Black's formula gives. */
class DeskDayTest {
    private static final String HEADER =
            "trade_id,product,underlyings,currency,maturity,quantity,right,strike,start_date,initial_levels,observation_dates,coupon,knock_in_barrier\n";
    private static final String KEPT = """
            euro,option,B,EUR,2027-12-21,100,call,80,,,,,
            yen,option,J,JPY,2027-12-21,1,call,80,,,,,
            repaid,note,A,USD,2026-12-18,1000000,,,2026-06-18,100,2026-12-18,0.02,0.7
            """;
    private static final String MARKET =
            "kind,name,date,value\nrate,USD,,0\nrate,EUR,,0\nrate,JPY,,0\nspot,A,,100\nvol,A,,0.2\nspot,B,,80\nvol,B,,0.3\nspot,J,,80\nvol,J,,0.3\n";

    @TempDir
    private Path folder;

    private static double call(double spot, double strike, double vol, int days) {
        return Black.value(1, spot, strike, vol * Math.sqrt(days / 365.0));
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static void assertFigure(Path run, String sql, double expected) {
        assertThat((double) Runs.value(run, sql)).as(sql).isCloseTo(expected, within(0.02));
    }

    @Test
    void cashIsNoLossAndAPremiumIsNoGain() throws IOException {
        write("trades.csv", HEADER + KEPT + "bought,option,A,USD,2027-12-21,50,call,100,,,,,\n");
        write("market.csv", MARKET.replace("B,,80", "B,,78") + "fx,USDEUR,,0.8\n");
        Path run = folder.resolve("run");
        List<String> words = Runs.price(
                folder,
                run,
                "--method",
                "pde",
                "--reporting-currency",
                "USD",
                "--previous-as-of",
                "2026-12-18",
                "--greeks",
                "--previous-trades",
                write("old.csv", HEADER + KEPT + "sold,option,A,USD,2027-12-21,10,call,100,,,,,\n"),
                "--previous-market",
                write("then.csv", MARKET + "fx,EURUSD,,1.2\n"),
                "--scenarios",
                write("shifts.csv", "scenario,kind,name,shift,unit\nweak,fx,EURUSD,-0.1,relative\n"),
                "--lifecycle",
                write(
                        "life.csv",
                        "trade_id,event,date,amount\nbought,premium,2026-12-21,390\nsold,premium,2026-12-19,-81\nsold,premium,2026-12-18,70\n"));
        Runs.Ran ran = Runs.run("explain", words.subList(1, words.size())).expect(0);
        double before = 100 * call(80, 80, 0.3, 368);
        double now = 100 * call(78, 80, 0.3, 365);
        double bought = 50 * call(100, 100, 0.2, 365) - 390;
        double sold = 81 - 10 * call(100, 100, 0.2, 368);

        assertThat(Runs.query(run, "select change, cash, premium, pnl from pnl where trade_id = 'repaid'"))
                .containsExactly(List.of(-1_020_000.0, 1_020_000.0, 0.0, 0.0));
        assertFigure(run, "select pnl from pnl where trade_id = 'bought'", bought);
        assertFigure(run, "select pnl from pnl where trade_id = 'sold'", sold);
        assertFigure(run, "select reporting_value from prices where trade_id = 'euro'", 1.25 * now);
        assertFigure(run, "select reporting_pnl from pnl where trade_id = 'euro'", 1.25 * now - 1.2 * before);
        assertFigure(
                run,
                "select reporting_change from \"explain\" where trade_id = 'euro' and cause = 'fx'",
                0.05 * before);
        assertFigure(run, "select 100 * reporting_change from scenarios where trade_id = 'euro'", -0.125 * now);
        assertThat(Runs.value(run, "select reporting_value from prices where trade_id = 'yen'"))
                .isNull();
        assertThat(ran.out())
                .contains(
                        "P&L USD "
                                + TextTable.money(1.25 * now - 1.2 * before + bought + sold)
                                        .substring(0, 4),
                        "No sound fx converts JPY",
                        "leave out 1 trade")
                .doesNotContain("led by cash");
    }

    @Test
    void aQuoteHasTheColumnsAndTheBitsOfARun() throws IOException {
        write("trades.csv", HEADER + "par,note,A,USD,1Y,1,,,,,every 3M,,0.7\ncall,option,A,USD,1Y,1,call,100,,,,,\n");
        write("market.csv", MARKET);
        Path run = folder.resolve("run");
        List<String> words = Runs.price(folder, run, "--solve", "coupon", "--target", "100%");
        Runs.run(words).expect(3);
        words = Stream.concat(
                        words.stream().skip(1).filter(word -> !word.equals("--out") && !word.equals(run.toString())),
                        Stream.of("--json"))
                .toList();
        List<JsonNode> rows = Runs.run("quote", words)
                .expect(3)
                .out()
                .lines()
                .map(line -> Json.parse(line, JsonNode.class))
                .toList();

        assertThat(rows.get(0).fieldNames())
                .toIterable()
                .containsExactlyElementsOf(Runs.query(run, "describe prices").stream()
                        .map(column -> column.get(0).toString())
                        .toList());
        assertThat(Runs.query(run, "select price, solved_value, solved_error from prices where trade_id = 'par'"))
                .containsExactly(Stream.of("price", "solved_value", "solved_error")
                        .<Object>map(key -> rows.get(0).get(key).asDouble())
                        .toList());
        // With no interest, four coupons pay for the put that knocks in at 70.
        double put = Black.value(-1, 1, 0.7, 0.2)
                + 0.3 * new NormalDistribution().cumulativeProbability(Math.log(0.7) / 0.2 + 0.1);
        assertThat(rows.get(0).get("solved_value").asDouble())
                .isCloseTo(put / 4, within(4 * rows.get(0).get("solved_error").asDouble() + 1e-7));
        assertThat(rows.get(1).get("message").asText()).contains("cannot be solved for");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "--solve coupon; go together",
                "--solve coupon --target par; --target",
                "--ladder 0 0 --ladder 0 0; only once",
                "--out here; --out"
            })
    void aWrongQuoteIsRefused(String options, String cause) throws IOException {
        assertThat(Runs.run(
                                "quote",
                                "--trades",
                                write("trades.csv", HEADER + KEPT),
                                "--market",
                                write("market.csv", MARKET),
                                "--as-of",
                                Runs.AS_OF,
                                options.split(" "))
                        .expect(2)
                        .err())
                .contains(cause);
    }
}
