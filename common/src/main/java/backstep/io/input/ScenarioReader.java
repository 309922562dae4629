package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Dates;
import backstep.io.table.Fault;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Kind;
import backstep.market.Ladder;
import backstep.market.Market;
import backstep.market.Pair;
import backstep.market.Quote;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the scenarios table. A shift that was dropped would misreport every trade, so any fault makes it unusable. */
public final class ScenarioReader {
    private static final String PILLAR = "pillar";
    private static final String STRIKE = "pillar_strike";

    /** By kind: the columns that narrow its shift. For any other kind they are tags. */
    private static final Map<String, List<String>> NARROWING = Map.of(
            "vol",
            List.of(PILLAR, STRIKE),
            "rate",
            List.of(PILLAR),
            "dividend_yield",
            List.of(PILLAR),
            "credit_spread",
            List.of(PILLAR),
            "swaption_vol",
            List.of(PILLAR),
            "hull_white",
            List.of(PILLAR),
            "forward_vol",
            List.of(PILLAR));

    public static final Schema SCHEMA = new Schema(
                    "scenarios",
                    List.of("scenario", "kind", "name", "shift", "unit"),
                    List.of(),
                    Set.of("scenario", "kind", "name", "unit"))
            .with(new Schema.Extension("kind", NARROWING, header -> false));

    /** Columns that seem to pick a quote, and so cannot be passed over in silence. */
    private static final Set<String> PICKING =
            Set.of("name2", "date", "tenor", "expiry", "maturity", "time", "strike", "pillar", "pillarstrike");

    /** A larger absolute shift of a rate or a yield is taken for a percentage that lost its sign. */
    private static final double PLAUSIBLE_RATE_SHIFT = 0.199;

    /** A strike that was written to six digits is still its quote's. */
    private static final double SAME_STRIKE = 1e-5;

    private ScenarioReader() {}

    private enum Moved {
        SPOT,
        VOL,
        RATE,
        DIVIDEND_YIELD,
        CORRELATION,
        CREDIT_SPREAD,
        FX,
        SWAPTION_VOL,
        HULL_WHITE,
        FORWARD_VOL
    }

    private enum Unit {
        RELATIVE,
        ABSOLUTE
    }

    public static List<Scenario> read(List<Row> rows, Market market) {
        Map<String, List<Shift>> shifts = new LinkedHashMap<>();
        List<Fault> faults = new ArrayList<>();
        Map<Kind, Set<String>> names = new EnumMap<>(Kind.class);
        for (Row row : rows) {
            Cells cells = new Cells(claimed(row), market.asOf());
            String scenario = cells.required("scenario", text -> text, "");
            shifts.computeIfAbsent(scenario, absent -> new ArrayList<>())
                    .addAll(shifts(cells, market, kind -> names.computeIfAbsent(kind, absent -> names(kind, market))));
            faults.addAll(cells.faults());
        }
        if (!faults.isEmpty()) {
            throw new Unusable(faults.stream().map(Fault::toString).collect(Collectors.joining("\n")));
        }
        if (shifts.size() > Limits.SCENARIOS) {
            throw new Unusable(rows.get(0).layout().source() + " has more than the limit of "
                    + Words.count(Limits.SCENARIOS) + " scenarios");
        }
        return shifts.entrySet().stream()
                .map(entry -> new Scenario(entry.getKey(), List.copyOf(entry.getValue())))
                .toList();
    }

    /** The row with those columns among the known ones that narrow a shift of its kind. */
    private static Row claimed(Row row) {
        return row.reading(
                NARROWING.getOrDefault(row.text("kind").toLowerCase(Locale.ROOT).replaceAll("[ -]", "_"), List.of()));
    }

