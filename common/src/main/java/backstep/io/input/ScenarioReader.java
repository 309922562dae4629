package backstep.io.input;

import static java.util.Objects.requireNonNull;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the scenarios table. A shift that was dropped would misreport every trade, so any fault makes it unusable. */
public final class ScenarioReader {
    public static final Schema SCHEMA = new Schema(
            "scenarios",
            List.of("scenario", "kind", "name", "shift", "unit"),
            List.of(),
            Set.of("scenario", "kind", "name", "unit"));

    /** A scenario moves every pillar and strike, so a column that picks one cannot be passed over in silence. */
    private static final Set<String> PICKING = Set.of("name2", "date", "tenor", "expiry", "maturity", "time", "strike");

    /** A larger absolute shift of a rate or a yield is taken for a percentage that lost its sign. */
    private static final double PLAUSIBLE_RATE_SHIFT = 0.199;

    private ScenarioReader() {}

    private enum Moved {
        SPOT,
        VOL,
        RATE,
        DIVIDEND_YIELD,
        CORRELATION,
        CREDIT_SPREAD
    }

    private enum Unit {
        RELATIVE,
        ABSOLUTE
    }

    public static List<Scenario> read(List<Row> rows, Market market) {
        Map<String, List<Shift>> shifts = new LinkedHashMap<>();
        List<Fault> faults = new ArrayList<>();
        Map<Kind, Set<String>> names = Stream.of(Kind.SPOT, Kind.VOL, Kind.RATE, Kind.CREDIT_SPREAD)
                .collect(Collectors.toMap(kind -> kind, kind -> new TreeSet<>(market.names(kind))));
        requireNonNull(names.get(Kind.VOL)).addAll(market.names(Kind.HESTON));
        for (Row row : rows) {
            Cells cells = new Cells(row, market.asOf());
            String scenario = cells.required("scenario", text -> text, "");
            Kind kind = Kind.valueOf(
                    cells.required("kind", ScenarioReader::moved, Moved.SPOT).name());
            boolean relative =
                    cells.required("unit", text -> Words.choice(Unit.class, text), Unit.RELATIVE) == Unit.RELATIVE;
            boolean understood = cells.isSound();
            Set<String> known = names.getOrDefault(
                    kind == Kind.DIVIDEND_YIELD ? Kind.SPOT : kind == Kind.CORRELATION ? Kind.VOL : kind, Set.of());
            List<String> moved = cells.required(
                    "name",
                    text -> cells.list(
                            text, kind == Kind.CORRELATION ? 2 : 1, name -> understood ? known(name, known) : name),
                    List.of(Shift.ALL));
            double size = cells.required(
                    "shift", text -> understood ? size(cells, text, kind, relative) : cells.number(text), 0.0);
            faults.addAll(cells.faults());
            shifts.computeIfAbsent(scenario, absent -> new ArrayList<>())
                    .add(new Shift(kind, moved.get(0), moved.size() > 1 ? moved.get(1) : Shift.ALL, size, relative));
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

    /** A warning for each column that seems to narrow a shift, and does not. */
    public static List<Fault> doubts(List<Row> rows) {
        Map<String, Fault> byColumn = new TreeMap<>();
        rows.forEach(row -> row.tags().keySet().stream()
                .filter(column -> PICKING.contains(column.toLowerCase(Locale.ROOT)))
                .forEach(column -> byColumn.putIfAbsent(
                        column,
                        new Fault(
                                row.place(),
                                column,
                                "has no effect: a shift moves every pillar, strike and pair of its name"))));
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
        if (kind == Kind.SPOT && !relative) {
            return cells.price(text);
        }
        double plausible = switch (kind) {
            case CORRELATION -> 2;
            case VOL -> 0.99;
            default -> PLAUSIBLE_RATE_SHIFT;
        };
        double size = cells.fraction(text, -100, relative ? 4 : plausible);
        if (relative && ((kind == Kind.SPOT && size <= -1) || (kind == Kind.VOL && size < -1))) {
            throw new Refusal(
                    Words.quote(text) + " takes away all of the " + Words.lower(kind) + ": write -10% as -0.1");
        }
        return size;
    }
}
