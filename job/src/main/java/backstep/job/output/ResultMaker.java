package backstep.job.output;

import static java.util.Objects.requireNonNull;

import backstep.engine.solver.Method;
import backstep.explain.Cause;
import backstep.explain.Explanation;
import backstep.exposure.FutureValues;
import backstep.job.storage.Json;
import backstep.market.ExchangeRate;
import backstep.market.Time;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.solve.RowPricer;
import backstep.support.Words;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts what became of one row under the names of the output columns. */
public final class ResultMaker {
    private static final int LONGEST_TERM = 400;

    private final RowPricer.Priced row;
    private final PricingResult priced;
    private final @Nullable Reporting reporting;
    private final Optional<ExchangeRate> rate;
    private @Nullable Explanation explanation;
    private boolean removed;
    private double furtherSeconds;
    private @Nullable FutureValues future;

    public ResultMaker(RowPricer.Priced row, @Nullable Reporting reporting) {
        this.row = row;
        this.reporting = reporting;
        priced = row.result();
        rate = reporting == null ? Optional.empty() : reporting.rate(priced.currency());
    }

    public ResultMaker explained(Explanation given, double seconds) {
        explanation = given;
        furtherSeconds += seconds;
        return this;
    }

    public ResultMaker with(FutureValues given, double seconds) {
        future = given;
        furtherSeconds += seconds;
        return this;
    }

    public ResultMaker removed() {
        removed = true;
        return this;
    }

    public Result make(int item, Method method, long seed, Engine engine) {
        Explanation.Ledger ledger = explanation == null ? null : explanation.ledger();
        return new Result(
                item,
                price(method, seed, engine),
                priced.greeks().stream().map(ResultMaker::greek).toList(),
                priced.scenarios().stream().map(this::scenario).toList(),
                priced.chances().stream()
                        .map(c -> new Result.EventRow(
                                c.time().years(),
                                c.time().date().toString(),
                                Words.lower(c.outcome()),
                                c.probability()))
                        .toList(),
                priced.training().stream()
                        .map(c -> new Result.TrainingRow(c.iteration(), c.loss(), c.value()))
                        .toList(),
                priced.cashFlows().stream()
                        .map(c -> new Result.CashRow(
                                c.time().years(), c.time().date().toString(), c.expected(), c.presentValue()))
                        .toList(),
                explanation == null || ledger == null ? List.of() : causes(explanation.changes(), ledger),
                ledger == null
                        ? null
                        : new Result.PnlRow(
                                ledger.change().value() + 0.0,
                                ledger.cash(),
                                ledger.premium(),
                                ledger.pnl() + 0.0,
                                ledger.change().error(),
                                translation(ledger)
                                        .flatMap(gain -> converted(ledger.pnl()).map(own -> own + gain))
                                        .orElse(null),
                                ledger.previousCurrency().isEmpty()),
                facts(),
                future == null ? null : Json.line(future));
    }

    private Optional<Double> converted(double amount) {
        return rate.map(own -> amount * own.value() + 0.0);
    }

    private Result.Price price(Method method, long seed, Engine engine) {
        Estimate estimate = priced.price();
        Bounds bounds = priced.bounds();
        Estimate solution = row.solution();
        Trade trade = row.trade();
        Double value = estimate == null || trade == null ? null : trade.quantity() * estimate.value() + 0.0;
        return new Result.Price(
                row.row().text("trade_id"),
                Words.lower(method),
                removed ? Result.REMOVED : Words.lower(priced.status()),
                priced.currency(),
                trade == null ? null : trade.quantity(),
                estimate == null ? null : estimate.value(),
                estimate == null ? null : estimate.error(),
                value,
                bounds == null ? null : bounds.lower(),
                bounds == null ? null : bounds.upper(),
                priced.inSample(),
                estimate == null ? null : priced.paths(),
                seed,
                Words.lower(engine),
                priced.seconds() + furtherSeconds,
                orNull(Stream.of(
                                priced.message(),
                                explanation == null ? "" : explanation.remark(),
                                future == null || future.fault().isEmpty() ? "" : "no future values: " + future.fault())
                        .filter(part -> !part.isEmpty())
                        .collect(Collectors.joining("; "))),
                row.row().tags(),
                value == null ? null : converted(value).orElse(null),
                solution == null ? null : solution.value(),
                solution == null ? null : solution.error());
    }

    private static Result.GreekRow greek(Greek greek) {
        Time time = greek.time();
        return new Result.GreekRow(
                Words.lower(greek.type()),
                orNull(greek.factor()),
                orNull(greek.factor2()),
                greek.value(),
                greek.error(),
                time == null ? null : time.years(),
                time == null ? null : time.date().toString());
    }

    private Result.ScenarioRow scenario(Repricing moved) {
        Optional<Double> change = rate.flatMap(base -> requireNonNull(reporting)
                .under(moved.scenario(), base)
                .map(shifted -> moved.change() * base.value() + moved.price() * (shifted - base.value())));
        return new Result.ScenarioRow(
                moved.scenario(), moved.price(), moved.change(), moved.error(), change.orElse(null));
    }

    /** What the previous night's value gained in the reporting currency, through the rate alone. */
    private Optional<Double> translation(Explanation.Ledger ledger) {
        return rate.flatMap(now -> ledger.previous() == 0
                ? Optional.of(0.0)
                : requireNonNull(reporting)
                        .previousRate(ledger.previousCurrency())
                        .map(old -> ledger.previous() * (now.value() - old.value())));
    }

    private List<Result.ExplainRow> causes(Map<Cause, Estimate> changes, Explanation.Ledger ledger) {
        Optional<Double> translation = translation(ledger);
        return changes.entrySet().stream()
                .map(change -> new Result.ExplainRow(
                        Words.lower(change.getKey()),
                        change.getValue().value(),
                        change.getValue().error(),
                        translation
                                .flatMap(gain -> converted(change.getValue().value())
                                        .map(own -> own + (change.getKey() == Cause.FX ? gain : 0)))
                                .orElse(null)))
                .toList();
    }

    private Result.Facts facts() {
        Map<String, String> terms = new TreeMap<>(row.row().filled());
        terms.replaceAll((column, text) -> text.length() > LONGEST_TERM && !column.equals("underlyings")
                ? text.substring(0, LONGEST_TERM) + "..."
                : text);
        Map<String, Double> spots = new TreeMap<>();
        Map<String, Map<String, Integer>> pairs = new TreeMap<>();
        rate.ifPresent(own -> pairs.put("", powers(own)));
        Stream.ofNullable(priced.solved())
                .flatMap(solved -> solved.problem().model().assets().stream())
                .forEach(asset -> {
                    spots.put(asset.name(), asset.spot());
                    Optional.ofNullable(asset.exchange())
                            .ifPresent(pair -> pairs.put(asset.name(), powers(pair.rate())));
                });
        return new Result.Facts(
                row.row().place(),
                terms,
                spots,
                priced.barriers(),
                rate.map(ExchangeRate::value).orElse(null),
                pairs);
    }

    private static Map<String, Integer> powers(ExchangeRate rate) {
        return rate.legs().stream().collect(Collectors.toMap(leg -> leg.pair().name(), ExchangeRate.Leg::power));
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
