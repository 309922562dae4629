package backstep.explain;

import backstep.io.input.MarketReader;
import backstep.io.table.Cells;
import backstep.io.table.Row;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.pricing.Pricer;
import backstep.process.Model;
import backstep.product.Trade;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A market of today's date, in which one cause and all before it have today's rows, and the rest still have the previous night's.
 * Rows are carried as they were written, so a strike in percent follows the spot, and a tenor rolls with the date.
 *
 * @param moved the quotes that this cause changed, however their rows were written
 */
public record MarketStage(Cause cause, Pricer pricer, Set<Market.Key> moved) implements Serializable {
    private static final Set<Kind> PILLARS =
            EnumSet.of(Kind.RATE, Kind.DISCOUNT_FACTOR, Kind.DIVIDEND_YIELD, Kind.CREDIT_SPREAD);

    /** Those of the causes that changed anything, in order. */
    static List<MarketStage> between(List<Row> previousRows, Market previous, List<Row> rows, Pricer today) {
        LocalDate asOf = today.market().asOf();
        Map<Cause, List<Row>> before = byCause(previousRows, previous);
        Map<Cause, List<Row>> after = byCause(rows, today.market());
        List<MarketStage> stages = new ArrayList<>();
        Market last = previous;
        for (Cause cause : EnumSet.range(Cause.TIME, Cause.CREDIT)) {
            List<Row> mixed = Stream.of(Cause.values())
                    .flatMap(other -> other.compareTo(cause) <= 0
                            ? after.getOrDefault(other, List.of()).stream()
                            : before.getOrDefault(other, List.of()).stream()
                                    .flatMap(row -> carried(row, previous.asOf(), asOf)))
                    .toList();
            Market read = MarketReader.read(
                            previous.source(), mixed, asOf, today.settings().input())
                    .market();
            Market market = cause.compareTo(Cause.RATE) < 0 ? withZeroRates(read, previous) : read;
            Set<Market.Key> moved = moved(last, market);
            if (!moved.isEmpty() || !asOf.equals(last.asOf())) {
                stages.add(new MarketStage(cause, today.plainOn(market), moved));
            }
            last = market;
        }
        return stages;
    }

    /** A row of no known kind fails its name on its own night, and takes no part here. */
    static Optional<Kind> kind(Row row) {
        try {
            return Optional.of(Words.choice(Kind.class, row.text("kind")));
        } catch (Refusal unknown) {
            return Optional.empty();
        }
    }

    private static Map<Cause, List<Row>> byCause(List<Row> rows, Market market) {
        return rows.stream()
                .collect(Collectors.groupingBy(row -> kind(row)
                        .map(kind -> kind == Kind.SPOT
                                        && market.currencies()
                                                .pair(row.text("name"))
                                                .isPresent()
                                ? Kind.FX
                                : kind)
                        .map(Cause::of)
                        .orElse(Cause.NOISE)));
    }

    private static Set<Market.Key> moved(Market before, Market after) {
        return Stream.of(before, after)
                .flatMap(market -> market.quotes().keySet().stream())
                .filter(key -> !said(before, key).equals(said(after, key)))
                .collect(Collectors.toSet());
    }

    /** What a key's quotes say, without where they stand, whether a time is a date, or which name of a pair comes first. */
    private static List<Said> said(Market market, Market.Key key) {
        return market.quotes().getOrDefault(key, List.of()).stream()
                .map(quote -> key.kind() == Kind.SPOT
                        ? new Said(quote.name2(), 0, 0, quote.value())
                        : new Said("", Math.round(quote.years() / Time.SAME), quote.strike(), quote.value()))
                .toList();
    }

    private record Said(String currency, long moment, double strike, double value) {}

    /** A spot loses its date, and a pillar that has been reached is dropped. */
    private static Stream<Row> carried(Row row, LocalDate from, LocalDate to) {
        Optional<Kind> kind = kind(row);
        if (from.equals(to) || row.text("date").isEmpty() || kind.isEmpty()) {
            return Stream.of(row);
        }
        if (kind.get() == Kind.SPOT || kind.get() == Kind.FX) {
            return Stream.of(row.with("date", ""));
        }
        Cells cells = new Cells(row, to);
        boolean reached = PILLARS.contains(kind.get())
                && cells.optional("date", text -> !cells.time(text).isFuture(), false);
        return reached ? Stream.empty() : Stream.of(row);
    }

    /** As time passes, a discount factor keeps its zero rate, so that interest counts as time. */
    private static Market withZeroRates(Market market, Market previous) {
        Map<Market.Key, List<Quote>> quotes = new LinkedHashMap<>(market.quotes());
        quotes.replaceAll((key, pillars) -> key.kind() != Kind.RATE
                ? pillars
                : pillars.stream()
                        .map(pillar -> previous.quotes().getOrDefault(key, List.of()).stream()
                                .filter(old -> old.place().equals(pillar.place()))
                                .map(old -> new Quote(
                                        old.kind(),
                                        old.name(),
                                        old.name2(),
                                        pillar.time(),
                                        0,
                                        old.value(),
                                        old.place()))
                                .findFirst()
                                .orElse(pillar))
                        .toList());
        return new Market(
                market.asOf(), market.source(), quotes, market.faults(), market.fixingDates(), market.doubts());
    }

    /** Whether this cause may have moved a trade. */
    boolean touches(Trade trade, Model model) {
        Set<String> names = new HashSet<>(model.quotedNames());
        names.addAll(List.of(Shift.ALL, trade.issuer()));
        return cause == Cause.TIME
                || moved.stream()
                        .anyMatch(key -> names.contains(key.name())
                                && (key.kind() != Kind.CORRELATION || names.contains(key.detail())));
    }
}
