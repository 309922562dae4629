package backstep.job.output;

import backstep.engine.solver.Method;
import backstep.io.table.Row;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.risk.Bounds;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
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
        List<TrainingRow> training)
        implements Serializable {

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

        public boolean failed() {
            return status.equals(Words.lower(Status.FAILED));
        }
    }

    public record GreekRow(
            String greek, @Nullable String factor, @Nullable String factor2, double value, double stdError)
            implements Serializable {}

    public record ScenarioRow(String scenario, double price, double change, double stdError) implements Serializable {}

    public record EventRow(double time, String date, String event, double probability) implements Serializable {}

    public record TrainingRow(int iteration, double loss, double price) implements Serializable {}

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
                priced.greeks().stream()
                        .map(g -> new GreekRow(
                                Words.lower(g.type()), orNull(g.factor()), orNull(g.factor2()), g.value(), g.error()))
                        .toList(),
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
                        .toList());
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
