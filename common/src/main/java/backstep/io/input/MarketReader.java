package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.settings.Settings;
import backstep.support.Spelling;
import backstep.support.Words;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Reads the market table. A bad row poisons what it was about, and the rest of the market stands. */
public final class MarketReader {
    public static final Schema SCHEMA = new Schema(
            "market",
            List.of("kind", "name", "value"),
            List.of("name2", "date", "strike"),
            Set.of("kind", "name", "name2"),
            Map.of(
                    "ccy",
                    "name2",
                    "currency",
                    "name2",
                    "expiry",
                    "date",
                    "tenor",
                    "date",
                    "maturity",
                    "date",
                    "time",
                    "date"));

    private final LocalDate asOf;
    private final Settings.InputChoices choices;
    private final Map<Market.Key, List<Quote>> quotes = new LinkedHashMap<>();
    private final Map<Market.Key, String> poisoned = new HashMap<>();
    /** By name: a row whose kind could not be read. */
    private final Map<String, String> unread = new HashMap<>();

    private final List<Fault> faults = new ArrayList<>();

    /** Warnings are about good rows that seem to be meant for another name. */
    public record Reading(Market market, List<Fault> faults, List<Fault> warnings) {}

    private MarketReader(LocalDate asOf, Settings.InputChoices choices) {
        this.asOf = asOf;
        this.choices = choices;
    }

    public static Reading read(String source, List<Row> rows, LocalDate asOf, Settings.InputChoices choices) {
        MarketReader reader = new MarketReader(asOf, choices);
        rows.forEach(reader::add);
        reader.quotes.replaceAll(reader::reconcile);
        for (Market.Key key : reader.quotes.keySet()) {
            Optional.ofNullable(reader.unread.get(key.name()))
                    .ifPresent(fault -> reader.poisoned.putIfAbsent(key, fault));
        }
        Map<String, String> doubts = new HashMap<>();
        Market market = new Market(asOf, source, reader.quotes, reader.poisoned, doubts);
        return new Reading(market, reader.faults, orphans(market, doubts));
    }

    /** A quote as a row that reads back the same. */
    public static Map<String, String> cells(Quote quote) {
        Time time = quote.time();
        boolean fraction = quote.kind() == Kind.RATE || quote.kind() == Kind.DIVIDEND_YIELD || quote.kind() == Kind.VOL;
        Map<String, String> cells = new TreeMap<>(Map.of(
                "kind",
                Words.lower(quote.kind()),
                "name",
                quote.name(),
                "name2",
                quote.name2(),
                "date",
                time == null ? "" : time.dated() ? time.text() : Double.toString(time.years()),
                "strike",
                quote.strike() > 0 ? Double.toString(quote.strike()) : "",
                "value",
                fraction
                        ? BigDecimal.valueOf(quote.value()).scaleByPowerOfTen(2) + "%"
                        : Double.toString(quote.value())));
        cells.values().removeIf(String::isEmpty);
        return cells;
    }

    private void add(Row row) {
        Cells cells = new Cells(row, asOf);
        Optional<Kind> kind =
                cells.required("kind", text -> Optional.of(Words.choice(Kind.class, text)), Optional.empty());
        String name = cells.required("name", text -> text, row.text("name"));
        if (kind.isEmpty()) {
            // Nothing says what was meant, so no trade on this name can be trusted.
            unread.putIfAbsent(name, Fault.join(cells.faults()));
            faults.addAll(cells.faults());
            return;
        }
        Quote quote = new QuoteReader(cells, choices).read(kind.get(), name, row.place());
        Time time = quote.time();
        Market.Key key = switch (quote.kind()) {
            case CORRELATION ->
                quote.name2().isEmpty() ? Market.Key.of(Kind.SPOT, name) : Market.Key.pair(name, quote.name2());
            case FIXING -> time == null ? Market.Key.of(Kind.FIXING, name) : Market.Key.fixing(name, time.date());
            default -> Market.Key.of(quote.kind(), name);
        };
        if (cells.isSound()) {
            quotes.computeIfAbsent(key, absent -> new ArrayList<>()).add(quote);
        } else {
            poison(key, cells.faults());
        }
    }

