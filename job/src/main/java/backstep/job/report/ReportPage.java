package backstep.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.job.storage.Json;
import backstep.job.storage.Resources;
import backstep.support.Digests;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Puts a run's data, the style and the scripts into one page. Users' text enters only as JSON with its angle brackets
 * escaped, and the scripts set it as text. The page's policy forbids any network access, and any script but its own.
 */
public final class ReportPage {
    public static final String FILE = "report.html";

    private ReportPage() {}

    public static byte[] of(BookReport report) {
        return of(
                List.of(
                        "money.js",
                        "figures.js",
                        "risk.js",
                        "trade.js",
                        "trades.js",
                        "models.js",
                        "exposure.js",
                        "book.js"),
                report);
    }

    /** {@code script} draws the page from {@code data}. */
    public static byte[] of(String script, Object data) {
        return of(List.of(script), data);
    }

    private static byte[] of(List<String> scripts, Object data) {
        String code = Stream.concat(Stream.of("page.js", "state.js", "table.js", "charts.js"), scripts.stream())
                .map(script -> Resources.text("report/" + script))
                .collect(Collectors.joining());
        String hash = Base64.getEncoder().encodeToString(Digests.sha256().digest(code.getBytes(UTF_8)));
        return Resources.text("report/page.html")
                .replace("{hash}", hash)
                .replace("{style}", Resources.text("report/page.css"))
                .replace("{script}", code)
                .replace("{data}", Json.line(data).replace("<", "\\u003c"))
                .getBytes(UTF_8);
    }
}
