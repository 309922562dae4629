package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.testing.Runs;
import backstep.market.Black;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExplainCommandTest {
    private static final String HEADER =
            "trade_id,product,underlyings,maturity,quantity,right,strike,start_date,observation_dates,coupon,coupon_barrier,"
                    + "knock_in_barrier,knock_in_watch,autocall_barrier,call_dates,initial_levels,desk\n";
    private static final String DATES = "2026-09-18,2026-12-18|2027-06-18|2027-12-17";
    private static final String KEPT = "call,option,A,2027-12-17,10,call,100,,,,,,,,,,=1+1\n"
            + "coupon,note,A|B,2027-12-17,-1000,,," + DATES + ",0.03,0.7,0.6,,,2027-06-18,110|90,\n"
            + "autocall,note,A|B,2027-12-17,-1000,,," + DATES + ",0.02,0.7,0.6,,1,,95|75,\n"
            + "knock,note,B,2027-12-17,-1000,,,2026-09-18,2026-12-21|2027-12-17,0.01,0.5,0.6,observation,,,130,\n";
    private static final String MARKET =
            "kind,name,name2,date,strike,value\nrate,USD,,,,0.04\ncorrelation,*,*,,,0.5\nspot,A,,,,100\nspot,B,,,,80\nvol,A,,,,0.2\n"
                    + "vol,B,,1Y,70%,0.35\nvol,B,,1Y,100%,0.3\nvol,B,,1Y,130%,0.28\nheston,A,kappa,,,2\nheston,A,xi,,,0.3\nheston,A,rho,,,-0.5\n"
                    + "fixing,B,,2026-09-18,,90\n";

    @TempDir
    Path folder;

    private Path explain(
            int status, String oldTrades, String trades, String market, String previousDate, Object... more)
            throws IOException {
        Files.writeString(folder.resolve("trades.csv"), HEADER + trades);
        Files.writeString(folder.resolve("market.csv"), market);
        Path out = folder.resolve("out");
        List<String> words = new ArrayList<>(Runs.price(
                folder,
                out,
                "--previous-as-of",
                previousDate,
                "--tolerance",
                2,
                more,
                "--previous-trades",
                Files.writeString(folder.resolve("old-trades.csv"), HEADER + oldTrades),
                "--previous-market",
                Files.writeString(folder.resolve("old-market.csv"), MARKET)));
        words.set(0, "explain");
        Runs.run(words).expect(status);
        return out;
    }

    private static double change(Path run, String trade, String cause) {
        return (Double) Runs.value(
                run, "select change from \"explain\" where trade_id = '" + trade + "' and cause = '" + cause + "'");
    }

    private static double call(double spot, double vol, double rate, int days) {
        double years = days / 365.0;
        return 10
                * Math.exp(-rate * years)
                * Black.value(1, spot * Math.exp(rate * years), 100, vol * Math.sqrt(years));
    }

    @Test
    void aWeekendWithACouponAnAutocallAKnockInAndANewBook() throws IOException {
        String market = MARKET.replace("A,,,,100", "A,,,,102")
                        .replace("B,,,,80", "B,,,,77")
                        .replace(",,,,0.2\n", ",,,,0.21\n")
                        .replace("0.04", "0.041")
                + "fixing,A,,2026-12-18,,100\nfixing,B,,2026-12-18,,80\n";
        String option = ",option,A,2027-12-17,10,call,";
        String rest = ",,,,,,,,,,\n";
        Path out = explain(
                3,
                KEPT + "gone" + option + 100 + rest + "struck" + option + 90 + rest + "mended" + option + "x" + rest,
                KEPT + "fresh" + option + 100 + rest + "struck" + option + 100 + rest + "mended" + option + 100 + rest,
                market,
                "2026-12-18");
        assertTheCallIsBlacks(out);
        assertThat(change(out, "gone", "removed")).isCloseTo(-call(100, 0.2, 0.04, 364), within(0.8));
        assertThat(change(out, "fresh", "new"))
                .isEqualTo(Runs.value(out, "select value from prices where trade_id = 'fresh'"));
        assertThat(change(out, "struck", "amended")).isNegative();
        assertThat(change(out, "coupon", "cash")).isCloseTo(30, within(1e-9));
        assertThat(change(out, "autocall", "cash")).isCloseTo(1020, within(1e-9));
        assertThat(change(out, "autocall", "time")).isCloseTo(0, within(1e-9));
        assertThat(Runs.value(
                        out,
                        "select probability from events where trade_id = 'knock' and event = 'knock_in' and time = 0"))
                .isEqualTo(1.0);
        assertThat(Runs.query(out, "from \"explain\" where cause = 'noise' and abs(change) > 4 * std_error + 1e-9"))
                .isEmpty();
        assertThat(Runs.value(out, "select status || message from prices where trade_id = 'mended'")
                        .toString())
                .startsWith("okno explain:")
                .contains("old-trades.csv, line 8");
        assertThat(Runs.query(out, "from prices where trade_id = 'gone'")).isEmpty();
        assertThat(
                        Runs.query(
                                out,
                                "select trade_id from prices left join cashflows using (trade_id) group by all having abs(any_value(price) - coalesce(sum(present_value), 0)) > 1e-12"))
                .isEmpty();
        assertAddsUpToThePreviousNightsOwnPrices(out);
        assertThat(Runs.run("show", out).expect(0).out())
                .contains(
                        "Why did it move?",
                        "Since 2026-12-18, without 1 trade whose P&L is not known.",
                        "old-trades.csv, line 8: no explain: column strike");
        assertThat(Runs.run("show", out, "--csv", "explain").expect(0).out())
                .startsWith("\"as_of\",\"trade_id\"")
                .contains("\"coupon\",\"bdnn\",\"cash\",30,0,\r\n");
        assertThat(Runs.run("show", out, "--csv", "price").expect(2).err()).contains("did you mean 'prices'?");
    }

    private void assertAddsUpToThePreviousNightsOwnPrices(Path out) {
        Path old = folder.resolve("old");
        Runs.run(
                        "price",
                        "--trades",
                        folder.resolve("old-trades.csv"),
                        "--market",
                        folder.resolve("old-market.csv"),
                        "--as-of",
                        "2026-12-18",
                        "--tolerance",
                        2,
                        "--out",
                        old)
                .expect(3);
        assertThat(Runs.query(
                        out,
                        "select abs(sum(change) - coalesce(any_value(now.value), 0) + coalesce(any_value(was.value), 0)) < 1e-9 from \"explain\" "
                                + "left join prices now using (trade_id) left join '" + old
                                + "/prices/*.parquet' was using (trade_id) group by trade_id"))
                .hasSize(7)
                .containsOnly(List.of(true));
    }

    @ParameterizedTest
    @ValueSource(strings = {"lsmc", "pde"})
    void whenOnlyTheSpotsMoveSoDoesTheValue(String method) throws IOException {
        String trades = KEPT.lines()
                .filter(line -> line.startsWith("call") || line.startsWith("knock"))
                .collect(Collectors.joining("\n", "", "\n"))
                .replace("call,option", "=call,option");
        Path out = explain(
                0,
                trades,
                trades,
                MARKET.replace("A,,,,100", "A,,,,99").replace("B,,,,80", "B,,,,81"),
                Runs.AS_OF,
                "--method",
                method);
        assertThat(
                        Runs.query(
                                out,
                                "select distinct cause from \"explain\" where abs(change) > 4 * std_error + 1e-9 or (change <> 0 and cause <> 'noise')"))
                .containsExactly(List.of("spot"));
        assertThat(Runs.run("show", out, "--csv", "prices").expect(0).out())
                .contains(",\"'=call\",", ",-1000,", "\"{\"\"desk\"\":\"\"=1+1\"\"}\"");
    }

    /** The note is struck on a fixing, and the option is booked again in the new shares. */
    @Test
    void aSplitMovesNoValue() throws IOException {
        String note = "note,note,B,2027-12-17,-1000,,,2026-09-18,2027-06-18|2027-12-17,0.03,0.7,0.6,,,,,\n";
        String call = "call,option,B,2027-12-17,%d,call,%d,,,,,,,,,,\n";

        Path out = explain(
                0,
                note + call.formatted(10, 80),
                note + call.formatted(20, 40),
                MARKET.replace("B,,,,80", "B,,,,40") + "split,B,,2026-12-21,,2\n",
                "2026-12-18",
                "--method",
                "pde");
        assertThat(Runs.query(out, "select distinct cause from \"explain\" where abs(change) > 1e-4"))
                .containsExactly(List.of("time"));
        assertThat(change(out, "note", "time")).isBetween(-1.5, 0.0);
        assertThat(change(out, "call", "time"))
                .isCloseTo(0.8 * (call(100, 0.3, 0.04, 361) - call(100, 0.3, 0.04, 364)), within(0.03));
    }

    @Test
    void filesThatAreOnlyWrittenDifferentlyExplainNothing() throws IOException {
        String market = MARKET.replace("0.04", "4%")
                        .replace("*,*,,,0.5", "*,*,,,0.500000")
                        .replace("vol,A", "VOL,A")
                        .replace("1Y,70%", "2027-12-21,56")
                        .replace("spot,A,,,", "spot,A,," + Runs.AS_OF + ",")
                + "correlation,A,C,,,0.1\n";
        String trades = KEPT.lines()
                .filter(line -> line.startsWith("call") || line.startsWith("knock"))
                .collect(Collectors.joining("\n", "", "\n"));
        Path out = explain(
                0,
                trades,
                trades.replace("10,call,100", "10.0,Call,100.00").replace("0.01,0.5", "1%,50%"),
                market,
                Runs.AS_OF,
                "--method",
                "lsmc");
        assertThat(Runs.query(out, "from \"explain\" where change <> 0 or (std_error <> 0 and cause <> 'noise')"))
                .isEmpty();
        assertThat(change(out, "call", "noise")).isZero();
    }

    /** A script's value is known here: it is the call's. Under lsv, a flat volatility gives Black's price too. */
    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"local", "lsv"})
    void aScriptIsExplainedUnderAnyModel(String model) throws IOException {
        Path products = Files.createDirectory(folder.resolve("products"));
        Files.writeString(products.resolve("plain.payoff"), "scale 100\non maturity { pay max(spot[1] - 100, 0) }\n");
        String trade = "call,plain,A,2027-12-17,10,,,,,,,,,,,,\n";
        Path out = explain(
                0,
                trade,
                trade,
                MARKET.replace("A,,,,100", "A,,,,102")
                        .replace(",,,,0.2\n", ",,,,0.21\n")
                        .replace("0.04", "0.041"),
                "2026-12-18",
                "--products",
                products,
                "--model",
                model);
        assertTheCallIsBlacks(out);
    }

    private static void assertTheCallIsBlacks(Path out) {
        double[] values = {
            call(100, 0.2, 0.04, 364),
            call(100, 0.2, 0.04, 361),
            call(102, 0.2, 0.04, 361),
            call(102, 0.21, 0.04, 361),
            call(102, 0.21, 0.041, 361)
        };
        List<String> causes = List.of("time", "spot", "vol", "rate");
        for (int i = 0; i < causes.size(); i++) {
            double error = (Double) Runs.value(
                    out,
                    "select std_error from \"explain\" where trade_id = 'call' and cause = '" + causes.get(i) + "'");
            assertThat(change(out, "call", causes.get(i)))
                    .as(causes.get(i))
                    .isCloseTo(values[i + 1] - values[i], within(4 * error + 1e-4));
        }
    }
}
