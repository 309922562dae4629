package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.math.graph.Graph;
import backstep.product.script.syntax.Expression;
import backstep.product.script.syntax.Script;
import backstep.support.Words;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Works out what a script says of a trade's cells: what their percentages are shares of, and the conditions that they must meet. */
public final class Requirements {
    private Requirements() {}

    /**
     * The terms with each percentage in its own unit.
     *
     * @param percents by number or list: whether each of its values was written in percent or in basis points
     * @param unmet is given the column to blame and the reason, for each requirement that fails
     */
    public static ScriptTerms applied(
            ScriptTerms read, Map<String, List<Boolean>> percents, BiConsumer<String, String> unmet) {
        ScriptTerms terms = read;
        for (Script.Column column : read.script().columns()) {
            Expression whole = column.whole();
            List<Boolean> shares = percents.getOrDefault(column.name(), List.of());
            if (whole != null && shares.contains(true)) {
                double size = value(whole, terms, percents, List.of())
                        .single(whole.place(), "what a percentage is of")
                        .a();
                Map<String, Double> numbers = new HashMap<>(terms.numbers());
                Map<String, List<Double>> lists = new HashMap<>(terms.lists());
                numbers.computeIfPresent(column.name(), (name, share) -> share * size);
                lists.computeIfPresent(
                        column.name(),
                        (name, values) -> IntStream.range(0, values.size())
                                .mapToObj(i -> values.get(i) * (shares.get(i) ? size : 1))
                                .toList());
                terms = terms.with(numbers, lists);
            }
        }
        for (Script.Requirement requirement : read.script().requirements()) {
            if (requirement.fails() && isUnmet(requirement, terms, percents, List.of())) {
                unmet.accept(firstColumn(requirement.condition()), requirement.reason());
            }
        }
        return terms;
    }

    /** A remark for each expectation that a trade does not meet. */
    static List<String> doubts(ScriptTerms terms, List<Double> spots) {
        return terms.script().requirements().stream()
                .filter(expected -> !expected.fails() && isUnmet(expected, terms, Map.of(), spots))
                .map(expected -> firstColumn(expected.condition()) + " " + Words.printable(expected.reason()))
                .toList();
    }

    private static boolean isUnmet(
            Script.Requirement requirement,
            ScriptTerms terms,
            Map<String, List<Boolean>> percents,
            List<Double> spots) {
        return value(requirement.condition(), terms, percents, spots).items().stream()
                .anyMatch(holds -> holds.is(0));
    }

    private static Value value(
            Expression formula, ScriptTerms terms, Map<String, List<Boolean>> percents, List<Double> spots) {
        Graph graph = new Graph();
        Scope scope = new Scope(
                terms,
                () -> graph,
                spots.stream().map(graph::constant).toList(),
                List::of,
                name -> requireNonNull(terms.dates().get(name)));
        scope.set(Script.TIME, Math.max(-terms.start().years(), 0));
        percents.forEach((name, shares) -> scope.values.put(
                Scope.percent(name),
                new Value(
                        shares.stream()
                                .map(share -> graph.constant(share ? 1 : 0))
                                .toList(),
                        scope.get(name).shape())));
        return new Formulas(scope, graph.constant(1)).of(formula);
    }

    private static String firstColumn(Expression condition) {
        return condition
                .all()
                .filter(part -> part instanceof Expression.Name && !part.isName(Script.SPOT))
                .map(Expression.Name.class::cast)
                .min(Comparator.comparingInt(named -> named.place().column()))
                .map(Expression.Name::name)
                .orElse("product");
    }
}
