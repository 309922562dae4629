package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.explain.Explainer;
import backstep.explain.Explanation;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.job.output.Result;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What an explain run's executors know of the night before.
 *
 * @param rows that night's trades, by id
 * @param removed the ids that today's book lacks
 */
public record PreviousNight(Explainer explainer, Map<String, Row> rows, Set<String> removed) implements Serializable {
    static PreviousNight of(Book previous, Book today, Pricer pricer) {
        return new PreviousNight(
                Explainer.of(previous.market(), previous.quotes(), pricer, today.quotes(), today.products()),
                previous.rows().stream().collect(Collectors.toMap(Book::id, row -> row, (first, second) -> first)),
                previous.without(today).stream().map(Book::id).collect(Collectors.toSet()));
    }

    Result removal(Item item, Workers workers, Engine engine) {
        Row row = TradeReader.claimed(item.row(), explainer.products());
        Explanation explanation;
        PricingResult shown = PricingResult.failed("", null, 0);
        try {
            Explainer.Night night = explainer.before(row, item.method(), workers);
            explanation = Explainer.removed(night);
            shown = PricingResult.failed(
                    "", night.result().currency(), night.result().seconds());
        } catch (Refusal refusal) {
            explanation = Explanation.none(refusal.reason());
        }
        return Result.of(
                        item.index(),
                        row,
                        item.method(),
                        null,
                        shown,
                        explainer.previous().settings().seed(),
                        engine)
                .explained(explanation, Result.REMOVED, 0);
    }

    Result explained(Result result, Explainer.Night now, Method method, Workers workers) {
        if (result.price().failed()) {
            return result;
        }
        long start = System.nanoTime();
        Explanation explanation = explainer.explain(rows.get(now.trade().id()), now, method, workers);
        return result.explained(explanation, result.price().status(), (System.nanoTime() - start) / 1e9);
    }
}
