package backstep.market;

import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Words;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A day's quotes, by what they quote. A bad row poisons its own key alone: asking for that key, or for a missing one,
 * is refused, so it fails just the trades that need it.
 *
 * @param quotes each list in order of time and strike
 * @param fixingDates by asset: the days with a sound fixing
 * @param doubts by name: a warning that the rows of the trades on it repeat
 * @param names by kind: those that have rows, good or bad
 */
public record Market(
        LocalDate asOf,
        String source,
        Map<Key, List<Quote>> quotes,
        Map<Key, String> faults,
        Map<String, NavigableSet<LocalDate>> fixingDates,
        Map<String, String> doubts,
        Map<Kind, NavigableSet<String>> names)
        implements Serializable {
    public Market(
            LocalDate asOf,
            String source,
            Map<Key, List<Quote>> quotes,
            Map<Key, String> faults,
            Map<String, NavigableSet<LocalDate>> fixingDates,
            Map<String, String> doubts) {
        this(
                asOf,
                source,
                quotes,
                faults,
                fixingDates,
                doubts,
                names(Stream.concat(quotes.keySet().stream(), faults.keySet().stream())));
    }

    private static Map<Kind, NavigableSet<String>> names(Stream<Key> keys) {
        return keys.collect(
                Collectors.groupingBy(Key::kind, Collectors.mapping(Key::name, Collectors.toCollection(TreeSet::new))));
    }

    /**
     * What a group of quotes is about.
     *
     * @param detail a correlation's second name in alphabetical order, a fixing's date, a default drop's issuer, a model's parameter or factor, or a swaption's place; else empty
     */
    public record Key(Kind kind, String name, String detail) implements Serializable {
        public static Key of(Kind kind, String name) {
            return new Key(kind, name, "");
        }

        public static Key pair(String a, String b) {
            return a.compareTo(b) <= 0 ? new Key(Kind.CORRELATION, a, b) : new Key(Kind.CORRELATION, b, a);
        }

        public static Key fixing(String asset, LocalDate date) {
            return new Key(Kind.FIXING, asset, date.toString());
        }
    }

    /** With no quotes, and so no holidays but the calendars' own. */
    public static Market empty(LocalDate asOf) {
        return new Market(asOf, "the market", Map.of(), Map.of(), Map.of(), Map.of());
    }

    /** A pair's follows from the exchange rates, and is in its domestic currency. */
    public Quote spot(String asset) {
        return currencies()
                .pair(asset)
                .map(pair -> new Quote(
                        Kind.SPOT,
                        asset,
                        pair.domestic(),
                        null,
                        0,
                        currencies().rate(pair).value(),
                        source))
                .orElseGet(() -> required(Kind.SPOT, asset, "underlyings").get(0));
    }

    /** Whether {@link #spot} has one to give. */
    public boolean hasSpot(String asset) {
        try {
            return spot(asset).value() > 0;
        } catch (Refusal none) {
            return false;
        }
    }

    public Curve rate(String currency) {
        return curve(required(Kind.RATE, currency, "currency"));
    }

    /** The currency of a trade that names this one. Where it names none, the market must have only one. */
    public String currencyFor(String named) {
        if (!named.isEmpty()) {
            return named;
        }
        NavigableSet<String> currencies = names(Kind.RATE);
        if (currencies.size() != 1) {
            throw new Refusal(
                    "currency",
                    "is empty, and " + source + " has "
                            + (currencies.isEmpty()
                                    ? "no rate"
                                    : "rates in " + currencies.size() + " currencies: name one, such as "
                                            + Words.quote(currencies.first())));
        }
        return currencies.first();
    }

    /** Empty where the trade names no issuer, or the market has no spreads at all. */
    public Optional<Curve> creditSpread(String issuer) {
        return issuer.isEmpty()
                        || (!isSound(Key.of(Kind.CREDIT_SPREAD, issuer))
                                && names(Kind.CREDIT_SPREAD).isEmpty())
                ? Optional.empty()
                : Optional.of(curve(required(Kind.CREDIT_SPREAD, issuer, "issuer")));
    }

    /** The rate at which a name defaults, for a valuation adjustment: its spread over what is lost. */
    public Curve defaultIntensity(String name) {
        double loss = lossGivenDefault(name);
        return curve(required(Kind.CREDIT_SPREAD, name, "")).map(spread -> spread / loss);
    }

    public double lossGivenDefault(String name) {
        return 1
                - find(Key.of(Kind.RECOVERY, name)).stream()
                        .mapToDouble(Quote::value)
                        .sum();
    }

    /** The fraction of its price that an asset loses when an issuer defaults. */
    public double defaultDrop(String asset, String issuer) {
        refuseFault(Key.of(Kind.DEFAULT_DROP, asset));
        return find(new Key(Kind.DEFAULT_DROP, asset, issuer)).stream()
                .mapToDouble(Quote::value)
                .sum();
    }

    /** Those of an asset's parameters that are given. */
    public Map<HestonParameter, Double> heston(String asset) {
        refuseFault(Key.of(Kind.HESTON, asset));
        Map<HestonParameter, Double> given = new EnumMap<>(HestonParameter.class);
        for (HestonParameter parameter : HestonParameter.values()) {
            find(new Key(Kind.HESTON, asset, Words.lower(parameter)))
                    .forEach(quote -> given.put(parameter, quote.value()));
        }
        return given;
    }

    /** Whether there are rows about this key, good or bad. */
    public boolean mentions(Key key) {
        return quotes.containsKey(key) || faults.containsKey(key);
    }

    public Curve dividendYield(String asset) {
        List<Quote> found = find(Key.of(Kind.DIVIDEND_YIELD, asset));
        return found.isEmpty() ? Curve.flat(0) : curve(found);
    }

    /** Those still to come, in order. */
    public List<Dividend> dividends(String asset) {
        return Stream.concat(
                        find(Key.of(Kind.DIVIDEND_FRACTION, asset)).stream()
                                .map(q -> new Dividend(q.years(), q.value(), 0)),
                        find(Key.of(Kind.DIVIDEND_CASH, asset)).stream()
                                .map(q -> new Dividend(q.years(), 0, q.value())))
                .filter(dividend -> dividend.time() > Time.SAME)
                .sorted(Comparator.comparingDouble(Dividend::time))
                .toList();
    }

    public Volatility volatility(String name) {
        List<Quote> found = required(Kind.VOL, name, "underlyings");
        List<Smile> smiles = new ArrayList<>();
        int end;
        for (int start = 0; start < found.size(); start = end) {
            Time time = found.get(start).time();
            end = start + 1;
            while (end < found.size()
                    && found.get(end).years() - found.get(start).years() <= Time.SAME) {
                end++;
            }
            List<Quote> slice = found.subList(start, end);
            smiles.add(new Smile(
                    time == null ? 1 : time.years(),
                    time == null ? "" : time.text(),
                    slice.stream().mapToDouble(Quote::strike).toArray(),
                    slice.stream().mapToDouble(Quote::value).toArray()));
        }
        return new Volatility(List.copyOf(smiles));
    }

    public double correlation(String a, String b) {
        return new Correlations(this)
                .between(currencies().factor(a), currencies().factor(b));
    }

    public Currencies currencies() {
        return new Currencies(this);
    }

    public boolean hasFixing(String asset, LocalDate date) {
        return !find(Key.fixing(asset, date)).isEmpty();
    }

    /** The close on a past date, which the trade's {@code column} calls for, in today's shares. */
    public double fixing(String asset, LocalDate date, String column) {
        refuseFault(Key.of(Kind.FIXING, asset));
        if (!hasFixing(asset, date)) {
            throw new Refusal(
                    column,
                    source + " has no fixing of " + Words.quote(asset) + " on " + date
                            + (column.equals("knock_in_watch") || column.equals("daily")
                                    ? ": if its exchange was shut, add a holiday row"
                                    : ""));
        }
        return inTodaysShares(find(Key.fixing(asset, date)).get(0));
    }

    /** An asset's lows or highs on the days after one date and up to another, in today's shares. */
    public Map<LocalDate, Double> extremes(Kind kind, String asset, LocalDate after, LocalDate last) {
        return find(Key.of(kind, asset)).stream()
                .filter(quote -> quote.date().isAfter(after) && !quote.date().isAfter(last))
                .collect(Collectors.toMap(Quote::date, this::inTodaysShares));
    }

    private double inTodaysShares(Quote printed) {
        double level = printed.value();
        for (Quote split : find(Key.of(Kind.SPLIT, printed.name()))) {
            level /= split.date().isAfter(printed.date()) ? split.value() : 1;
        }
        return level;
    }

    /** The days that the market's rows close (true) or open (false) in a calendar. */
    public Map<LocalDate, Boolean> holidays(String calendar) {
        return find(Key.of(Kind.HOLIDAY, calendar)).stream()
                .collect(Collectors.toMap(Quote::date, quote -> quote.value() > 0));
    }

    /** Whether there are rows about this key, and all of them are good. */
    public boolean isSound(Key key) {
        return quotes.containsKey(key) && !faults.containsKey(key);
    }

    public NavigableSet<String> names(Kind kind) {
        return Collections.unmodifiableNavigableSet(names.getOrDefault(kind, Collections.emptyNavigableSet()));
    }

    /** Refuses where a row about this key was bad. A fixing with an unreadable date poisons the key without one. */
    public void refuseFault(Key key) {
        String fault = faults.get(key);
        if (fault != null) {
            throw new Refusal(
                    key.kind() == Kind.RATE
                                    || key.kind().isOfRateModel()
                                    || (key.kind() == Kind.FIXING
                                            && names(Kind.RATE).contains(key.name()))
                            ? "currency"
                            : key.kind() == Kind.CREDIT_SPREAD ? "issuer" : "underlyings",
                    "needs a bad quote: " + fault);
        }
    }

    List<Quote> find(Key key) {
        refuseFault(key);
        return quotes.getOrDefault(key, List.of());
    }

    private List<Quote> required(Kind kind, String name, String column) {
        List<Quote> found = find(Key.of(kind, name));
        if (found.isEmpty()) {
            throw new Refusal(
                    column,
                    source + " has no " + Words.lower(kind) + " for " + Words.quote(name)
                            + Spelling.hint(name, names(kind)));
        }
        return found;
    }

    private static Curve curve(List<Quote> pillars) {
        return pillars.get(0).time() == null
                ? Curve.flat(pillars.get(0).value())
                : new Curve(
                        pillars.stream().mapToDouble(Quote::years).toArray(),
                        pillars.stream().mapToDouble(Quote::value).toArray());
    }
}
