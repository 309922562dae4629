package backstep.job.report;

import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.storage.Location;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Prints a price run: its rows, its value by currency, and then what needs attention. */
public final class Summary {
    private static final int MOST_LINES = 200;
    private static final int LONGEST_ID = 48;

    private Summary() {}

    public static void print(
            RunRecord run, List<Result.Price> prices, Headlines headlines, Location folder, PrintWriter out) {
        rows(prices, out);
        out.println();
        TextTable totals = new TextTable("llrrl", "currency", "method", "value", "std_error", "");
        for (Totals total : Totals.of(prices)) {
            totals.add(
                    total.currency(),
                    total.method(),
                    TextTable.money(total.value()),
                    TextTable.money(total.stdError()),
                    total.failed() == 0 ? "" : "leaves out " + total.failed() + " failed");
        }
        totals.print(out);
        section(
                "Notes",
                prices.stream()
                        .filter(row -> !row.failed() && row.message() != null)
                        .map(Summary::message)
                        .toList(),
                out);
        section(
                "Methods disagree beyond their errors",
                Agreement.of(prices).stream()
                        .filter(Agreement::disagree)
                        .map(pair -> pair.tradeId() + ": " + pair.first() + " and " + pair.second() + " differ by "
                                + Words.number(pair.difference(), 3) + ", which is " + Words.number(pair.errors(), 2)
                                + " standard errors")
                        .toList(),
                out);
        section(
                "Failed",
                prices.stream()
                        .filter(Result.Price::failed)
                        .map(Summary::message)
                        .toList(),
                out);
        headlines.answers().forEach(answer -> section(answer.question(), answer.lines(), out));
        out.println();
        out.println("As of " + run.asOf() + ": " + run.counts().get("ok") + " ok, "
                + run.counts().get("expired") + " expired, " + run.counts().get("failed") + " failed. Report: "
                + folder.child(ReportPage.FILE));
    }

    private static void rows(List<Result.Price> prices, PrintWriter out) {
        boolean bounds = prices.stream().anyMatch(row -> row.lowerBound() != null);
        TextTable table = new TextTable(
                "lllrrrlrrl",
                "trade_id",
                "method",
                "status",
                "price",
                "std_error",
                "value",
                "ccy",
                "paths",
                "seconds",
                bounds ? "95% bounds" : "");
        for (Result.Price row : prices.subList(0, Math.min(prices.size(), MOST_LINES))) {
            Long paths = row.paths();
            table.add(
                    row.tradeId().length() > LONGEST_ID
                            ? row.tradeId().substring(0, LONGEST_ID) + "..."
                            : row.tradeId(),
                    row.method(),
                    row.status(),
                    TextTable.number(row.price(), 7),
                    TextTable.number(row.stdError(), 2),
                    TextTable.money(row.value()),
                    Objects.requireNonNullElse(row.currency(), ""),
                    paths == null || paths == 0 ? "" : Words.count(paths),
                    String.format(Locale.ROOT, "%.2f", row.seconds()),
                    row.lowerBound() == null
                            ? ""
                            : TextTable.number(row.lowerBound(), 7) + " to " + TextTable.number(row.upperBound(), 7));
        }
        table.print(out);
        more(prices.size(), out);
    }

    private static String message(Result.Price row) {
        return row.tradeId() + " (" + row.method() + "): " + row.message();
    }

    private static void section(String title, List<String> lines, PrintWriter out) {
        if (!lines.isEmpty()) {
            out.println();
            out.println(title.endsWith("?") ? title : title + ":");
            lines.stream().limit(MOST_LINES).forEach(line -> out.println("  " + Words.printable(line)));
            more(lines.size(), out);
        }
    }

    private static void more(int count, PrintWriter out) {
        if (count > MOST_LINES) {
            out.println("... and " + Words.count(count - (long) MOST_LINES) + " more in the report and in prices/");
        }
    }
}
