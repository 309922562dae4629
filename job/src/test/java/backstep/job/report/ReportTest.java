package backstep.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.testing.Browser;
import backstep.job.testing.Runs;
import backstep.market.Ladder;
import backstep.product.NearBarrier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final String HOSTILE = "</script><script>document.title='run'</script><img src=x>";

    private static final List<CalibrationRow> QUOTES = List.of(
            new CalibrationRow("FLAT", null, null, 0.2, 0.2, null),
                    new CalibrationRow("CLEAN", 1.0, 100.0, 0.2, 0.2, null),
            new CalibrationRow(HOSTILE, 0.5, 90.0, 0.25, 0.253, null),
                    new CalibrationRow(HOSTILE, 0.5, 110.0, 0.2, 0.196, null));

    private static Result.Price row(String id, String method, double price, double error) {
        return new Result.Price(
                id,
                method,
                "ok",
                "USD",
                -2.0,
                price,
                error,
                -2 * price,
                null,
                null,
                null,
                1L,
                1,
                "vector",
                0.1,
                null,
                Map.of("book", HOSTILE),
                null,
                null,
                null);
    }

    private static byte[] page(List<Result.Price> prices) {
        RunRecord run = new RunRecord.Opening(
                        "explain",
                        LocalDate.parse(Runs.AS_OF),
                        Map.of("method", "bdnn", RunRecord.PREVIOUS, "2026-12-18"),
                        Map.of(),
                        Map.of())
                .close(Map.of("trades", (long) prices.size()), Map.of("total", 1.0), List.of(HOSTILE), "");
        BookDigest digest = BookDigest.of(
                IntStream.range(0, prices.size())
                        .mapToObj(item -> result(item, prices.get(item)))
                        .iterator(),
                item -> true,
                item -> 1,
                Set.of(),
                10);
        return ReportPage.of(BookReport.of(
                run,
                prices,
                digest,
                Ladder.NONE,
                QUOTES,
                List.of(
                        new ParameterRow(HOSTILE, "xi", 0.7, true, null, null),
                        new ParameterRow(HOSTILE, "sigma", 0.01, true, 1.0, 5.0)),
                List.of()));
    }

    /** About as many figures as a desk's note has with buckets. */
    private static Result result(int item, Result.Price price) {
        Random random = new Random(item);
        String name = item == 0 ? HOSTILE : "N" + item % 40;
        return new Result(
                item,
                price,
                IntStream.range(0, 60)
                        .mapToObj(i -> new Result.GreekRow(
                                i == 0 ? "delta" : "vega_bucket",
                                name,
                                null,
                                random.nextGaussian(),
                                random.nextDouble(),
                                null,
                                i == 0 ? null : 2027 + i % 10 + "-01-15"))
                        .toList(),
                List.of(new Result.ScenarioRow(HOSTILE, 1, 0.5, 0, null)),
                IntStream.range(1, 25)
                        .mapToObj(i -> new Result.EventRow(
                                i / 12.0,
                                LocalDate.parse(Runs.AS_OF).plusMonths(i).toString(),
                                "autocall",
                                random.nextDouble() / 24))
                        .toList(),
                IntStream.range(1, 40)
                        .mapToObj(i -> new Result.TrainingRow(i, random.nextDouble(), random.nextDouble()))
                        .toList(),
                List.of(new Result.CashRow(1, "2027-12-21", 1, 1)),
                List.of(new Result.ExplainRow("spot", 3, 0.1, null)),
                new Result.PnlRow(3, 0, 0, 3, 0.1, null, false),
                new Result.Facts(
                        "trades.csv, line " + (item + 2),
                        Map.of("underlyings", name),
                        Map.of(name, 100.0),
                        List.of(new NearBarrier("knock_in", name, -0.05 - item / 1e5)),
                        null,
                        Map.of()),
                null);
    }

    @Test
    void methodsDisagreeOnlyBeyondTheirErrors() {
        List<Agreement> pairs = Agreement.of(List.of(
                row("near", "bdnn", 10, 0.03),
                row("near", "lsmc", 10.15, 0.04),
                row("far", "bdnn", 10, 0.01),
                row("far", "lsmc", 10.01, 0.01),
                row("far", "pde", 10.1, 0),
                row("exact", "pde", 5, 0),
                row("exact", "analytic", 5, 0),
                row("alone", "bdnn", 1, 1)));
        assertThat(pairs)
                .extracting(pair -> pair.tradeId() + " " + pair.second() + " " + pair.disagree())
                .containsExactly("far pde true", "near lsmc false", "exact analytic false");
    }

    private static List<Headlines.Answer> headlines(List<Result.Price> rows, List<Tally> tallies) {
        RunRecord run = new RunRecord.Opening(
                        "price", LocalDate.parse(Runs.AS_OF), Map.of("method", "bdnn"), Map.of(), Map.of())
                .close(Map.of(), Map.of(), List.of(), "");
        return new Morning(run, rows, new BookDigest(tallies, List.of(), List.of()), List.of(), List.of())
                .headlines(List.of())
                .answers();
    }

    @Test
    void theHeadlinesPassOverADayOnWhichACallIsMostUnlikely() {
        List<Tally> calls = List.of(
                new Tally(Figure.CALLS, "bdnn", "USD", "2027-01-21", "", 0.0013, 0, 5),
                new Tally(Figure.CALLS, "bdnn", "USD", "2027-02-22", "", 1.3, 0, 5),
                new Tally(Figure.CALLS, "bdnn", "USD", "2027-03-22", "", 0.4, 0, 1));
        assertThat(headlines(List.of(), calls).get(3).lines())
                .containsExactly(
                        "2027-02-22: 5 trades may be called, with a mean chance of 26%.",
                        "2027-03-22: 1 trade may be called, with a chance of 40%.");
    }

    @Test
    void aBooksErrorsAddInSquares() {
        assertThat(Totals.of(List.of(row("a", "bdnn", 1, 3), row("b", "bdnn", 2, 4))))
                .containsExactly(new Totals("USD", "bdnn", -6, 10, 2, 0));
    }

    @Test
    void usersTextNeverBecomesMarkupAndNothingIsFetched() {
        assertThat(new String(page(List.of(row(HOSTILE, "bdnn", 1, 1))), UTF_8))
                .doesNotContain("<img", "<script>document", "<link", " src=\"")
                .contains("default-src 'none'");
    }

    /** Needs chromium on the PATH. */
    @Tag("full")
    @Test
    void aPersonSortsFiltersGroupsAndOpensTenThousandTrades(@TempDir Path folder)
            throws IOException, InterruptedException {
        Path file = Files.write(
                folder.resolve("report.html"),
                page(IntStream.range(0, 10_000)
                        .mapToObj(i -> row(i == 0 ? HOSTILE : "T" + i, "bdnn", i, 1))
                        .toList()));
        try (Browser browser = new Browser(folder, file)) {
            assertThat(browser.text("#headlines"))
                    .contains(
                            "Yes: 10,000 trades.",
                            "USD -99,990,000",
                            "P&L USD +30,000 \u00B1 10.00, led by spot +30,000",
                            "-5.0% in " + HOSTILE);
            assertThat(browser.text("#trades [role=status]")).contains("1 to 20 of 10,000");
            assertThat(browser.text("#smiles"))
                    .contains("Smiles of " + HOSTILE, "fitted, strike 110: 19.6", "quoted, strike 90: 25");
            assertThat(browser.text("#parameters tbody")).isEqualTo(HOSTILE + "0.7xi");
            browser.click("#trades tbody td");
            browser.await("#detail svg");
            assertThat(browser.text("#detail"))
                    .contains(
                            HOSTILE + " by bdnn",
                            "underlyings" + HOSTILE,
                            "vega_bucket",
                            "Probability by date",
                            "Loss by iteration");
            browser.click("#trades th:nth-child(7) button");
            assertThat(browser.text("#trades tbody td")).isEqualTo("T9999");
            browser.type("#trades input", "t123");
            assertThat(browser.text("#trades [role=status]")).contains("1 to 11 of 11");
            assertThat(browser.text("#trades tbody td")).isEqualTo("T1239");
            browser.chooseNext("#groups select");
            assertThat(browser.text("#groups tbody")).startsWith(HOSTILE + "USDbdnn10,000");
            assertThat(browser.evaluate("document.images.length + document.title")
                            .asText())
                    .startsWith("0Backstep: book as of");
        }
    }

    @Test
    void oneBadQuoteIsOneCause() {
        String quote = "needs a bad quote: market.csv, line 7, column value: 'x' is not a finite number";
        List<Result.Price> rows = IntStream.range(2, 6)
                .mapToObj(line -> new Result.Price(
                        "T" + line,
                        "bdnn",
                        "failed",
                        "USD",
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        1,
                        "vector",
                        0,
                        "trades.csv, line " + line
                                + (line == 2 ? ", column underlyings: is required" : ", column underlyings: " + quote),
                        Map.of(),
                        null,
                        null,
                        null))
                .toList();
        assertThat(Failure.of(rows))
                .containsExactly(
                        new Failure(
                                quote,
                                List.of("T3", "T4", "T5"),
                                Stream.of(3, 4, 5)
                                        .map(line -> "trades.csv, line " + line)
                                        .toList()),
                        new Failure("column underlyings: is required", List.of("T2"), List.of("trades.csv, line 2")));
        assertThat(headlines(
                                Stream.concat(rows.stream(), Stream.of(row("T6", "bdnn", 10, 1)))
                                        .toList(),
                                List.of(new Tally(Figure.VALUE, "bdnn", "USD", "", "", -20, 2, 1)))
                        .get(1)
                        .lines())
                .containsExactly("USD -20.00 \u00B1 2.00, without 4 failed trades");
    }

    @Test
    void theTailsAreThoseOfTheSortedLosses() {
        List<Tally> changes = IntStream.rangeClosed(1, 250)
                .mapToObj(i -> new Tally(Figure.SCENARIO, "bdnn", "USD", "s" + i, "", -i, 0, 1))
                .toList();
        assertThat(Tail.of(changes))
                .containsExactly(new Tail(
                        "bdnn",
                        "USD",
                        250,
                        248.0,
                        244.0,
                        (250 + 249 + 248 + 247 + 246 + 245 + 244 / 4.0) / 6.25,
                        "s250",
                        250));
        assertThat(Tail.of(changes.subList(0, 99)).get(0))
                .extracting(Tail::valueAtRisk, Tail::valueAtRisk975)
                .containsExactly(null, 97.0);
        assertThat(Tail.of(changes.subList(0, 35)))
                .containsExactly(new Tail("bdnn", "USD", 35, null, null, null, "s35", 35));
    }

    @Test
    void surfacesThatMovedFurthestComeFirst() {
        List<SmileReport> smiles = SmileReport.of(QUOTES);
        assertThat(smiles).extracting(SmileReport::name).containsExactly(HOSTILE, "CLEAN");
        assertThat(smiles.get(0).largestMove()).isCloseTo(0.004, within(1e-12));
        assertThat(smiles.get(0).typicalMove()).isCloseTo(0.005 / Math.sqrt(2), within(1e-12));
    }
}
