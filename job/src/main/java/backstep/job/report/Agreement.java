package backstep.job.report;

import static java.util.Objects.requireNonNull;

import backstep.job.output.Result;
import backstep.pricing.Status;
import backstep.support.Words;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The two methods that are furthest apart on a trade, in standard errors of their difference. */
public record Agreement(
        String tradeId, String first, String second, double difference, double errors, boolean disagree) {
    /** Chance alone passes this about once in 16,000 comparisons. */
    private static final double THRESHOLD = 4;

    /** One for each trade that has two prices or more, the furthest apart first. */
    public static List<Agreement> of(List<Result.Price> prices) {
        return prices.stream()
                .filter(row -> row.status().equals(Words.lower(Status.OK)))
                .collect(Collectors.groupingBy(Result.Price::tradeId, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(rows -> IntStream.range(0, rows.size())
                        .boxed()
                        .flatMap(i -> rows.subList(i + 1, rows.size()).stream().map(other -> of(rows.get(i), other)))
                        .max(Comparator.comparingDouble(Agreement::errors))
                        .stream())
                .sorted(Comparator.comparingDouble(Agreement::errors).reversed())
                .toList();
    }

    private static Agreement of(Result.Price a, Result.Price b) {
        double price = requireNonNull(a.price());
        double difference = price - requireNonNull(b.price());
        double error = Math.max(
                Math.hypot(requireNonNull(a.stdError()), requireNonNull(b.stdError())), 1e-12 * Math.abs(price));
        double errors = difference == 0 ? 0 : Math.min(Math.abs(difference) / error, 1e9);
        return new Agreement(a.tradeId(), a.method(), b.method(), difference, errors, errors > THRESHOLD);
    }
}
