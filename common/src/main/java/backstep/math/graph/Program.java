package backstep.math.graph;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The part of a graph that some outputs need, as operations on numbered rows: first the inputs, and then scratch rows, each
 * reused once its value is spent. Threads share it.
 *
 * @param results by output: its row, which is never an input's
 */
public record Program(List<Step> steps, int inputs, int rows, int[] results) {
    /**
     * One operation. A comparison's constant side has no row, and is in a.
     *
     * @param tolerant whether a comparison is of numbers that may be equal but for rounding
     */
    public record Step(Op op, int out, int[] in, double a, double b, boolean tolerant, String fault) {}

    /** Stands for a comparison's constant side. */
    static final int NO_ROW = -1;

    public static Program of(List<Node> outputs, int inputs) {
        List<Node> roots = outputs.stream().map(Program::value).toList();
        List<Node> nodes = order(roots);
        Map<Node, Node> lastUser = new HashMap<>();
        nodes.forEach(node -> needed(node).forEach(operand -> lastUser.put(operand, node)));
        roots.forEach(lastUser::remove);
        Map<Node, Integer> places = new HashMap<>();
        Deque<Integer> free = new ArrayDeque<>();
        List<Step> steps = new ArrayList<>();
        int rows = inputs;
        for (Node node : nodes) {
            if (node.op() == Op.INPUT) {
                places.put(node, (int) node.a());
                continue;
            }
            int out = free.isEmpty() ? rows++ : free.pop();
            steps.add(step(node, out, places));
            places.put(node, out);
            for (Node operand : needed(node)) {
                if (lastUser.remove(operand, node) && operand.op() != Op.INPUT) {
                    free.push(requireNonNull(places.get(operand)));
                }
            }
        }
        int[] results = new int[roots.size()];
        for (int i = 0; i < results.length; i++) {
            results[i] = requireNonNull(places.get(roots.get(i)));
            if (results[i] < inputs) {
                steps.add(new Step(Op.AFFINE, rows, new int[] {results[i]}, 1, 0, false, ""));
                results[i] = rows++;
            }
        }
        return new Program(List.copyOf(steps), inputs, rows, results);
    }

    /** Each node comes as soon as its last operand has, so that rows are spent while they are still in the cache. */
    private static List<Node> order(List<Node> roots) {
        Map<Node, List<Node>> users = new HashMap<>();
        Map<Node, Integer> missing = new HashMap<>();
        List<Node> all = Node.reach(roots, Program::needed);
        List<Node> ordered = new ArrayList<>();
        for (Node node : all) {
            for (Node operand : needed(node)) {
                if (operand.op() != Op.INPUT) {
                    users.computeIfAbsent(operand, absent -> new ArrayList<>()).add(node);
                    missing.merge(node, 1, Integer::sum);
                }
            }
            if (node.op() == Op.INPUT) {
                ordered.add(node);
            }
        }
        Deque<Node> ready = new ArrayDeque<>();
        for (Node start : all) {
            if (start.op() != Op.INPUT && !missing.containsKey(start)) {
                ready.add(start);
            }
        }
        while (!ready.isEmpty()) {
            Node node = ready.pop();
            ordered.add(node);
            List<Node> next = users.getOrDefault(node, List.of());
            for (int i = next.size() - 1; i >= 0; i--) {
                if (missing.merge(next.get(i), -1, Integer::sum) == 0) {
                    ready.push(next.get(i));
                }
            }
        }
        return ordered;
    }

    private static Step step(Node node, int out, Map<Node, Integer> places) {
        if (node.op() != Op.AT_LEAST) {
            int[] in = needed(node).stream()
                    .mapToInt(operand -> requireNonNull(places.get(operand)))
                    .toArray();
            return new Step(node.op(), out, in, node.a(), node.b(), false, node.fault());
        }
        List<Node> sides = node.operands().stream().map(Program::value).toList();
        return new Step(
                Op.AT_LEAST,
                out,
                sides.stream()
                        .mapToInt(side -> side.isConstant() ? NO_ROW : requireNonNull(places.get(side)))
                        .toArray(),
                sides.stream().filter(Node::isConstant).mapToDouble(Node::a).sum(),
                0,
                sides.stream().noneMatch(side -> side.range().grain() == Grain.SMOOTH),
                "");
    }

    private static List<Node> needed(Node node) {
        List<Node> needed = new ArrayList<>(node.operands().size());
        for (Node operand : node.operands()) {
            if (node.op() != Op.AT_LEAST || !value(operand).isConstant()) {
                needed.add(value(operand));
            }
        }
        return needed;
    }

    private static Node value(Node node) {
        return node.op() == Op.SLOPED ? value(node.operand(0)) : node;
    }
}
