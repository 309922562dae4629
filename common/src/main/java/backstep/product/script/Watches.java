package backstep.product.script;

import backstep.market.Extreme;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The rows of a script's path state that hold each asset's low or high, in money, since a schedule's previous date. */
record Watches(List<Row> rows) implements Serializable {
    /** The {@link Bends} site at which a date's own spot joins an extreme. */
    static final String SITE = "extreme";

    /** {@code row} is its place in the state. */
    record Row(int row, String schedule, Extreme side, int asset) implements Serializable {}

    static Watches of(ScriptTerms terms, int first) {
        List<Row> rows = new ArrayList<>();
        for (Extreme side : Extreme.values()) {
            for (String schedule : terms.script().watching(Words.lower(side))) {
                IntStream.range(0, terms.underlyings().size())
                        .forEach(asset -> rows.add(new Row(first + rows.size(), schedule, side, asset)));
            }
        }
        return new Watches(List.copyOf(rows));
    }

    /** Gives a block its lists, which reach up to the date's own spots. */
    void show(String schedule, List<Node> state, List<Node> spots, Scope scope) {
        rows.stream()
                .filter(row -> row.schedule().equals(schedule))
                .collect(Collectors.groupingBy(Row::side, () -> new EnumMap<>(Extreme.class), Collectors.toList()))
                .forEach((side, own) -> scope.values.put(
                        Words.lower(side),
                        Value.list(own.stream()
                                .map(row -> scope.bends.extreme(
                                        SITE + " " + row.row(),
                                        side.sign(),
                                        List.of(state.get(row.row()), spots.get(row.asset()))))
                                .toList())));
    }

    /** The rows after a date. Those of the schedules that it restarts begin again from its spots. */
    List<Node> after(List<Node> state, List<Node> spots, Predicate<String> restarts) {
        return rows.stream()
                .map(row -> restarts.test(row.schedule()) ? spots.get(row.asset()) : state.get(row.row()))
                .toList();
    }

    /** A state in which each extreme that began again from an unknown spot has seen nothing. */
    List<Node> cleared(Graph graph, List<Node> state) {
        List<Node> cleared = new ArrayList<>(state);
        rows.stream()
                .filter(row -> !state.get(row.row()).isConstant())
                .forEach(row -> cleared.set(row.row(), graph.constant(row.side().unseen())));
        return cleared;
    }

    /** A state after each extreme has also seen a level. */
    double[] seeing(double[] state, ToDoubleFunction<Row> level) {
        double[] seen = state.clone();
        rows.forEach(row -> seen[row.row()] = row.side().of(state[row.row()], level.applyAsDouble(row)));
        return seen;
    }
}
