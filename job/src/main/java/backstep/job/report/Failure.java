package backstep.job.report;

import backstep.explain.Explanation;
import backstep.job.output.Result;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One cause, and every trade that it failed or left unexplained. The places are the rows that their messages name, on either night. */
public record Failure(String cause, List<String> trades, List<String> places) {
    /** How a message starts that names a trade's own row. */
    private static final Pattern PLACE = Pattern.compile("^.*?, (?:line|row) \\d+");

    /** The cause of most trades first. */
    static List<Failure> of(List<Result.Price> rows) {
        return rows.stream()
                .filter(row -> row.failed() || row.unexplained())
                .collect(Collectors.groupingBy(
                        row -> (row.failed() ? "" : Explanation.NONE) + withoutPlace(fault(row)),
                        TreeMap::new,
                        Collectors.toList()))
                .entrySet()
                .stream()
                .map(entry -> new Failure(
                        entry.getKey(),
                        entry.getValue().stream()
                                .map(Result.Price::tradeId)
                                .distinct()
                                .toList(),
                        entry.getValue().stream()
                                .flatMap(row -> PLACE.matcher(fault(row)).results())
                                .map(MatchResult::group)
                                .distinct()
                                .toList()))
                .sorted(Comparator.comparingInt(failure -> -failure.trades.size()))
                .toList();
    }

    private static String fault(Result.Price row) {
        String message = String.valueOf(row.message());
        return row.failed()
                ? message
                : message.substring(message.indexOf(Explanation.NONE) + Explanation.NONE.length());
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
