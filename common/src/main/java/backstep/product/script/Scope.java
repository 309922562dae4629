package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Bends;
import backstep.product.script.syntax.Script;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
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
    private final ToIntFunction<String> counts;

    /** {@code counts} gives each schedule's number of dates. */
    Scope(
            ScriptTerms terms,
            Bends bends,
            List<Node> spots,
            Supplier<List<Node>> initial,
            ToIntFunction<String> counts) {
        this.terms = terms;
        this.bends = bends;
        this.spots = spots;
        this.initial = initial;
        this.counts = counts;
        graph = bends.graph();
        values = new HashMap<>();
    }

    /** For a branch, whose lets and assignments are its own. */
    Scope copy() {
        Scope copy = new Scope(terms, bends, spots, initial, counts);
        copy.values.putAll(values);
        return copy;
    }

    void set(String name, double number) {
        values.put(name, Value.number(graph.constant(number)));
    }

    int count(String dates) {
        return counts.applyAsInt(dates);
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