    private void poison(Market.Key key, List<Fault> found) {
        poisoned.putIfAbsent(key, Fault.join(found));
        faults.addAll(found);
    }

    /** Sorts a key's quotes, drops exact repeats, and finds those that contradict each other. */
    private List<Quote> reconcile(Market.Key key, List<Quote> given) {
        given.sort(Comparator.<Quote>comparingLong(quote -> Math.round(quote.years() / Time.SAME))
                .thenComparingDouble(Quote::strike));
        List<Quote> kept = new ArrayList<>(given.subList(0, 1));
        for (Quote quote : given.subList(1, given.size())) {
            Quote last = kept.get(kept.size() - 1);
            if (key.kind() != Kind.SPOT
                    && ((quote.time() == null) != (last.time() == null)
                            || (quote.strike() > 0) != (last.strike() > 0))) {
                poison(
                        key,
                        List.of(new Fault(
                                quote.place(),
                                (quote.time() == null) != (last.time() == null) ? "date" : "strike",
                                Words.quote(quote.name()) + " is quoted both with and without it: see "
                                        + last.place())));
            } else if (Math.abs(quote.years() - last.years()) > Time.SAME || quote.strike() > last.strike()) {
                kept.add(quote);
            } else if (Double.compare(quote.value(), last.value()) != 0
                    || (key.kind() == Kind.SPOT && !quote.name2().equals(last.name2()))) {
                poison(
                        key,
                        List.of(new Fault(
                                quote.place(),
                                "value",
                                "two values for one quote: the " + Words.lower(key.kind()) + " of "
                                        + Words.quote(quote.name()) + " is " + describe(quote) + " here and "
                                        + describe(last) + " at " + last.place())));
            }
        }
        return List.copyOf(kept);
    }

    private static String describe(Quote quote) {
        return Words.number(quote.value(), 12)
                + (quote.kind() == Kind.SPOT && !quote.name2().isEmpty() ? " " + quote.name2() : "");
    }

    /** A dividend or a correlation under a misspelt name would be passed over in silence. The name that was probably meant gets a doubt. */
    private static List<Fault> orphans(Market market, Map<String, String> doubts) {
        Set<String> known = market.names(Kind.SPOT);
        Set<String> withVol = market.names(Kind.VOL);
        Set<String> seen = new HashSet<>(Set.of(Shift.ALL));
        List<Fault> warnings = new ArrayList<>();
        for (List<Quote> group : market.quotes().values()) {
            Quote quote = group.get(0);
            List<String> names = switch (quote.kind()) {
                case DIVIDEND_YIELD, DIVIDEND_CASH, DIVIDEND_FRACTION -> List.of(quote.name());
                case CORRELATION -> List.of(quote.name(), quote.name2());
                default -> List.of();
            };
            for (int i = 0; i < names.size(); i++) {
                String name = names.get(i);
                if (!known.contains(name) && !withVol.contains(name) && seen.add(name)) {
                    warnings.add(new Fault(
                            quote.place(),
                            i == 0 ? "name" : "name2",
                            Words.quote(name) + " has no spot, so no trade uses this " + Words.lower(quote.kind())
                                    + Spelling.hint(name, known)));
                    // Names such as STK7 and STK1 differ by one edit without being meant for each other.
                    Spelling.meant(name, known)
                            .filter(meant -> !meant.replaceAll("\\d", "").equals(name.replaceAll("\\d", "")))
                            .ifPresent(meant -> doubts.putIfAbsent(
                                    meant, warnings.get(warnings.size() - 1).toString()));
                }
            }
        }
        return warnings;
    }
}