    private static Set<String> names(Kind kind, Market market) {
        List<Kind> quoted = switch (kind) {
            case SPOT, DIVIDEND_YIELD -> List.of(Kind.SPOT);
            case VOL -> List.of(Kind.VOL, Kind.HESTON, Kind.SWAPTION_VOL, Kind.HULL_WHITE, Kind.FORWARD_VOL);
            case CORRELATION -> List.of(Kind.VOL, Kind.HESTON, Kind.HULL_WHITE);
            default -> List.of(kind);
        };
        return quoted.stream()
                .flatMap(own -> market.names(own).stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static List<Shift> shifts(Cells cells, Market market, Function<Kind, Set<String>> names) {
        Kind kind = Kind.valueOf(
                cells.required("kind", ScenarioReader::moved, Moved.SPOT).name());
        boolean relative =
                cells.required("unit", text -> Words.choice(Unit.class, text), Unit.RELATIVE) == Unit.RELATIVE;
        boolean understood = cells.isSound();
        boolean level = kind == Kind.SPOT || kind == Kind.FX;
        Function<String, String> known =
                name -> level && isQuotedPair(name, market) ? name : known(name, names.apply(kind));
        List<String> moved = cells.required(
                "name",
                text -> cells.list(
                        text, kind == Kind.CORRELATION ? 2 : 1, name -> understood ? known.apply(name) : name),
                List.of(Shift.ALL));
        double size = cells.required(
                "shift", text -> understood ? size(cells, text, kind, relative) : cells.number(text), 0.0);
        Shift shift = new Shift(
                level && market.currencies().pair(moved.get(0)).isPresent() ? Kind.FX : kind,
                moved.get(0),
                moved.size() > 1 ? moved.get(1) : Shift.ALL,
                size,
                relative);
        return cells.isSound() && (cells.has(PILLAR) || cells.has(STRIKE))
                ? narrowed(shift, cells, market)
                : List.of(shift);
    }

    /** A cross cannot move by itself, so it is refused. */
    private static boolean isQuotedPair(String name, Market market) {
        Optional<Pair> pair = market.currencies().pair(name);
        if (pair.isPresent() && !market.currencies().isQuoted(pair.get())) {
            throw new Refusal(Words.quote(name) + " has no row of its own: move "
                    + market.currencies().rate(pair.get()).legs().stream()
                            .map(leg -> Words.quote(leg.pair().name()))
                            .collect(Collectors.joining(" or ")));
        }
        return pair.isPresent();
    }

    /** One shift for each pillar, or for each quote, that the row picks. */
    private static List<Shift> narrowed(Shift shift, Cells cells, Market market) {
        Optional<Time> pillar = cells.optional(PILLAR, text -> Optional.of(cells.time(text)), Optional.empty());
        Predicate<Quote> struck = cells.optional(STRIKE, text -> struckAt(cells, text, market), quote -> true);
        List<Shift> found = new ArrayList<>();
        for (String name : shift.name().equals(Shift.ALL) ? market.names(shift.kind()) : Set.of(shift.name())) {
            List<Quote> dated = quotes(market, shift.kind(), name)
                    .filter(quote -> quote.time() != null && (!quote.isInverted() || name.equals(shift.name())))
                    .toList();
            pillar.map(time -> at(time, dated)).orElse(dated).stream()
                    .filter(struck)
                    .map(quote -> shift.at(name, quote.years(), cells.has(STRIKE) ? quote.strike() : 0))
                    .distinct()
                    .forEach(found::add);
        }
        if (found.isEmpty() && cells.isSound()) {
            cells.fault(
                    cells.has(STRIKE) ? STRIKE : PILLAR,
                    "the market has no " + Words.lower(shift.kind()) + " of " + Words.quote(shift.name())
                            + pillar.map(time -> " at " + time.text()).orElse("")
                            + (cells.has(STRIKE) ? " with that strike" : ""));
        }
        return found;
    }

    /** The volatility of a currency is that of its rate. */
    private static Stream<Quote> quotes(Market market, Kind kind, String name) {
        boolean ofRate = kind.isOfRateModel()
                || (kind == Kind.VOL && !market.names(Kind.VOL).contains(name));
        return !ofRate
                ? market.quotes().getOrDefault(Market.Key.of(kind, name), List.of()).stream()
                : market.quotes().values().stream()
                        .flatMap(List::stream)
                        .filter(quote -> quote.name().equals(name)
                                && (kind == Kind.VOL ? quote.kind().isOfRateModel() : quote.kind() == kind));
    }

    /** Those of a time, or else of its day: a pillar may be given in years on one side, and as a date on the other. */
    private static List<Quote> at(Time time, List<Quote> quotes) {
        List<Quote> exact = quotes.stream()
                .filter(quote -> Math.abs(quote.years() - time.years()) <= Time.SAME)
                .toList();
        return exact.isEmpty()
                ? quotes.stream()
                        .filter(quote -> quote.date().equals(time.date()))
                        .toList()
                : exact;
    }

    private static Predicate<Quote> struckAt(Cells cells, String text, Market market) {
        double strike = cells.number(text);
        return quote -> quote.strike() > 0
                && (!Numbers.isShare(text) || market.hasSpot(quote.name()))
                && Math.abs(strike
                                        * (Numbers.isShare(text)
                                                ? market.spot(quote.name()).value()
                                                : 1)
                                        / quote.strike()
                                - 1)
                        < SAME_STRIKE;
    }

    /** From two lists, of relative shifts of the spots and absolute ones of the volatilities, as a command line has them. */
    public static Ladder ladder(String spots, String vols) {
        Ladder ladder = new Ladder(rungs(spots, Kind.SPOT), rungs(vols, Kind.VOL));
        if ((long) ladder.spots().size() * ladder.vols().size() > Limits.SCENARIOS) {
            throw new Unusable("--ladder has more than the limit of " + Words.count(Limits.SCENARIOS) + " scenarios");
        }
        return ladder;
    }

    private static List<Double> rungs(String text, Kind kind) {
        Cells cells = new Cells(Row.of("--ladder", Map.of(), Numbers.PLAIN, Dates.PLAIN), LocalDate.EPOCH);
        try {
            return cells
                    .list(
                            text.replace(',', '|'),
                            Limits.SCENARIOS,
                            item -> size(cells, item, kind, kind == Kind.SPOT) + 0.0)
                    .stream()
                    .distinct()
                    .sorted()
                    .toList();
        } catch (Refusal refusal) {
            throw new Unusable("--ladder: " + refusal.reason(), refusal);
        }
    }

    /** A warning for each column that seems to narrow a shift, and does not. */
    public static List<Fault> doubts(List<Row> rows) {
        Map<String, Fault> byColumn = new TreeMap<>();
        rows.forEach(
                row -> claimed(row).tags().keySet().stream()
                        .filter(column -> PICKING.contains(Spelling.bare(column)))
                        .forEach(
                                column -> byColumn.putIfAbsent(
                                        column,
                                        new Fault(
                                                row.place(),
                                                column,
                                                "has no effect: only pillar narrows a shift, of a curve or a volatility, and only pillar_strike picks a volatility's strike"))));
        return List.copyOf(byColumn.values());
    }

    private static Moved moved(String text) {
        if (text.replaceAll("[ _-]", "").equalsIgnoreCase("discountfactor")) {
            throw new Refusal("a curve of discount factors is moved by its zero rates: write rate");
        }
        return Words.choice(Moved.class, text);
    }

    private static String known(String name, Set<String> known) {
        if (!name.equals(Shift.ALL) && !known.contains(name)) {
            throw new Refusal("the market does not quote " + Words.quote(name) + Spelling.hint(name, known));
        }
        return name;
    }

    private static double size(Cells cells, String text, Kind kind, boolean relative) {
        boolean level = kind == Kind.SPOT || kind == Kind.FX;
        if (level && !relative) {
            return cells.price(text);
        }
        double plausible = switch (kind) {
            case CORRELATION -> 2;
            case VOL, FORWARD_VOL -> 0.99;
            default -> PLAUSIBLE_RATE_SHIFT;
        };
        double size = cells.fraction(text, -100, relative ? 4 : plausible);
        if (relative && ((level && size <= -1) || (kind == Kind.VOL && size < -1))) {
            throw new Refusal(
                    Words.quote(text) + " takes away all of the " + Words.lower(kind) + ": write -10% as -0.1");
        }
        return size;
    }
}
