package backstep.job.report;

import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.storage.Location;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** Prints a price run: its rows, its value by currency, and then what needs attention. */
public final class Summary {
    private static final int MOST_LINES = 200;
    private static final int LONGEST_ID = 48;

    private Summary() {}

    public static void print(
            RunRecord run, List<Result.Price> prices, Headlines headlines, Location folder, PrintWriter out) {
        print(prices, out);
        headlines.answers().forEach(answer -> section(answer.question(), answer.lines(), out));
        out.println();
        out.println("As of " + run.asOf() + ": " + run.counts().get("ok") + " ok, "
                + run.counts().get("expired") + " expired, " + run.counts().get("failed") + " failed. Report: "
                + folder.child(ReportPage.FILE));
    }

    /** The rows, their totals, and what needs attention. */
    public static void print(List<Result.Price> prices, PrintWriter out) {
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
    }

    private static void rows(List<Result.Price> prices, PrintWriter out) {
        boolean bounds = prices.stream().anyMatch(row -> row.lowerBound() != null);
        boolean solved = prices.stream().anyMatch(row -> row.solvedValue() != null);
        boolean reported = prices.stream().anyMatch(row -> row.reportingValue() != null);
        TextTable table = new TextTable(
                "lllrrrlrrlrrr",
                "trade_id",
                "method",
                "status",
                "price",
                "std_error",
                "value",
                "ccy",
                "paths",
                "seconds",
                bounds ? "95% bounds" : "",
                reported ? "reporting_value" : "",
                solved ? "solved_value" : "",
                solved ? "solved_error" : "");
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
                            : TextTable.number(row.lowerBound(), 7) + " to " + TextTable.number(row.upperBound(), 7),
                    TextTable.money(row.reportingValue()),
                    TextTable.number(row.solvedValue(), 7),
                    TextTable.number(row.solvedError(), 2));
        }
        table.print(out);
        more(prices.size(), out);
    }

    /** Any Greeks and scenarios, for one unit. */
    public static void printRisk(List<Result> results, PrintWriter out) {
        TextTable greeks = new TextTable(
                "llllllrr", "trade_id", "method", "greek", "factor", "factor2", "date", "value", "std_error");
        TextTable scenarios = new TextTable("lllrrr", "trade_id", "method", "scenario", "price", "change", "std_error");
        for (Result result : results) {
            Result.Price row = result.price();
            result.greeks()
                    .forEach(g -> greeks.add(
                            row.tradeId(),
                            row.method(),
                            g.greek(),
                            Objects.toString(g.factor(), ""),
                            Objects.toString(g.factor2(), ""),
                            Objects.toString(g.date(), ""),
                            Words.number(g.value(), 5),
                            Words.number(g.stdError(), 2)));
            result.scenarios()
                    .forEach(s -> scenarios.add(
                            row.tradeId(),
                            row.method(),
                            s.scenario(),
                            Words.number(s.price(), 7),
                            Words.number(s.change(), 5),
                            Words.number(s.stdError(), 2)));
        }
        Stream.of(greeks, scenarios).filter(TextTable::hasRows).forEach(table -> {
            out.println();
            table.print(out);
        });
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
            out.println("... and " + Words.count(count - (long) MOST_LINES)
                    + " more, which the tables have, and quote --json");
        }
    }
}
