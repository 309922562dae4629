package backstep.job.output;

import backstep.engine.solver.Method;
import backstep.explain.Explanation;
import backstep.io.table.Row;
import backstep.market.Time;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.process.Asset;
import backstep.product.NearBarrier;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the rows of one trade and method, under the names of the output columns. It is also a checkpoint's line.
 *
 * @param item the row's place in the run
 */
public record Result(
        int item,
        Price price,
        List<GreekRow> greeks,
        List<ScenarioRow> scenarios,
        List<EventRow> events,
        List<TrainingRow> training,
        List<CashRow> cashflows,
        List<ExplainRow> explain,
        Facts facts)
        implements Serializable {
    /** The status of a trade that only the previous night held. It has rows in {@code explain/} alone. */
    public static final String REMOVED = "removed";

    private static final int LONGEST_TERM = 400;

    /** A row of {@code prices/}. */
    public record Price(
            String tradeId,
            String method,
            String status,
            @Nullable String currency,
            @Nullable Double quantity,
            @Nullable Double price,
            @Nullable Double stdError,
            @Nullable Double value,
            @Nullable Double lowerBound,
            @Nullable Double upperBound,
            @Nullable Double inSamplePrice,
            @Nullable Long paths,
            long seed,
            String engine,
            double seconds,
            @Nullable String message,
            Map<String, String> tags)
            implements Serializable {

        public boolean unexplained() {
            return message != null && message.contains(Explanation.NONE);
        }

        public boolean removed() {
            return status.equals(REMOVED);
        }

        public boolean failed() {
            return status.equals(Words.lower(Status.FAILED));
        }
    }

    public record GreekRow(
            String greek,
            @Nullable String factor,
            @Nullable String factor2,
            double value,
            double stdError,
            @Nullable Double time,
            @Nullable String date)
            implements Serializable {}

    public record ScenarioRow(String scenario, double price, double change, double stdError) implements Serializable {}

    public record EventRow(double time, String date, String event, double probability) implements Serializable {}

    public record TrainingRow(int iteration, double loss, double price) implements Serializable {}

    public record CashRow(double time, String date, double expected, double presentValue) implements Serializable {}

    public record ExplainRow(String cause, double change, double stdError) implements Serializable {}

    /** What the report needs beside the tables. */
    public record Facts(Map<String, String> terms, Map<String, Double> spots, List<NearBarrier> barriers)
            implements Serializable {}

    /** With a trade's changes, and what is to be said of them. */
    public Result explained(Explanation explanation, String status, double seconds) {
        String message = Stream.of(price.message, explanation.remark())
                .filter(part -> part != null && !part.isEmpty())
                .collect(Collectors.joining("; "));
        Price p = price;
        return new Result(
                item,
                new Price(
                        p.tradeId,
                        p.method,
                        status,
                        p.currency,
                        p.quantity,
                        p.price,
                        p.stdError,
                        p.value,
                        p.lowerBound,
                        p.upperBound,
                        p.inSamplePrice,
                        p.paths,
                        p.seed,
                        p.engine,
                        p.seconds + seconds,
                        orNull(message),
                        p.tags),
                greeks,
                scenarios,
                events,
                training,
                cashflows,
                explanation.changes().entrySet().stream()
                        .map(change -> new ExplainRow(
                                Words.lower(change.getKey()),
                                change.getValue().value(),
                                change.getValue().error()))
                        .toList(),
                facts);
    }

    /** The quantity is null where the row could not be read. */
    public static Result of(
            int item,
            Row row,
            Method method,
            @Nullable Double quantity,
            PricingResult priced,
            long seed,
            Engine engine) {
        Estimate estimate = priced.price();
        Bounds bounds = priced.bounds();
        Price price = new Price(
                row.text("trade_id"),
                Words.lower(method),
                Words.lower(priced.status()),
                priced.currency(),
                quantity,
                estimate == null ? null : estimate.value(),
                estimate == null ? null : estimate.error(),
                estimate == null || quantity == null ? null : quantity * estimate.value() + 0.0,
                bounds == null ? null : bounds.lower(),
                bounds == null ? null : bounds.upper(),
                priced.inSample(),
                estimate == null ? null : priced.paths(),
                seed,
                Words.lower(engine),
                priced.seconds(),
                orNull(priced.message()),
                row.tags());
        return new Result(
                item,
                price,
                priced.greeks().stream().map(Result::row).toList(),
                priced.scenarios().stream()
                        .map(s -> new ScenarioRow(s.scenario(), s.price(), s.change(), s.error()))
                        .toList(),
                priced.chances().stream()
                        .map(c -> new EventRow(
                                c.time().years(),
                                c.time().date().toString(),
                                Words.lower(c.outcome()),
                                c.probability()))
                        .toList(),
                priced.training().stream()
                        .map(c -> new TrainingRow(c.iteration(), c.loss(), c.value()))
                        .toList(),
                priced.cashFlows().stream()
                        .map(c -> new CashRow(
                                c.time().years(), c.time().date().toString(), c.expected(), c.presentValue()))
                        .toList(),
                List.of(),
                facts(row, priced));
    }

    private static GreekRow row(Greek greek) {
        Time time = greek.time();
        return new GreekRow(
                Words.lower(greek.type()),
                orNull(greek.factor()),
                orNull(greek.factor2()),
                greek.value(),
                greek.error(),
                time == null ? null : time.years(),
                time == null ? null : time.date().toString());
    }

    private static Facts facts(Row row, PricingResult priced) {
        Map<String, String> terms = new TreeMap<>(row.filled());
        terms.replaceAll(
                (column, text) -> text.length() > LONGEST_TERM ? text.substring(0, LONGEST_TERM) + "..." : text);
        return new Facts(
                terms,
                Stream.ofNullable(priced.solved())
                        .flatMap(solved -> solved.problem().model().assets().stream())
                        .collect(Collectors.toMap(Asset::name, Asset::spot)),
                priced.barriers());
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
