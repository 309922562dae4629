package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.Time;
import backstep.product.Holidays;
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
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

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

    static final Comparator<Quote> ORDER = Comparator.<Quote>comparingLong(
                    quote -> Math.round(quote.years() / Time.SAME))
            .thenComparingDouble(Quote::strike);

    /** Beside a volatility above this, one that is next to zero is a placeholder. */
    private static final double LIVELY = 0.03;

    private final LocalDate asOf;
    private final Settings.InputChoices choices;
    private final Map<Market.Key, List<Quote>> quotes = new LinkedHashMap<>();
    private final Map<Market.Key, String> poisoned = new HashMap<>();
    /** By name: a row whose kind could not be read. */
    private final Map<String, String> unread = new HashMap<>();

    private final List<Fault> faults = new ArrayList<>();

    private final MarketWarnings warnings = new MarketWarnings();
    private final Map<String, Double> spots = new HashMap<>();
    private final Set<String> lively = new HashSet<>();
    private final Set<String> currencies = new HashSet<>();

    /** The names whose want of a spot, if they have none, is reported at some row already. */
    private final Set<String> spotReported = new HashSet<>();
    /** By currency: the kind of its curve's first row. */
    private final Map<String, Kind> curves = new HashMap<>();

    /** Warnings are about rows that fail no trade. */
    public record Reading(Market market, List<Fault> faults, List<Fault> warnings) {}

    private MarketReader(LocalDate asOf, Settings.InputChoices choices) {
        this.asOf = asOf;
        this.choices = choices;
    }

    public static Reading read(String source, List<Row> rows, LocalDate asOf, Settings.InputChoices choices) {
        return new MarketReader(asOf, choices).read(source, rows, true);
    }

    /** The rows that {@link #cells} wrote. None is left out, since a saved network was trained on them all. */
    public static Market saved(String source, List<Row> rows, LocalDate asOf, Settings.InputChoices choices) {
        return new MarketReader(asOf, choices).read(source, rows, false).market();
    }

    private Reading read(String source, List<Row> rows, boolean cleans) {
        rows.forEach(this::preview);
        previewPairs(source, rows);
        rows.forEach(row -> add(row, cleans));
        quotes.replaceAll(this::reconcile);
        warnings.reportLeftOut().forEach((name, first) -> {
            Market.Key key = Market.Key.of(Kind.VOL, name);
            if (!quotes.containsKey(key) && (spots.containsKey(name) || !currencies.contains(name))) {
                poison(key, List.of(new Fault(first.place(), first.column(), first.cause() + ": no other is left")));
            }
        });
        quotes.keySet()
                .forEach(key -> Optional.ofNullable(unread.get(key.name()))
                        .ifPresent(fault -> poisoned.putIfAbsent(key, fault)));
        Inverses inverses = new Inverses(new Market(asOf, source, quotes, poisoned, Map.of(), Map.of()));
        inverses.contradictions().forEach((key, fault) -> poison(key, List.of(fault)));
        inverses.addTo(quotes, poisoned);
        Map<String, NavigableSet<LocalDate>> fixingDates = new HashMap<>();
        quotes.forEach((key, group) -> {
            if (key.kind() == Kind.FIXING && !poisoned.containsKey(key)) {
                fixingDates
                        .computeIfAbsent(key.name(), absent -> new TreeSet<>())
                        .add(group.get(0).date());
            }
        });
        unread.forEach((name, fault) -> {
            if (!spots.containsKey(name) && !curves.containsKey(name)) {
                // It may have been the market's only spread, without which its issuer would be taken for a tag.
                warnings.doubts.putIfAbsent(name, fault);
            }
            Market.Key key = Market.Key.of(Kind.HOLIDAY, Holidays.canonical(name));
            if (quotes.containsKey(key) || Holidays.isBuiltIn(key.name())) {
                poisoned.putIfAbsent(key, fault);
            }
        });
        Market market = new Market(asOf, source, quotes, poisoned, fixingDates, warnings.doubts);
        warnings.findOrphans(market);
        return new Reading(market, faults, warnings.warnings);
    }

    /** A quote as a row that reads back the same. */
    public static Map<String, String> cells(Quote quote) {
        Time time = quote.time();
        boolean fraction = Set.of(Kind.RATE, Kind.DIVIDEND_YIELD, Kind.VOL, Kind.CREDIT_SPREAD, Kind.FORWARD_VOL)
                .contains(quote.kind());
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
                quote.strike() != 0 ? Double.toString(quote.strike()) : "",
                "value",
                fraction
                        ? BigDecimal.valueOf(quote.value()).scaleByPowerOfTen(2) + "%"
                        : Double.toString(quote.value())));
        cells.values().removeIf(String::isEmpty);
        return cells;
    }

    /** Notes what other rows are read against, wherever in the table they are. */
    private void preview(Row row) {
        Cells cells = new Cells(row, asOf);
        if (row.text("kind").equalsIgnoreCase("spot")) {
            spotReported.add(row.text("name"));
            cells.optional("value", text -> Optional.of(cells.positive(text)), Optional.<Double>empty())
                    .ifPresent(spot -> spots.putIfAbsent(row.text("name"), spot));
        } else if (row.text("kind").equalsIgnoreCase("vol") && cells.optional("value", cells::number, 0.0) > LIVELY) {
            lively.add(row.text("name"));
        } else if (List.of("rate", "discountfactor").contains(Spelling.bare(row.text("kind")))) {
            currencies.add(row.text("name"));
        }
    }

    /** A strike may be a percentage of an exchange rate, which may follow from several rows. */
    private void previewPairs(String source, List<Row> rows) {
        Map<Boolean, List<Row>> byShare = rows.stream()
                .collect(Collectors.partitioningBy(
                        row -> Numbers.isShare(row.text("strike")) && !spots.containsKey(row.text("name"))));
        List<String> names = byShare.getOrDefault(true, List.of()).stream()
                .map(row -> row.text("name"))
                .distinct()
                .toList();
        if (!names.isEmpty()) {
            Market rest = read(source, byShare.getOrDefault(false, List.of()), asOf, choices)
                    .market();
            names.stream()
                    .filter(rest::hasSpot)
                    .forEach(name -> spots.put(name, rest.spot(name).value()));
        }
    }

    private void add(Row row, boolean cleans) {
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
        Optional<QuoteReader.Unused> unused =
                cleans ? QuoteReader.unused(kind.get(), row, asOf, lively) : Optional.empty();
        if (unused.isPresent()) {
            warnings.leaveOut(name, unused.get(), row.place());
            return;
        }
        RateQuoteReader ofRates = new RateQuoteReader(cells, choices);
        Quote quote = kind.get().isOfRateModel()
                ? ofRates.read(kind.get(), name, row.place())
                : new QuoteReader(cells, choices, spots, currencies).read(kind.get(), name, row.place());
        if (quote.kind() == Kind.RATE && curves.computeIfAbsent(name, absent -> kind.get()) != kind.get()) {
            cells.fault("kind", Words.quote(name) + " has both rate and discount_factor rows: keep one curve");
        }
        Time time = quote.time();
        Market.Key key = switch (quote.kind()) {
            case CORRELATION ->
                quote.name2().isEmpty() ? Market.Key.of(Kind.SPOT, name) : Market.Key.pair(name, quote.name2());
            case FIXING -> time == null ? Market.Key.of(Kind.FIXING, name) : Market.Key.fixing(name, time.date());
            case DEFAULT_DROP, HESTON -> new Market.Key(quote.kind(), name, quote.name2());
            case HULL_WHITE, FORWARD_VOL, SWAPTION_VOL -> ofRates.key(quote);
            default -> Market.Key.of(quote.kind(), quote.name());
        };
        if (!cells.isSound()) {
            poisoned.putIfAbsent(key, Fault.join(cells.faults()));
            faults.addAll(news(row, cells.faults()));
        } else if (kind.get() != Kind.DISCOUNT_FACTOR || quote.years() > Time.SAME) {
            // Today's discount factor is 1 on any curve, and gives no rate.
            quotes.computeIfAbsent(key, absent -> new ArrayList<>()).add(quote);
            warnings.look(kind.get(), quote, row.text("value"));
        }
    }

    /** A bad or missing spot is one fault, however many strikes are a percentage of it. */
    private List<Fault> news(Row row, List<Fault> found) {
        String name = row.text("name");
        boolean known = Numbers.isShare(row.text("strike")) && !spots.containsKey(name) && !spotReported.add(name);
        return found.stream()
                .filter(fault -> !(known && fault.column().equals("strike")))
                .toList();
    }

    private void poison(Market.Key key, List<Fault> found) {
        poisoned.putIfAbsent(key, Fault.join(found));
        faults.addAll(found);
    }

    /** Sorts a key's quotes, drops exact repeats, and finds those that contradict each other. */
    private List<Quote> reconcile(Market.Key key, List<Quote> given) {
        given.sort(ORDER);
        List<Quote> kept = new ArrayList<>(given.subList(0, 1));
        for (Quote quote : given.subList(1, given.size())) {
            Quote last = kept.get(kept.size() - 1);
            if (key.kind() != Kind.SPOT
                    && key.kind() != Kind.FX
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
                                "two values for one quote: the "
                                        + (key.kind() == Kind.HESTON || key.kind() == Kind.HULL_WHITE
                                                ? key.detail()
                                                : Words.lower(key.kind()))
                                        + " of "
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
}
