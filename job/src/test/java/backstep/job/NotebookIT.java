package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.api.Backstep;
import backstep.api.MarketData;
import backstep.api.TradeSpec;
import backstep.job.testing.Child;
import backstep.job.testing.Parts;
import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's Python cells, in order, on the Python that {@code .ci/cluster} installs or else on the machine's own. */
@Tag("full")
class NotebookIT {
    @Test
    void theManualsCellsRun(@TempDir Path folder) throws IOException, InterruptedException {
        boolean installed = System.getProperty(Parts.PROPERTY) != null;
        String python = installed ? Parts.python().toString() : "python3";
        Assumptions.assumeTrue(
                installed
                        || Child.start(folder, Map.of(), "env", python, "-c", "import jpype, pandas, pyarrow")
                                        .finish()
                                        .status()
                                == 0,
                "needs JPype, pandas and pyarrow");
        String cells = Pattern.compile("(?s)```python\\n(.*?)```")
                .matcher(Files.readString(Runs.ROOT.resolve("docs/python.md")))
                .results()
                .map(cell -> cell.group(1))
                .collect(Collectors.joining());
        Files.createSymbolicLink(folder.resolve("job"), Runs.ROOT.resolve("job"));
        Path run = folder.resolve("results/demo");
        Runs.run("demo", "--out", run).expect(0);

        String printed = Child.start(
                        folder,
                        Map.of("JAVA_HOME", System.getProperty("java.home")),
                        python,
                        Files.writeString(folder.resolve("cells.py"), cells))
                .finish()
                .expect(0)
                .out();

        MarketData market = MarketData.on(LocalDate.parse(Runs.AS_OF))
                .rate("USD", 0.04)
                .spot("ACME", 100)
                .vol("ACME", 0.25)
                .spot("BOLT", 60)
                .vol("BOLT", 0.35)
                .correlation("ACME", "BOLT", 0.4);
        TradeSpec note = TradeSpec.note("note-1", "2Y", "ACME", "BOLT")
                .with("observation_dates", "every 3M")
                .with("call_dates", "every 3M")
                .with("knock_in_barrier", 0.6);
        assertThat(printed)
                .contains(
                        String.format(
                                Locale.ROOT,
                                "par coupon %.5f",
                                Backstep.using("bdnn")
                                        .solve(note, market, "coupon", 1)
                                        .solvedValue()
                                        .orElseThrow()),
                        String.format(Locale.ROOT, "P&L %.2f", (double)
                                Runs.value(run, "select sum(reporting_pnl) from pnl")),
                        "2028-12-21",
                        "crash");
    }
}
