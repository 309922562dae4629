package backstep.job.report;

import backstep.job.output.Result;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Figure} of the book, added up over its trades. Their errors add in squares, once those of equal terms are {@linkplain Totals#netting netted}.
 *
 * @param currency {@link #REPORTED} for every trade that can be converted, in the reporting currency
 */
public record Tally(
        String table,
        String method,
        String currency,
        String name,
        String detail,
        double value,
        double stdError,
        int rows)
        implements Serializable {
    static final String REPORTED = "*";

    static Stream<Tally> of(Result result, List<Figure> figures, double netting) {
        double rate = Objects.requireNonNullElse(result.facts().rate(), 0.0);
        return figures.stream()
                .flatMap(figure -> Stream.concat(
                        one(
                                figure,
                                result.price(),
                                String.valueOf(result.price().currency()),
                                figure.own(),
                                netting),
                        one(figure, result.price(), REPORTED, figure.reported(), netting * rate)));
    }

    private static Stream<Tally> one(
            Figure figure, Result.Price row, String currency, @Nullable Double value, double ofError) {
        return Stream.ofNullable(value)
                .map(amount -> new Tally(
                        figure.table(),
                        row.method(),
                        currency,
                        figure.name(),
                        figure.detail(),
                        amount,
                        Math.abs(ofError * figure.error()),
                        1));
    }

    String key() {
        return String.join("\0", table, method, currency, name, detail);
    }

    Tally plus(Tally other) {
        return new Tally(
                table,
                method,
                currency,
                name,
                detail,
                value + other.value,
                Math.hypot(stdError, other.stdError),
                rows + other.rows);
    }
}
