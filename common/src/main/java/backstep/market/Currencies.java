package backstep.market;

import static java.util.Objects.requireNonNull;

import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A market's currencies, which are those with a curve or an exchange rate, and the rates between them. */
public record Currencies(Market market) {
    private static final int CODE = 3;

    private SortedSet<String> all() {
        SortedSet<String> all = new TreeSet<>(market.names(Kind.RATE));
        market.names(Kind.FX).stream()
                .filter(name -> name.length() == 2 * CODE)
                .forEach(name -> all.addAll(List.of(name.substring(0, CODE), name.substring(CODE))));
        return all;
    }

    private boolean has(String currency) {
        return market.names(Kind.RATE).contains(currency)
                || (currency.length() == CODE
                        && market.names(Kind.FX).stream()
                                .anyMatch(name -> name.length() == 2 * CODE
                                        && (name.startsWith(currency) || name.endsWith(currency))));
    }

    /** The pair that a name is, if it is two of the currencies. */
    public Optional<Pair> pair(String name) {
        return IntStream.range(1, name.length())
                .filter(cut -> has(name.substring(0, cut)) && has(name.substring(cut)))
                .mapToObj(cut -> new Pair(name.substring(0, cut), name.substring(cut)))
                .filter(pair -> !pair.equals(pair.inverse()))
                .findFirst();
    }

    /** Whether a row gives a pair's rate, either way round. */
    public boolean isQuoted(Pair pair) {
        return row(pair).isPresent();
    }

    private Optional<Market.Key> row(Pair pair) {
        return Stream.of(pair, pair.inverse())
                .flatMap(way -> Stream.of(Kind.SPOT, Kind.FX).map(kind -> Market.Key.of(kind, way.name())))
                .filter(market::mentions)
                .findFirst();
    }

    /** By the fewest quotes. It refuses where no quotes lead from the one currency to the other, or where one of them is bad. */
    public ExchangeRate rate(Pair pair) {
        SortedSet<String> all = all();
        Map<String, String> cameFrom = new HashMap<>(Map.of(pair.foreign(), pair.foreign()));
        Deque<String> waiting = new ArrayDeque<>(List.of(pair.foreign()));
        while (!cameFrom.containsKey(pair.domestic()) && !waiting.isEmpty()) {
            String from = waiting.remove();
            for (String to : all) {
                if (!cameFrom.containsKey(to) && isQuoted(new Pair(from, to))) {
                    cameFrom.put(to, from);
                    waiting.add(to);
                }
            }
        }
        if (!cameFrom.containsKey(pair.domestic())) {
            throw new Refusal(
                    "underlyings",
                    market.source() + " has no fx for " + Words.quote(pair.name()) + ", and none that it follows from");
        }
        Deque<ExchangeRate.Leg> legs = new ArrayDeque<>();
        for (String to = pair.domestic(); !to.equals(pair.foreign()); to = requireNonNull(cameFrom.get(to))) {
            legs.addFirst(leg(new Pair(requireNonNull(cameFrom.get(to)), to)));
        }
        return new ExchangeRate(List.copyOf(legs));
    }

    private ExchangeRate.Leg leg(Pair pair) {
        Market.Key key = row(pair).orElseThrow();
        boolean direct = key.name().equals(pair.name());
        return new ExchangeRate.Leg(
                key.kind(),
                direct ? pair : pair.inverse(),
                market.find(key).get(0).value(),
                direct ? 1 : -1);
    }

    /** How any name's volatility and correlations are quoted. */
    public Factor factor(String name) {
        String inverse = pair(name).map(pair -> pair.inverse().name()).orElse("");
        return new Factor(
                name,
                inverse,
                borrows(name) ? Factor.Quotes.BORROWED : borrows(inverse) ? Factor.Quotes.LENT : Factor.Quotes.OWN);
    }

    private boolean borrows(String name) {
        return market.quotes().getOrDefault(Market.Key.of(Kind.VOL, name), List.of()).stream()
                .findFirst()
                .filter(Quote::isInverted)
                .isPresent();
    }
}
