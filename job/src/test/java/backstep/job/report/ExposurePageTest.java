package backstep.job.report;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.testing.Browser;
import backstep.job.testing.Runs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It needs chromium on the PATH. */
@Tag("full")
class ExposurePageTest {
    @Test
    void theDemosProfilesOpenToTheirTrades(@TempDir Path folder) throws IOException, InterruptedException {
        Path run = folder.resolve("demo");
        Runs.run("demo", "--out", run).expect(0);
        try (Browser browser = new Browser(folder, run.resolve(ReportPage.FILE))) {
            assertThat(browser.text("#exposure tbody")).startsWith("NORTH-FUND1");
            assertThat(browser.text("#profiles")).contains("Exposure of NORTH-ISDA, USD", "PFE at 95%");
            browser.click("#exposure > div:not(.row) tbody tr:nth-child(2) button");
            browser.awaitText("#profiles", "LAKE-CSA");
            browser.click("#profiles svg");
            assertThat(browser.text("#selection"))
                    .startsWith(String.format(Locale.ROOT, "CVA of LAKE-CSA: USD %,.2f", (double)
                            Runs.value(run, "select cva from netting where netting_set = 'LAKE-CSA'")));
            assertThat(browser.text("#trades tbody"))
                    .contains("IDX-2305", "BST-1102")
                    .doesNotContain("BRM-1041");
        }
    }
}
