package backstep.math.graph;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The values of a payoff's nodes on known inputs, in double. */
public final class Evaluation {
    private final Graph folded = new Graph();
    private final Map<Node, Node> values = new HashMap<>();

    public Evaluation(Collection<Node> outputs, double[] inputs) {
        for (Node node : Node.reach(outputs, Node::operands)) {
            values.put(
                    node,
                    node.op() == Op.INPUT
                            ? folded.constant(inputs[(int) node.a()])
                            : node.isConstant() ? folded.constant(node.a()) : fold(node));
        }
    }

    public double of(Node node) {
        return requireNonNull(values.get(node)).a();
    }

    private Node fold(Node node) {
        List<Node> in = node.operands().stream()
                .map(operand -> folded.constant(of(operand)))
                .toList();
        Node x = in.get(0);
        Node y = in.get(in.size() - 1);
        return switch (node.op()) {
            case AFFINE -> folded.affine(node.a(), x, node.b());
            case COMBINE -> folded.combine(node.a(), x, node.b(), y);
            case MUL -> folded.mul(x, y);
            case DIV -> folded.div(x, y);
            case MIN, MAX -> folded.extreme(node.op() == Op.MAX ? 1 : -1, x, y);
            case CLAMP -> folded.clamp(x, node.a(), node.b());
            case MIX -> folded.constant(x.a() * in.get(1).a() + (1 - x.a()) * y.a());
            case AT_LEAST -> folded.atLeast(x, y);
            case POSITIVE -> folded.positive(x);
            case EXP -> folded.exp(x);
            case LOG -> folded.log(x);
            case SQRT -> folded.sqrt(x);
            case GUARD -> folded.guard(x, node.a(), node.b(), y, node.fault());
            case CONSTANT, INPUT, DISTRIBUTION, HAZARD, NORM, SLOPED ->
                throw new IllegalStateException(node.op() + " is not an operation of a payoff");
        };
    }
}
