package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Bends;
import backstep.product.Schedules;
import backstep.product.script.syntax.Operation;
import backstep.product.script.syntax.Script;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What each name stands for at one point of a run. The market's names are worked out only if they are used. */
final class Scope {
    final ScriptTerms terms;
    final Bends bends;
    final Graph graph;

    /** The states, the lets, and the date's index and time. */
    final Map<String, Value> values;

    private final List<Node> spots;
    private final Supplier<List<Node>> initial;
    private final Function<String, List<Time>> schedules;

    Scope(
            ScriptTerms terms,
            Bends bends,
            List<Node> spots,
            Supplier<List<Node>> initial,
            Function<String, List<Time>> schedules) {
        this.terms = terms;
        this.bends = bends;
        this.spots = spots;
        this.initial = initial;
        this.schedules = schedules;
        graph = bends.graph();
        values = new HashMap<>();
    }

    /** For a branch, whose lets and assignments are its own. */
    Scope copy() {
        Scope copy = new Scope(terms, bends, spots, initial, schedules);
        copy.values.putAll(values);
        return copy;
    }

    void set(String name, double number) {
        values.put(name, Value.number(graph.constant(number)));
    }

    /** What a function that takes a name says of it. */
    Value about(Operation function, String name) {
        return switch (function) {
            case PERCENT -> get(percent(name));
            case GIVEN -> Value.number(graph.constant(terms.given().contains(name) ? 1 : 0));
            case COUNT -> Value.number(graph.constant(schedules.apply(name).size()));
            default -> Value.number(graph.constant(ofPeriod(function, name)));
        };
    }

    /** Where {@link #values} has the flags for a column's percent signs. */
    static String percent(String column) {
        return column + "%";
    }

    /** A date belongs to the period that it ends. Outside the periods, and where the first one's beginning is not known, there is none. */
    private double ofPeriod(Operation function, String schedule) {
        List<Time> dates = schedules.apply(schedule);
        double now = terms.start().years() + get(Script.TIME).at(0).a();
        int found = Schedules.indexOf(dates, new Time(now, LocalDate.EPOCH, false));
        int next = found >= 0 ? found : -found - 1;
        Time begins = next == 0 ? terms.firstPeriods().get(schedule) : dates.get(next - 1);
        return begins == null || next == dates.size() || now < begins.years() - Time.SAME
                ? 0
                : (function == Operation.PERIOD ? dates.get(next).years() : now) - begins.years();
    }

    Value get(String name) {
        Value known = values.get(name);
        if (known != null) {
            return known;
        }
        return switch (name) {
            case Script.SPOT -> Value.list(spots);
            case Script.INITIAL -> Value.list(initial.get());
            case Script.PERFORMANCE -> {
                List<Node> levels = initial.get();
                yield Value.list(IntStream.range(0, spots.size())
                        .mapToObj(i -> graph.div(spots.get(i), levels.get(i)))
                        .toList());
            }
            default -> column(name);
        };
    }

    private Value column(String name) {
        List<Double> list = terms.lists().get(name);
        return list == null
                ? Value.number(graph.constant(requireNonNull(terms.numbers().get(name))))
                : new Value(
                        list.stream().map(graph::constant).toList(),
                        list.size() == 1 ? Value.Shape.ANY_LENGTH : Value.Shape.LIST);
    }
}
