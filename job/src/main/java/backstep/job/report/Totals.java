package backstep.job.report;

import backstep.job.output.Result;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The book's value in one currency by one method. Trades have independent random numbers, so errors add in squares.
 *
 * @param failed rows that the value leaves out
 */
public record Totals(String currency, String method, double value, double stdError, int rows, int failed) {
    public static List<Totals> of(List<Result.Price> prices) {
        Map<List<String>, Totals> totals = new TreeMap<>(Comparator.comparing(List<String>::toString));
        for (Result.Price row : prices) {
            String currency = Objects.requireNonNullElse(row.currency(), "unknown");
            double error =
                    Objects.requireNonNullElse(row.stdError(), 0.0) * Objects.requireNonNullElse(row.quantity(), 0.0);
            Totals one = new Totals(
                    currency,
                    row.method(),
                    Objects.requireNonNullElse(row.value(), 0.0),
                    Math.abs(error),
                    1,
                    row.failed() ? 1 : 0);
            totals.merge(List.of(currency, row.method()), one, Totals::plus);
        }
        return List.copyOf(totals.values());
    }

    private Totals plus(Totals other) {
        return new Totals(
                currency,
                method,
                value + other.value,
                Math.hypot(stdError, other.stdError),
                rows + other.rows,
                failed + other.failed);
    }
}
