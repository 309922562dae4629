package backstep.job.cli;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PriceCommandTest {
    @TempDir
    static Path folder;

    private static Path edges;
    private static Runs.Ran ran;

    @BeforeAll
    static void priceTheEdges() throws IOException {
        edges = folder.resolve("edges");
        Path shifts = Files.writeString(
                folder.resolve("shifts.csv"), "scenario,kind,name,shift,unit\nup,spot,A1,0.1,relative\n");
        ran = Runs.run(Runs.price(
                        Runs.cases("edges"),
                        edges,
                        "--method",
                        "bdnn,lsmc",
                        "--greeks",
                        "--scenarios",
                        shifts,
                        "--set",
                        "greeks.paths=4096"))
                .expect(3);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "prices; status currency quantity price std_error value lower_bound upper_bound in_sample_price paths seed engine seconds message tags model reporting_value solved_value solved_error",
                "greeks; greek factor factor2 value std_error time date",
                "cashflows; time date expected present_value",
                "scenarios; scenario price change std_error reporting_change",
                "events; time date event probability",
                "training; iteration loss price"
            })
    void tablesHaveTheirColumnsAndSomeRows(String table, String columns) {
        assertThat(Runs.query(edges, "describe " + table))
                .extracting(row -> row.get(0))
                .containsExactly((Object[]) ("as_of trade_id method " + columns).split(" "));
        assertThat(Runs.value(edges, "select max(as_of) from " + table)).hasToString(Runs.AS_OF);
    }

    @Test
    void everyRowHasItsStatusAndOnlyFailedOnesLackAPrice() {
        assertThat(
                        Runs.value(
                                edges,
                                "select count(*) from prices p join '"
                                        + Runs.cases("edges").resolve("expected.csv") + "' e using (trade_id) "
                                        + "where p.status = e.status and (price is null) = (p.status = 'failed') "
                                        + "and (p.status <> 'ok' or price between accept_low - 4 * std_error and accept_high + 4 * std_error)"))
                .isEqualTo(40L);
        assertThat(Runs.recordOf(edges).counts())
                .containsEntry("rows", 40L)
                .containsEntry("failed", 8L)
                .containsEntry("expired", 2L);
        assertThat(ran.out()).contains("trades.csv, line 19, column strike", "leaves out");
    }

    @Test
    void showPrintsWhatTheRunPrinted() {
        assertThat(Runs.run("show", edges).expect(0).out()).isEqualTo(ran.out());
        assertThat(Runs.run("show", folder).expect(2).err()).contains("not a finished run");
    }

    @Test
    void aFinishedRunIsRefusedWithoutOverwrite() {
        assertThat(Runs.run(Runs.price(Runs.cases("edges"), edges)).expect(2).err())
                .contains("--overwrite");
    }

    /** Spread over 37 partitions, {@code treeAggregate} builds a real tree. */
    @ParameterizedTest
    @CsvSource({"1,1h", "8,0", "37,0"})
    void partitionsAndTheRestOfTheBookChangeNoBit(int partitions, String spreadAbove) {
        Path out = folder.resolve("split" + partitions);
        Runs.run(Runs.price(
                        Runs.cases("edges"),
                        out,
                        "--method",
                        "lsmc,bdnn",
                        "--only",
                        "past-dates,unreachable-call",
                        "--partitions",
                        partitions,
                        "--set",
                        "job.spread-above=" + spreadAbove))
                .expect(0);
        assertThat(Runs.query(out, Runs.FIGURES)).hasSize(4).isSubsetOf(Runs.query(edges, Runs.FIGURES));
    }

    @Test
    void parquetWithTypedColumnsAndArraysGivesTheSamePricesInAFolderWithAnOddName() {
        Path book = Runs.cases("edges");
        Runs.query(
                folder,
                "copy (select * replace (string_split(underlyings, '|') as underlyings, string_split(exercise_dates, '|')::date[] as exercise_dates, "
                        + "maturity::date as maturity, strike::decimal(20, 6) as strike), 'desk <1>' as book from '"
                        + book.resolve("trades.csv")
                        + "' where trade_id in ('correlation-one', 'small-units')) to '" + folder.resolve("trades")
                        + "' (format parquet, partition_by (currency))");
        Runs.query(
                folder,
                "copy (from '" + book.resolve("market.csv") + "') to '" + folder.resolve("market [1].parquet") + "'");
        Path out = folder.resolve("from parquet: 100%");
        Runs.run(
                        "price",
                        "--trades",
                        folder.resolve("trades"),
                        "--market",
                        folder.resolve("market [1].parquet"),
                        "--as-of",
                        Runs.AS_OF,
                        "--out",
                        out)
                .expect(0);
        assertThat(Runs.query(out, Runs.FIGURES)).hasSize(2).isSubsetOf(Runs.query(edges, Runs.FIGURES));
        assertThat(Runs.value(out, "select map_values(tags)[1] from prices")).isEqualTo("desk <1>");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "--set; tolerence=1; did you mean 'tolerance'", "--method; lsm; did you mean 'lsmc'",
                        "--method; ,; names no method", "--only; nothing; has no trade",
                "--only; ,; names no trade", "--master; local[x]; is not local[N]", "--partitions; 0; must be from 1",
                        "--scenarios; absent.csv; does not exist",
                "--tolerance; -1; must be a number", "--bound; x; --bounds"
            })
    void aWrongCallWritesNothing(String option, String value, String cause) {
        Path out = folder.resolve("never");
        assertThat(Runs.run(Runs.price(Runs.cases("edges"), out, option, value))
                        .expect(2)
                        .err())
                .contains(cause)
                .doesNotContain("Exception");
        assertThat(out).doesNotExist();
    }

    @Test
    void anUnwritableOutputIsFoundBeforeAnyPricing() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "");
        assertThat(Runs.run(Runs.price(Runs.cases("edges"), file.resolve("out")))
                        .expect(2)
                        .err())
                .contains("cannot write")
                .doesNotContain("rows");
    }

    @Test
    void aTradePastItsTimeLimitFailsAlone() {
        Path out = folder.resolve("slow");
        Runs.run(Runs.price(
                        Runs.cases("paper"),
                        out,
                        "--only",
                        "european-1",
                        "--method",
                        "analytic,bdnn",
                        "--set",
                        "job.time-limit=0",
                        "--set",
                        "job.spread-above=0"))
                .expect(3);
        assertThat(Runs.query(out, "select status, contains(message, 'time limit') from prices order by method")
                        .toString())
                .isEqualTo("[[ok, null], [failed, true]]");
    }

    @Test
    void checkListsEveryProblemOfBothFiles() throws IOException {
        Path market = Files.writeString(
                folder.resolve("market.csv"),
                Files.readString(Runs.cases("edges").resolve("market.csv")) + "vol,UNUSED,,,,20\n");
        assertThat(Runs.run(
                                "check",
                                "--trades",
                                Runs.cases("edges").resolve("trades.csv"),
                                "--market",
                                market,
                                "--as-of",
                                Runs.AS_OF)
                        .expect(3)
                        .out())
                .contains("market.csv, line 44, column value", "line 16", "line 17", "line 18", "line 19", "4 of 20");
        assertThat(Runs.run("check", "--trades", "absent.csv", "--market", market, "--as-of", Runs.AS_OF)
                        .expect(2)
                        .err())
                .contains("absent.csv", "line 44");
        Path sample = Runs.ROOT.resolve("conf/sample");
        assertThat(Runs.run(
                                "check",
                                "--trades",
                                sample.resolve("trades.csv"),
                                "--market",
                                sample.resolve("market.csv"),
                                "--as-of",
                                Runs.AS_OF)
                        .expect(0)
                        .err())
                .isEmpty();
    }

    @Test
    void theBenchmarkStoresEachPriceBesideThePapersAndTheCheckedValue() {
        Path out = folder.resolve("benchmark run");
        Runs.Ran benchmark = Runs.run(
                        "benchmark",
                        "--out",
                        out,
                        "--dimensions",
                        "1,5",
                        "--method",
                        "bdnn,pde",
                        "--bias-paths",
                        64_000)
                .expect(0);
        assertThat(
                        Runs.value(
                                out,
                                "select count(*) from benchmark where price between checked_low - 4 * std_error and checked_high + 4 * std_error"))
                .isEqualTo(9L);
        assertThat(Runs.value(
                        out, "select paper_price from benchmark where trade_id = 'bermudan-1' and method = 'pde'"))
                .isEqualTo(6.9933);
        assertThat(Runs.value(
                        out,
                        "select in_sample - 4 * in_sample_error > checked_high and fresh + 4 * fresh_error < checked_low from bias "
                                + "where trade_id = 'bermudan-5' and sub_samples = 64"))
                .isEqualTo(true);
        assertThat(Runs.run("show", out).out()).isEqualTo(benchmark.out());
    }
}
