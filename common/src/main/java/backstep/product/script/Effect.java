package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Outcome;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one event does, as nodes. Amounts are money as it is paid.
 *
 * @param state the path state after it
 */
record Effect(Node cash, Node carryOn, Node stopValue, Node mayStop, Map<Outcome, Node> outcomes, List<Node> state) {
    static Effect of(Graph graph, Stage stage, Node mayStop, List<Node> state) {
        Map<Outcome, Node> outcomes = new EnumMap<>(Outcome.class);
        outcomes.put(Outcome.PAY, graph.positive(graph.extreme(1, stage.cash(), graph.times(-1, stage.cash()))));
        outcomes.put(Outcome.STOP, graph.not(stage.carryOn()));
        outcomes.values().removeIf(flag -> flag.is(0));
        return new Effect(stage.cash(), stage.carryOn(), stage.stopValue(), mayStop, outcomes, state);
    }

    /** A date after which nothing comes, so that each right is used exactly where it gains. */
    static Effect ofLastDate(Graph graph, List<Stage> stages, List<Node> state) {
        Node value = graph.constant(0);
        Node[] used = new Node[stages.size()];
        for (int i = used.length - 1; i >= 0; i--) {
            Stage stage = stages.get(i);
            int sign = stage.right().sign();
            used[i] = graph.mul(stage.offered(), graph.positive(graph.combine(sign, stage.stopValue(), -sign, value)));
            value = stage.before(graph, 1, value, sign == 0 ? value : graph.extreme(sign, stage.stopValue(), value));
        }
        Map<Outcome, Node> outcomes = new EnumMap<>(Outcome.class);
        Node reached = graph.constant(1);
        for (int i = 0; i < used.length; i++) {
            Stage stage = stages.get(i);
            for (Map.Entry<Outcome, Node> own :
                    of(graph, stage, reached, state).outcomes().entrySet()) {
                outcomes.merge(own.getKey(), graph.mul(reached, own.getValue()), (x, y) -> graph.extreme(1, x, y));
            }
            reached = graph.mul(reached, stage.carryOn());
            outcomes.merge(stage.right().stop(), graph.mul(reached, used[i]), graph::add);
            reached = graph.mul(reached, graph.not(used[i]));
        }
        outcomes.values().removeIf(flag -> flag.is(0));
        return new Effect(value, graph.constant(1), graph.constant(0), graph.constant(0), outcomes, state);
    }

    /** Cash, carrying on, the stop value, whether one may stop, each outcome, and then the state. */
    List<Node> nodes() {
        return Stream.of(List.of(cash, carryOn, stopValue, mayStop), outcomes.values(), state)
                .flatMap(Collection::stream)
                .toList();
    }

    Set<Outcome> happened(ToDoubleFunction<Node> values) {
        return outcomes.keySet().stream()
                .filter(outcome -> values.applyAsDouble(requireNonNull(outcomes.get(outcome))) > 0)
                .collect(Collectors.toSet());
    }
}
