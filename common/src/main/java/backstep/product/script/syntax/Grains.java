package backstep.product.script.syntax;

import backstep.math.graph.Grain;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds which states are flags, which move in jumps and which move with the spots, by widening each until none changes. */
final class Grains {
    private final Script script;
    private final Map<String, Grain> states = new HashMap<>();

    Grains(Script script) {
        this.script = script;
    }

    Map<String, Grain> ofStates() {
        script.states().forEach(state -> states.put(state.name(), of(state.start(), Map.of())));
        Map<String, Grain> before;
        do {
            before = Map.copyOf(states);
            script.blocks().forEach(block -> widen(block.body(), Map.of()));
        } while (!before.equals(states));
        return before;
    }

    private void widen(List<Statement> body, Map<String, Grain> outer) {
        Map<String, Grain> lets = new HashMap<>(outer);
        for (Statement statement : body) {
            if (statement instanceof Statement.Let let) {
                lets.put(let.name(), of(let.value(), lets));
            } else if (statement instanceof Statement.Assign assign) {
                states.merge(assign.name(), of(assign.value(), lets), Grain::or);
            } else if (statement instanceof Statement.If branch) {
                widen(branch.then(), lets);
                widen(branch.otherwise(), lets);
            }
        }
    }

    private Grain of(Expression expression, Map<String, Grain> lets) {
        if (expression instanceof Expression.Literal literal) {
            return Grain.of(literal.value());
        }
        if (expression instanceof Expression.Name named) {
            boolean market = List.of(Script.SPOT, Script.PERFORMANCE, Script.INITIAL)
                            .contains(named.name())
                    || (List.of(Script.LOW, Script.HIGH, Script.FLOATING).contains(named.name())
                            && !script.declares(named.name()));
            return lets.getOrDefault(
                    named.name(), states.getOrDefault(named.name(), market ? Grain.SMOOTH : Grain.DISCRETE));
        }
        Operation operation = ((Expression.Call) expression).operation();
        if (operation.isCondition()
                || operation == Operation.GIVEN
                || (operation == Operation.TIMES && expression.parts().stream().anyMatch(Grains::isZero))) {
            return Grain.BINARY;
        }
        Grain widest = List.of(Operation.MIN, Operation.MAX, Operation.TIMES, Operation.ELEMENT)
                        .contains(operation)
                ? Grain.BINARY
                : Grain.DISCRETE;
        for (Expression part :
                operation == Operation.ELEMENT ? expression.parts().subList(0, 1) : expression.parts()) {
            widest = widest.or(of(part, lets));
        }
        return widest;
    }

    private static boolean isZero(Expression expression) {
        return expression instanceof Expression.Literal literal && literal.value() == 0;
    }
}
