package backstep.job.report;

import backstep.explain.Explanation;
import backstep.job.output.Result;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One cause, and every trade that it failed or left unexplained. */
public record Failure(String cause, List<String> trades) {
    /** How a message starts that names a trade's own row. */
    private static final Pattern PLACE = Pattern.compile("^.*?, (?:line|row) \\d+");

    /** The cause of most trades first. */
    static List<Failure> of(List<Result.Price> rows) {
        Map<String, Set<String>> byCause = new TreeMap<>();
        rows.stream()
                .filter(row -> row.failed() || row.unexplained())
                .forEach(row -> byCause.computeIfAbsent(cause(row), absent -> new LinkedHashSet<>())
                        .add(row.tradeId()));
        return byCause.entrySet().stream()
                .map(entry -> new Failure(entry.getKey(), List.copyOf(entry.getValue())))
                .sorted(Comparator.comparingInt(failure -> -failure.trades.size()))
                .toList();
    }

    private static String cause(Result.Price row) {
        String message = String.valueOf(row.message());
        return row.failed()
                ? withoutPlace(message)
                : Explanation.NONE
                        + withoutPlace(
                                message.substring(message.indexOf(Explanation.NONE) + Explanation.NONE.length()));
    }

    /** What is left is the same for every trade that one bad quote fails. */
    private static String withoutPlace(String message) {
        Matcher place = PLACE.matcher(message);
        return place.find()
                ? message.replaceAll(
                        "(^|(?<=; ))" + Pattern.quote(place.group()) + "(, column \\w+: (?=needs a bad quote)|, |: )",
                        "")
                : message;
    }
}
