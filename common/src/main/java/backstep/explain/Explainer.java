package backstep.explain;

import static java.util.Objects.requireNonNullElse;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.LifecycleReader;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Solved;
import backstep.product.Trade;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Explains the trades of a book, against the previous night's.
 *
 * @param previous prices that night, with no extra output
 * @param restated the same in today's shares
 * @param split the assets whose shares have changed since
 */
public record Explainer(
        Pricer previous, Pricer restated, Set<String> split, List<MarketStage> stages, Market market, Products products)
        implements Serializable {
    /** From each night's market, and the rows that it was read from. */
    public static Explainer of(Market old, List<Row> oldRows, Pricer today, List<Row> rows, Products products) {
        Splits splits = Splits.between(old.asOf(), today.market());
        List<Row> carried =
                oldRows.stream().map(row -> splits.restated(row, old.asOf())).toList();
        Pricer previous = today.plainOn(old);
        Pricer restated = splits.ratios().isEmpty()
                ? previous
                : today.plainOn(MarketReader.read(
                                old.source(),
                                carried,
                                old.asOf(),
                                today.settings().input())
                        .market());
        return new Explainer(
                previous,
                restated,
                Set.copyOf(splits.ratios().keySet()),
                MarketStage.between(carried, restated.market(), rows, today),
                today.market(),
                products);
    }

    /** A trade on one night, and its price there. */
    public record Night(Row row, Trade trade, PricingResult result) {
        Estimate price() {
            Estimate price = result.price();
            if (price == null) {
                throw new Refusal(result.message());
            }
            return price;
        }

        Estimate value() {
            return price().times(trade.quantity());
        }
    }

    /** Prices a row on the previous night, or refuses it. */
    public Night before(Row row, Method method, Workers workers) {
        return priced(previous, row, method, workers);
    }

    private Night priced(Pricer pricer, Row row, Method method, Workers workers) {
        TradeReader.Reading reading = TradeReader.read(row, pricer.market(), products);
        Trade trade = reading.trade();
        if (trade == null) {
            throw new Refusal(Fault.join(reading.faults()));
        }
        return new Night(row, trade, pricer.price(trade, row.place(), method, workers));
    }

    /** A trade may leave the book as soon as it has paid, so its cash still counts. */
    public Explanation removed(Night before) {
        Estimate change = before.value().times(-1);
        List<String> remarks = new ArrayList<>();
        TradeReader.Reading reading = TradeReader.read(before.row(), market, products);
        Trade trade = reading.trade();
        if (trade == null) {
            throw new Refusal(Fault.join(reading.faults()));
        }
        return Explanation.of(
                Map.of(Cause.REMOVED, change),
                ledger(before, before.row(), change, trade.quantity() * paid(trade, remarks)),
                remarks);
    }

    private Explanation.Ledger ledger(@Nullable Night before, Row row, Estimate change, double cash) {
        return new Explanation.Ledger(
                before == null ? 0 : before.value().value(),
                before == null ? "" : requireNonNullElse(before.result().currency(), ""),
                change,
                cash + 0.0,
                LifecycleReader.premiums(row.events(), previous.market().asOf(), market.asOf()));
    }

    /** {@code earlier} is null for a new trade. Whatever goes wrong leaves today's price as it is. */
    public Explanation explain(@Nullable Row earlier, Night now, Method method, Workers workers) {
        if (earlier == null) {
            return Explanation.of(Map.of(Cause.NEW, now.value()), ledger(null, now.row(), now.value(), 0), List.of());
        }
        try {
            return kept(before(earlier, method, workers), now, method, workers);
        } catch (Refusal refusal) {
            return Explanation.none(refusal.reason());
        } catch (OutOfMemoryError e) {
            return Explanation.none("there was not enough memory");
        } catch (CancellationException stopped) {
            throw stopped;
        } catch (RuntimeException | StackOverflowError e) {
            return Explanation.none("the pricing failed with " + e);
        }
    }

    private Explanation kept(Night before, Night now, Method method, Workers workers) {
        double quantity = now.trade().quantity();
        Estimate old = before.value();
        Estimate total = now.value().minus(old);
        List<String> remarks = new ArrayList<>();
        double paid = paid(now.trade(), remarks);
        Explanation.Ledger ledger = ledger(before, now.row(), total, quantity * paid);
        Map<Cause, Estimate> changes = new EnumMap<>(Cause.class);
        boolean same = hasTheSameTerms(now.row(), before.trade());
        Night start = before;
        if (!same || !Collections.disjoint(split, now.trade().terms().underlyings())) {
            try {
                start = priced(restated, now.row(), method, workers);
                changes.put(Cause.AMENDED, start.value().minus(old));
            } catch (Refusal refusal) {
                remarks.add("amended holds the whole change, since the new terms have no price on the previous night: "
                        + refusal.reason());
                return Explanation.of(Map.of(Cause.AMENDED, total), ledger, remarks);
            }
        }
        // A split leaves terms in performances as they were, and amends any that are in money.
        if (same
                && Math.abs(start.price().value() - before.price().value())
                        <= 4 * before.price().error()
                                + 1e-9 * Math.abs(before.price().value())) {
            changes.put(
                    Cause.AMENDED,
                    before.price().times(quantity - before.trade().quantity()));
        }

        Map<Cause, Estimate> steps = steps(start, now, method, workers, remarks);
        steps.put(Cause.TIME, steps.getOrDefault(Cause.TIME, new Estimate(0, 0)).plus(paid));
        steps.put(Cause.CASH, new Estimate(-paid, 0));
        steps.forEach((cause, step) -> changes.put(cause, step.times(quantity)));
        double rest = total.value()
                - changes.values().stream().mapToDouble(Estimate::value).sum();
        boolean rounding = Math.abs(rest)
                < 1e-13 * (Math.abs(old.value()) + Math.abs(now.value().value()));
        changes.put(Cause.NOISE, new Estimate(rounding ? 0 : rest, total.error()));
        return Explanation.of(changes, ledger, remarks);
    }

    /** However they are written. An issuer is only a tag while the market has no spreads. */
    private boolean hasTheSameTerms(Row row, Trade old) {
        Trade trade = TradeReader.read(row, previous.market(), products).trade();
        return trade != null
                && trade.terms().equals(old.terms())
                && trade.currency().equals(old.currency())
                && Double.compare(trade.borrowSpread(), old.borrowSpread()) == 0
                && (trade.issuer().equals(old.issuer())
                        || market.names(Kind.CREDIT_SPREAD).isEmpty());
    }

    private double paid(Trade trade, List<String> remarks) {
        double since = Time.of(market.asOf(), previous.market().asOf()).years();
        try {
            return since < 0 ? trade.terms().paid(withPreviousCloses(trade), since) : 0;
        } catch (Refusal refusal) {
            remarks.add("any cash that was paid counts as a loss, since " + refusal.reason());
            return 0;
        }
    }

    /** Today's market need not hold a close whose cash is paid. The previous night's spots and fixings then stand in. */
    private Market withPreviousCloses(Trade trade) {
        Market old = previous.market();
        Map<Market.Key, List<Quote>> quotes = new HashMap<>();
        for (String name : trade.terms().underlyings()) {
            Stream.of(Kind.SPLIT, Kind.LOW, Kind.HIGH)
                    .map(kind -> Market.Key.of(kind, name))
                    .forEach(key -> copy(market, key, quotes));
            if (old.hasSpot(name)) {
                Quote spot = old.spot(name);
                quotes.put(
                        Market.Key.fixing(name, old.asOf()),
                        List.of(new Quote(
                                Kind.FIXING,
                                name,
                                "",
                                Time.of(market.asOf(), old.asOf()),
                                0,
                                spot.value(),
                                spot.place())));
            }
            if (market.hasSpot(name)) {
                quotes.put(Market.Key.of(Kind.SPOT, name), List.of(market.spot(name)));
            }
            for (Market source : List.of(old, market)) {
                source.fixingDates().getOrDefault(name, Collections.emptyNavigableSet()).stream()
                        .map(day -> Market.Key.fixing(name, day))
                        .forEach(key -> copy(source, key, quotes));
            }
        }
        for (Market source : List.of(old, market)) {
            String currency = market.currencyFor(trade.currency());
            source.fixingDates()
                    .getOrDefault(currency, Collections.emptyNavigableSet())
                    .forEach(day -> copy(source, Market.Key.fixing(currency, day), quotes));
        }
        return new Market(
                market.asOf(),
                market.source(),
                quotes,
                market.faults(),
                market.fixingDates(),
                market.doubts(),
                market.names());
    }

    private static void copy(Market source, Market.Key key, Map<Market.Key, List<Quote>> quotes) {
        Optional.ofNullable(source.quotes().get(key)).ifPresent(found -> quotes.put(key, found));
    }

    /** For one unit. A market in which the trade has no price is passed over, and its cause joins the next. */
    private Map<Cause, Estimate> steps(Night start, Night now, Method method, Workers workers, List<String> remarks) {
        Map<Cause, Estimate> steps = new EnumMap<>(Cause.class);
        Solved first = start.result().solved();
        Solved last = now.result().solved();
        if (first == null || last == null) {
            steps.put(Cause.TIME, now.price().minus(start.price()));
            return steps;
        }
        List<MarketStage> felt = stages.stream()
                .filter(stage -> stage.touches(now.trade(), last.problem().model()))
                .toList();
        List<Cause> causes = new ArrayList<>();
        List<Problem> between = new ArrayList<>();
        for (int i = 0; i < felt.size(); i++) {
            try {
                if (i + 1 < felt.size()) {
                    between.add(felt.get(i).pricer().problem(now.trade()));
                }
                causes.add(felt.get(i).cause());
            } catch (Refusal refusal) {
                remarks.add(Words.lower(felt.get(i).cause()) + " is counted with the next cause, since "
                        + refusal.reason());
            }
        }
        List<Estimate> found = causes.isEmpty() ? List.of() : new Chain(first, between, last).steps(method, workers);
        IntStream.range(0, causes.size()).forEach(i -> steps.put(causes.get(i), found.get(i)));
        return steps;
    }
}
