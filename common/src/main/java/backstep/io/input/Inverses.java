package backstep.io.input;

import backstep.io.table.Fault;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Quote;
import backstep.support.Words;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Gives a pair of currencies the volatilities and the history of its inverse, where it has none of its own. */
record Inverses(Market market) {
    /** Two rows for a pair and its inverse may differ by this much, through rounding or a spread. */
    private static final double APART = 0.01;

    private static final Map<Kind, Kind> KINDS =
            Map.of(Kind.VOL, Kind.VOL, Kind.FIXING, Kind.FIXING, Kind.LOW, Kind.HIGH, Kind.HIGH, Kind.LOW);

    /** By the key that it spoils: each rate that another row for the same two currencies contradicts. */
    Map<Market.Key, Fault> contradictions() {
        Map<Market.Key, Fault> found = new LinkedHashMap<>();
        for (Kind kind : List.of(Kind.SPOT, Kind.FX)) {
            for (String name : market.names(kind)) {
                market.currencies()
                        .pair(name)
                        .ifPresent(pair -> rates(name)
                                .filter(quote -> quote.kind() == kind)
                                .forEach(quote -> Stream.concat(
                                                rates(name).filter(other -> other.value() != quote.value()),
                                                rates(pair.inverse().name())
                                                        .filter(other ->
                                                                Math.abs(other.value() * quote.value() - 1) > APART))
                                        .forEach(other ->
                                                found.put(Market.Key.of(kind, name), contradiction(quote, other)))));
            }
        }
        return found;
    }

    private Stream<Quote> rates(String name) {
        return Stream.of(Kind.SPOT, Kind.FX)
                .flatMap(kind -> market.quotes().getOrDefault(Market.Key.of(kind, name), List.of()).stream());
    }

    private static Fault contradiction(Quote quote, Quote other) {
        return new Fault(
                quote.place(),
                "value",
                "two values for one rate: " + Words.quote(quote.name()) + " is " + Words.number(quote.value())
                        + " here, and " + Words.quote(other.name()) + " is " + Words.number(other.value()) + " at "
                        + other.place());
    }

    /** A bad row spoils its inverse too. */
    void addTo(Map<Market.Key, List<Quote>> quotes, Map<Market.Key, String> faults) {
        Map<String, Optional<Pair>> pairs = new HashMap<>();
        for (Market.Key key : Stream.concat(quotes.keySet().stream(), faults.keySet().stream())
                .distinct()
                .toList()) {
            Kind kind = KINDS.get(key.kind());
            Optional<Pair> pair =
                    kind == null ? Optional.empty() : pairs.computeIfAbsent(key.name(), market.currencies()::pair);
            if (kind == null || pair.isEmpty()) {
                continue;
            }
            Market.Key inverse = new Market.Key(kind, pair.get().inverse().name(), key.detail());
            if (!quotes.containsKey(inverse) && !faults.containsKey(inverse)) {
                Optional.ofNullable(faults.get(key)).ifPresent(fault -> faults.put(inverse, fault));
                Optional.ofNullable(quotes.get(key)).ifPresent(own -> quotes.put(inverse, inverted(own, inverse)));
            }
        }
    }

    private static List<Quote> inverted(List<Quote> quotes, Market.Key key) {
        return quotes.stream()
                .map(quote -> new Quote(
                        key.kind(),
                        key.name(),
                        quote.name(),
                        quote.time(),
                        quote.strike() > 0 ? 1 / quote.strike() : 0,
                        key.kind() == Kind.VOL ? quote.value() : 1 / quote.value(),
                        quote.place()))
                .sorted(MarketReader.ORDER)
                .toList();
    }
}
