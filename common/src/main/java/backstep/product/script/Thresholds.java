package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.product.Touch;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What a script does with its extremes. Where it only compares them with constants, all values between two of those are alike, and one
 * stands for them all. A grid then needs few states, and no ramp can reach a past extreme.
 *
 * @param read the extremes that any date reads
 * @param touches empty where they are read in any other way too
 */
record Thresholds(Watches watches, Set<Extreme> read, boolean onlyCompared, List<Touch> touches)
        implements Serializable {
    private static final double TIE = 1e-9;
    private static final Set<Op> ORDERING = EnumSet.of(Op.MIN, Op.MAX, Op.CLAMP);

    static Thresholds of(Lowering lowering, EventSchedule schedule) {
        Set<Extreme> read = EnumSet.noneOf(Extreme.class);
        Set<Touch> touches = new LinkedHashSet<>();
        Set<List<Object>> seen = new HashSet<>();
        boolean onlyCompared = true;
        for (ScriptEvent event : lowering.watches.rows().isEmpty() ? List.<ScriptEvent>of() : schedule.all) {
            if (!seen.add(List.of(lowering.key(event.scriptDate()), event.stage()))) {
                continue;
            }
            Graph graph = new Graph();
            List<Node> inputs = lowering.inputs(graph);
            Map<Node, Watches.Row> rows = lowering.watches.rows().stream()
                    .collect(Collectors.toMap(row -> inputs.get(row.row()), row -> row));
            Effect effect = schedule.effect(
                    () -> graph,
                    event,
                    IntStream.range(0, lowering.terms.underlyings().size())
                            .mapToObj(graph::spot)
                            .toList(),
                    inputs);
            List<Node> results = new ArrayList<>(effect.nodes());
            lowering.watches
                    .rows()
                    .forEach(row -> results.set(results.size() - inputs.size() + row.row(), graph.constant(0)));
            Node.reach(results, Node::operands).stream()
                    .filter(rows::containsKey)
                    .forEach(node -> read.add(requireNonNull(rows.get(node)).side()));
            Finder finder = new Finder(rows, touches);
            onlyCompared &= Node.reach(results, finder::unexplained).stream().noneMatch(rows::containsKey);
        }
        return new Thresholds(lowering.watches, read, onlyCompared, onlyCompared ? List.copyOf(touches) : List.of());
    }

    /** Notes the level at which each extreme turns a comparison. */
    private record Finder(Map<Node, Watches.Row> rows, Set<Touch> touches) {
        /** The operands of a node through which an extreme would matter in some other way. */
        List<Node> unexplained(Node node) {
            if (node.op() != Op.AT_LEAST
                    || node.operand(0).isConstant() == node.operand(1).isConstant()) {
                return node.operands();
            }
            int moving = node.operand(0).isConstant() ? 1 : 0;
            List<Node> rest = new ArrayList<>();
            follow(node.operand(moving), node.operand(1 - moving).a(), rest);
            return rest;
        }

        private void follow(Node node, double level, List<Node> rest) {
            Watches.Row row = rows.get(node);
            if (row != null) {
                if (level > 0) {
                    touches.add(new Touch(row.side(), row.asset(), level));
                }
            } else if (node.op() == Op.AFFINE) {
                follow(node.operand(0), (level - node.b()) / node.a(), rest);
            } else if (ORDERING.contains(node.op())) {
                node.operands().forEach(operand -> follow(operand, level, rest));
            } else {
                rest.add(node);
            }
        }
    }

    /** A state with each extreme replaced by the value that stands for it. */
    double[] standing(double[] state) {
        double[] standing = state.clone();
        if (onlyCompared) {
            watches.rows().forEach(row -> standing[row.row()] = standing(row, state[row.row()]));
        }
        return standing;
    }

    /** One that lies on a threshold stands for itself, since a comparison may be strict. */
    double standing(Watches.Row row, double value) {
        double below = 0;
        double above = Double.POSITIVE_INFINITY;
        for (Touch touch : touches) {
            if (touch.side() == row.side() && touch.asset() == row.asset()) {
                if (Math.abs(value / touch.level() - 1) < TIE) {
                    return value;
                }
                below = touch.level() < value ? Math.max(below, touch.level()) : below;
                above = touch.level() > value ? Math.min(above, touch.level()) : above;
            }
        }
        return Double.isInfinite(above)
                ? (below == 0 ? 1 : 2 * below)
                : below == 0 ? above / 2 : Math.sqrt(below * above);
    }

    /** A state after an asset has traded at a level. */
    double[] after(Touch reached, double[] state) {
        return standing(watches.seeing(
                state,
                row -> row.side() == reached.side() && row.asset() == reached.asset()
                        ? reached.level()
                        : row.side().unseen()));
    }
}
