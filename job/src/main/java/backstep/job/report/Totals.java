package backstep.job.report;

import static java.util.Objects.requireNonNull;

import backstep.job.output.Result;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The book's value in one currency by one method. Trades of different terms have independent random numbers, so their errors add in squares.
 *
 * @param failed rows that the value leaves out
 */
public record Totals(String currency, String method, double value, double stdError, int rows, int failed) {
    public static List<Totals> of(List<Result.Price> prices) {
        Map<List<String>, Totals> totals = new TreeMap<>(Comparator.comparing(List<String>::toString));
        ToDoubleFunction<Result.Price> netting = netting(prices);
        for (Result.Price row : prices) {
            String currency = Objects.requireNonNullElse(row.currency(), "unknown");
            double error =
                    Objects.requireNonNullElse(row.stdError(), 0.0) * Objects.requireNonNullElse(row.quantity(), 0.0);
            Totals one = new Totals(
                    currency,
                    row.method(),
                    Objects.requireNonNullElse(row.value(), 0.0),
                    Math.abs(error) * netting.applyAsDouble(row),
                    1,
                    row.failed() ? 1 : 0);
            totals.merge(List.of(currency, row.method()), one, Totals::plus);
        }
        return List.copyOf(totals.values());
    }

    /**
     * What a row's errors are multiplied by before they add in squares. Trades of equal terms have one price and one error, which
     * counts on their net quantity.
     */
    static ToDoubleFunction<Result.Price> netting(List<Result.Price> prices) {
        Function<Result.Price, List<?>> draw =
                row -> Arrays.asList(row.method(), row.currency(), row.price(), row.stdError());
        Map<List<?>, double[]> sums = new HashMap<>();
        for (Result.Price row : prices) {
            double quantity = Objects.requireNonNullElse(row.quantity(), 0.0);
            double[] own = sums.computeIfAbsent(draw.apply(row), absent -> new double[2]);
            own[0] += quantity;
            own[1] = Math.hypot(own[1], quantity);
        }
        return row -> {
            double[] own = requireNonNull(sums.get(draw.apply(row)));
            return own[1] == 0 ? 1 : Math.abs(own[0]) / own[1];
        };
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
