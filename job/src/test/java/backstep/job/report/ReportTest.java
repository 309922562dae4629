package backstep.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.job.output.CalibrationRow;
import backstep.job.output.ParameterRow;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.testing.Child;
import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final String HOSTILE = "</script><script>document.title='run'</script><img src=x>";

    private static final List<CalibrationRow> QUOTES = List.of(
            new CalibrationRow("FLAT", null, null, 0.2, 0.2), new CalibrationRow("CLEAN", 1.0, 100.0, 0.2, 0.2),
            new CalibrationRow(HOSTILE, 0.5, 90.0, 0.25, 0.253), new CalibrationRow(HOSTILE, 0.5, 110.0, 0.2, 0.196));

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
                Map.of("book", HOSTILE));
    }

    private static byte[] page(List<Result.Price> prices) {
        RunRecord run = new RunRecord.Opening(
                        "price", LocalDate.parse(Runs.AS_OF), Map.of("method", "bdnn"), Map.of(), Map.of())
                .close(Map.of("trades", (long) prices.size()), Map.of("total", 1.0), List.of(HOSTILE), "");
        return ReportPage.of(new BookReport(
                run,
                Totals.of(prices),
                prices,
                Agreement.of(prices),
                List.of(),
                List.of(),
                SmileReport.of(QUOTES),
                List.of(new ParameterRow(HOSTILE, "xi", 0.7, true))));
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
    void aBrowserDrawsOnePageOfTenThousandTradesAsText(@TempDir Path folder) throws IOException, InterruptedException {
        Path file = Files.write(
                folder.resolve("report.html"),
                page(IntStream.range(0, 10_000)
                        .mapToObj(i -> row(i == 0 ? HOSTILE : "T" + i, "bdnn", i, 1))
                        .toList()));
        String dom = Child.start(
                        folder,
                        Map.of(),
                        "chromium",
                        System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of(),
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--user-data-dir=" + folder.resolve("profile"),
                        "--dump-dom",
                        file.toUri())
                .finish()
                .expect(0)
                .out();
        assertThat(dom)
                .contains(
                        "<title>Backstep: book as of",
                        "1 to 20 of 10,000",
                        "<td>&lt;/script&gt;&lt;script&gt;",
                        "<td>T19</td>",
                        "Smiles of &lt;/script&gt;",
                        "fitted, strike 110: 19.6",
                        "quoted, strike 90: 25")
                .doesNotContain("<td>T20</td>", "<img");
    }

    @Test
    void surfacesThatMovedFurthestComeFirst() {
        List<SmileReport> smiles = SmileReport.of(QUOTES);
        assertThat(smiles).extracting(SmileReport::name).containsExactly(HOSTILE, "CLEAN");
        assertThat(smiles.get(0).largestMove()).isCloseTo(0.004, within(1e-12));
        assertThat(smiles.get(0).typicalMove()).isCloseTo(0.005 / Math.sqrt(2), within(1e-12));
    }
}
