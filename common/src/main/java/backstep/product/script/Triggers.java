package backstep.product.script;

import backstep.math.graph.Evaluation;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.process.Model;
import backstep.process.Trigger;
import backstep.product.Bends;
import backstep.support.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds the barrier of a script's event that can be integrated, by running the event as if the paths were on either side of each that it meets. */
final class Triggers {
    private Triggers() {}

    /** A comparison of the worst or the best of multiples of all the spots with a constant. The levels are in the spots' units. */
    private record Comparison(double[] levels, int rank, int holds) {
        static Optional<Comparison> of(Node x, Node y, int assets) {
            if (x.isConstant() == y.isConstant()) {
                return Optional.empty();
            }
            for (int rank = -1; rank <= 1; rank += 2) {
                double[] levels = new double[assets];
                if (read(x.isConstant() ? y : x, x.isConstant() ? x.a() : y.a(), rank, levels)
                        && Arrays.stream(levels).allMatch(level -> level > 0)) {
                    return Optional.of(new Comparison(levels, rank, x.isConstant() ? -1 : 1));
                }
            }
            return Optional.empty();
        }

        private static boolean read(Node node, double level, int rank, double[] levels) {
            if (node.op() == Op.INPUT && node.source() >= 0 && levels[node.source()] == 0) {
                levels[node.source()] = level;
                return level > 0;
            }
            return node.op() == Op.AFFINE
                    ? node.a() > 0 && read(node.operand(0), (level - node.b()) / node.a(), rank, levels)
                    : node.op() == (rank < 0 ? Op.MIN : Op.MAX)
                            && node.operands().stream().allMatch(operand -> read(operand, level, rank, levels));
        }

        /** Whether a path on one side of this is sure to be on the same side of another. */
        boolean implies(int side, Comparison other) {
            return rank == other.rank
                    && IntStream.range(0, levels.length).allMatch(i -> side * (other.levels[i] / levels[i] - 1) < 1e-9);
        }
    }

    /** What an event's comparisons come to on one side of a trigger. */
    static Bends on(int side, Trigger trigger, Model model) {
        double[] levels = new double[model.size()];
        Arrays.setAll(levels, i -> trigger.levels()[i] / model.assets().get(i).unit());
        return new Known(new Graph(), new Comparison(levels, trigger.rank(), 1), side);
    }

    private record Known(Graph graph, Comparison barrier, int side) implements Bends {
        @Override
        public Node atLeast(String site, Node x, Node y) {
            return Comparison.of(x, y, barrier.levels().length)
                    .filter(other -> barrier.implies(side, other))
                    .map(other -> graph.constant(other.holds() == side ? 1 : 0))
                    .orElseGet(() -> graph.atLeast(x, y));
        }
    }

    private record Watcher(Graph graph, int assets, List<Comparison> met) implements Bends {
        @Override
        public Node atLeast(String site, Node x, Node y) {
            Comparison.of(x, y, assets).ifPresent(met::add);
            return graph.atLeast(x, y);
        }
    }

    /** {@code event} gives the event's effect under some bends, and {@code state} is today's. */
    static Optional<Trigger> find(Function<Bends, Effect> event, boolean last, Model model, double[] state) {
        Watcher watcher = new Watcher(new Graph(), model.size(), new ArrayList<>());
        Effect plain = event.apply(watcher);
        if (plain.cash().source() == Node.NO_SPOT && plain.carryOn().isConstant()) {
            return Optional.empty();
        }
        Trigger found = null;
        double largest = 0;
        for (Comparison barrier : watcher.met()) {
            Effect above = event.apply(new Known(new Graph(), barrier, 1));
            Effect below = event.apply(new Known(new Graph(), barrier, -1));
            double[] inputs = DoubleStream.concat(Arrays.stream(barrier.levels()), Arrays.stream(state))
                    .toArray();
            double jump = last
                    ? Math.abs(cash(above, inputs) - cash(below, inputs))
                    : above.carryOn().is(0) != below.carryOn().is(0) ? 1 : 0;
            if (jump > largest) {
                largest = jump;
                Effect ending = (last
                                ? !isFlat(above) && isFlat(below)
                                : below.carryOn().is(0))
                        ? below
                        : above;
                double[] levels = new double[model.size()];
                Arrays.setAll(
                        levels, i -> barrier.levels()[i] * model.assets().get(i).unit());
                found = new Trigger(levels, barrier.rank(), ending.equals(above) ? 1 : -1, isFlat(ending));
            }
        }
        return Optional.ofNullable(found);
    }

    private static double cash(Effect effect, double[] inputs) {
        try {
            return new Evaluation(List.of(effect.cash()), inputs).of(effect.cash());
        } catch (Refusal noValueThere) {
            return Double.NaN;
        }
    }

    private static boolean isFlat(Effect effect) {
        return Node.reach(effect.nodes(), Node::operands).stream().allMatch(node -> node.source() == Node.NO_SPOT);
    }
}
