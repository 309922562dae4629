package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.explain.Explainer;
import backstep.explain.Explanation;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.job.output.Reporting;
import backstep.job.output.ResultMaker;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.solve.RowPricer;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

    ResultMaker removal(Item item, Workers workers, @Nullable Reporting reporting) {
        Row row = TradeReader.claimed(item.row(), explainer.products());
        Explanation explanation;
        double seconds = 0;
        try {
            Explainer.Night night = explainer.before(row, item.method(), workers);
            explanation = explainer.removed(night);
            seconds = night.result().seconds();
        } catch (Refusal refusal) {
            explanation = Explanation.none(refusal.reason());
        }
        PricingResult none = PricingResult.failed("", explainer.previous().currency(row.text("currency")), 0);
        return new ResultMaker(new RowPricer.Priced(row, null, none, null), reporting)
                .removed()
                .explained(explanation, seconds);
    }

    ResultMaker explained(ResultMaker result, Explainer.Night now, Method method, Workers workers) {
        long start = System.nanoTime();
        Explanation explanation = explainer.explain(rows.get(now.trade().id()), now, method, workers);
        return result.explained(explanation, (System.nanoTime() - start) / 1e9);
    }
}
