package backstep.math.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The derivatives of one node in all that it depends on, as further nodes of its graph, by a backward sweep. */
public final class Derivatives {
    private final Graph graph;
    private final Map<Node, Node> adjoints = new HashMap<>();

    /** By asset, in the logarithm of its spot. */
    private final Map<Integer, Node> exposures = new HashMap<>();

    public Derivatives(Graph graph, Node root) {
        this(graph, root, Set.of());
    }

    /** Nothing is passed back through the nodes that are {@code held}. */
    public Derivatives(Graph graph, Node root, Set<Node> held) {
        this.graph = graph;
        adjoints.put(root, graph.constant(1));
        List<Node> nodes = Node.reach(List.of(root), node -> held.contains(node) ? List.of() : varying(node));
        for (int i = nodes.size() - 1; i >= 0; i--) {
            if (!held.contains(nodes.get(i))) {
                pass(nodes.get(i), in(nodes.get(i)));
            }
        }
    }

    public Node in(Node node) {
        return adjoints.getOrDefault(node, graph.constant(0));
    }

    public Node inLogSpot(int asset) {
        return exposures.getOrDefault(asset, graph.constant(0));
    }

    public boolean isFlat() {
        return exposures.values().stream().allMatch(exposure -> exposure.is(0));
    }

    private static List<Node> varying(Node node) {
        List<Node> all = node.operands();
        Stream<Node> operands = switch (node.op()) {
            case SLOPED -> IntStream.range(0, all.size() / 2).mapToObj(i -> all.get(2 * i + 1));
            case AT_LEAST, POSITIVE, NORM -> Stream.empty();
            case GUARD -> Stream.of(all.get(0));
            default -> all.stream();
        };
        return operands.filter(operand -> operand.source() != Node.NO_SPOT).toList();
    }

    private void pass(Node node, Node adjoint) {
        if (node.source() == Node.NO_SPOT) {
            return;
        }
        if (node.op() == Op.INPUT || (node.op() == Op.LOG && node.operand(0).op() == Op.INPUT)) {
            exposures.merge(node.source(), node.op() == Op.LOG ? adjoint : graph.mul(adjoint, node), graph::add);
            return;
        }
        boolean sloped = node.op() == Op.SLOPED;
        for (int i = sloped ? 1 : 0; i < node.operands().size(); i += sloped ? 2 : 1) {
            if (node.operand(i).source() != Node.NO_SPOT) {
                adjoints.merge(node.operand(i), graph.mul(adjoint, slope(node, i)), graph::add);
            }
        }
    }

    private Node slope(Node node, int operand) {
        Node x = node.operand(0);
        Node one = graph.constant(1);
        return switch (node.op()) {
            case AFFINE, COMBINE -> graph.constant(operand == 0 ? node.a() : node.b());
            case MUL -> node.operand(1 - operand);
            case DIV -> graph.div(operand == 0 ? one : graph.times(-1, node), node.operand(1));
            case MIN, MAX -> {
                Node second =
                        graph.positive(graph.times(node.op() == Op.MIN ? 1 : -1, graph.subtract(x, node.operand(1))));
                yield operand == 0 ? graph.not(second) : second;
            }
            case CLAMP ->
                graph.mul(graph.positive(graph.affine(1, x, -node.a())), graph.positive(graph.affine(-1, x, node.b())));
            case MIX ->
                operand == 0 ? graph.subtract(node.operand(1), node.operand(2)) : operand == 1 ? x : graph.not(x);
            case EXP -> node;
            case LOG -> graph.div(one, x);
            case SQRT -> graph.div(graph.constant(0.5), graph.clamp(node, 1e-6, Float.MAX_VALUE));
            case DISTRIBUTION -> graph.times(node.a(), graph.density(x));
            case GUARD -> graph.constant(operand == 0 ? 1 : 0);
            case SLOPED -> node.operand(operand + 1);
            case AT_LEAST, POSITIVE, HAZARD, NORM, CONSTANT, INPUT -> graph.constant(0);
        };
    }
}
