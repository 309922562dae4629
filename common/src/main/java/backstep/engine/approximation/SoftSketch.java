package backstep.engine.approximation;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.process.Model;
import backstep.product.Right;
import backstep.product.Sketch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A sketch in which every jump and kink is averaged over what the spots may do by its time, as if they were normal. A
 * comparison becomes a chance, a maximum of two becomes an option's value, and a maximum of many becomes a soft one. It notes what
 * it meets by site, for {@link Preview} to make features of.
 */
final class SoftSketch implements Sketch {
    /** Each asset's chance is mixed with this much certainty, so that none divides by zero. */
    static final double LEAST_CHANCE = 0.01;

    private static final double DOUBT = 0.1;
    private static final double FARTHEST = 5;

    /** Of a soft extreme, in deviations of the assets' own moves. The expected greatest of 2 to 50 normals gives 0.8 to 0.6. */
    private static final double TEMPERATURE = 0.65;

    private static final double LEAST_LOG_WEIGHT = -12;

    final Map<String, Bend> bends = new LinkedHashMap<>();
    final Map<String, Node> amounts = new LinkedHashMap<>();

    /** By site: the logarithm of how many assets share the lead. */
    final Map<String, Node> crowds = new LinkedHashMap<>();

    final List<List<Node>> states = new ArrayList<>();
    final Exposures exposures;

    private final Graph g = new Graph(true);
    private final Model model;
    private final Map<Node, Pool> pools = new HashMap<>();
    private Exposures.Horizon horizon;
    private List<String> labels = List.of();

    /** A place where the value is curved. */
    sealed interface Bend {
        /** The node that stands for it. */
        Node soft();

        /** From it, in deviations. */
        Node distance();

        Exposures.Horizon horizon();

        default boolean jumps() {
            return true;
        }
    }

    /**
     * A jump or a kink in one quantity.
     *
     * @param side 1 where the distance grows with the exposure's move, else -1
     * @param size what the soft node is in units of: 1 for a jump, and the deviation for a kink
     */
    record Single(
            boolean jumps,
            Node soft,
            Node distance,
            Exposures.Exposure exposure,
            double side,
            Node size,
            Exposures.Horizon horizon)
            implements Bend {}

    /** A jump where the least or the greatest of several assets crosses a level. Its soft node is the logarithm of the product of their chances. */
    record Joint(Node soft, Node distance, List<Margin> margins, Exposures.Horizon horizon) implements Bend {}

    /** One asset's distance from a level, and its chance of staying on that side. The side is 1 where a rise widens it. */
    record Margin(int asset, double side, Node distance, Node chance, Node hazard) {}

    private record Pool(int sign, List<Node> items) {}

    /** A difference in deviations. */
    private record Gap(Node distance, Node deviation, Exposures.Exposure exposure, double side) {}

    /** {@code states} counts the rows after the spots, which end with any {@link Variances}. */
    SoftSketch(Model model, int states, double now) {
        this.model = model;
        exposures = new Exposures(g, model, states, now);
        horizon = exposures.at(now);
    }

    @Override
    public Graph graph() {
        return g;
    }

    @Override
    public Model model() {
        return model;
    }

    @Override
    public List<Node> forwards(double time, List<String> runs) {
        horizon = exposures.at(time);
        labels = runs;
        return horizon.forwards();
    }

    @Override
    public void state(List<Node> values) {
        states.add(values);
    }

    @Override
    public void amount(String site, Node amount) {
        note(amounts, site, amount);
    }

    private <T> void note(Map<String, T> noted, String site, T value) {
        if (!site.isEmpty()) {
            labels.forEach(label -> noted.put(label + site, value));
        }
    }

    @Override
    public Node atLeast(String site, Node x, Node y) {
        Node hard = g.atLeast(x, y);
        if (hard.op() != Op.AT_LEAST) {
            return hard;
        }
        Exposures.Line line = Exposures.Line.of(g.subtract(x, y));
        Pool pool = pools.get(line.base());
        double level = -line.offset() / line.factor();
        if (pool != null && level > 0) {
            Node all = everyOne(site, hard, pool, level);
            return pool.sign() * line.factor() < 0 ? all : g.not(all);
        }
        Node difference = g.subtract(x, y);
        return gap(difference)
                .map(gap -> {
                    Node chance = g.sloped(
                            g.distribution(gap.distance()),
                            hard,
                            List.of(difference),
                            List.of(g.div(g.density(gap.distance()), gap.deviation())));
                    note(
                            bends,
                            site,
                            new Single(
                                    true, chance, gap.distance(), gap.exposure(), gap.side(), g.constant(1), horizon));
                    return chance;
                })
                .orElse(hard);
    }

    /** The least is above a level where every one is. Correlated assets fall together, so that is likelier than the product says. */
    private Node everyOne(String site, Node hard, Pool pool, double level) {
        List<Margin> margins = new ArrayList<>();
        List<Node> logs = new ArrayList<>();
        List<Node> slopes = new ArrayList<>();
        Node product = g.constant(1);
        for (Node item : pool.items()) {
            int asset = item.source();
            Node deviation = horizon.deviations().get(asset);
            Node margin = g.affine(-pool.sign(), g.log(item), pool.sign() * StrictMath.log(level));
            Node distance = g.combine(1, g.div(margin, deviation), pool.sign() / 2.0, deviation);
            Node chance = g.distribution(distance, LEAST_CHANCE);
            Node hazard = g.hazard(distance, chance);
            margins.add(new Margin(asset, -pool.sign(), distance, chance, hazard));
            logs.add(margin);
            slopes.add(g.div(hazard, deviation));
            product = margins.size() % 8 == 0 ? g.clamp(g.mul(product, chance), 1e-16, 1) : g.mul(product, chance);
        }
        double power = 1 / (1 + Math.max(model.correlation().mean(), 0) * StrictMath.log(margins.size()) / 2);
        Node joint = g.sloped(g.log(product), product, logs, slopes);
        Node within = g.exp(g.times(power, joint));
        // Tukey's lambda distribution has nearly the normal's quantiles.
        Node bounded = g.clamp(within, 1e-6, 1 - 1e-6);
        Node distance = g.combine(
                4.91, g.exp(g.times(0.14, g.log(bounded))), -4.91, g.exp(g.times(0.14, g.log(g.not(bounded)))));
        note(bends, site, new Joint(joint, distance, margins, horizon));
        return g.sloped(within, hard, List.of(joint), List.of(g.times(power, within)));
    }

    private Optional<Gap> gap(Node difference) {
        Exposures.Line line = Exposures.Line.of(difference);
        double root = -line.offset() / line.factor();
        return exposures.of(line.base(), horizon).map(exposure -> {
            Node deviation = g.times(Math.abs(line.factor()), exposure.deviation());
            if (line.base().range().low() >= 0 && root > 0) {
                // A positive quantity moves in proportion to itself, so the deviation that counts is the one half way
                // to the level.
                deviation = g.times(
                        Math.sqrt(root), g.div(deviation, g.sqrt(g.clamp(line.base(), root / 100, Float.MAX_VALUE))));
            }
            Node floored = exposures.floored(deviation);
            return new Gap(
                    g.clamp(g.div(difference, floored), -FARTHEST, FARTHEST),
                    floored,
                    exposure,
                    Math.signum(line.factor()));
        });
    }

    @Override
    public Node extreme(String site, int sign, List<Node> items) {
        List<Node> moving = items.stream()
                .filter(item -> item.source() != Node.NO_SPOT)
                .distinct()
                .toList();
        List<Node> fixed =
                items.stream().filter(item -> item.source() == Node.NO_SPOT).toList();
        if (moving.isEmpty()) {
            return g.extreme(sign, items);
        }
        String own = fixed.isEmpty() || site.isEmpty() ? site : site + " among";
        Node leader = moving.size() == 1 ? moving.get(0) : leader(own, sign, moving);
        return fixed.isEmpty() ? leader : kink(site, sign, leader, g.extreme(sign, fixed));
    }

    /** Multiples of spots are compared in logarithms, in which they are normal. */
    private Node leader(String site, int sign, List<Node> items) {
        boolean spots = items.stream()
                .allMatch(item -> Exposures.Line.of(item).base().op() == Op.INPUT
                        && item.range().low() == 0);
        List<Node> levels = spots ? items.stream().map(g::log).toList() : items;
        Node level = items.size() == 2 ? kink(site, sign, levels.get(0), levels.get(1)) : soft(site, sign, levels);
        if (spots) {
            pools.put(g.exp(level), new Pool(sign, items));
        }
        return spots ? g.exp(level) : level;
    }

    /** The sketch is too rough to decide by. A slope that it took to zero would leave the network nothing to scale, so both sides keep some. */
    @Override
    public Node choice(String site, Right right, Node stopValue, Node continuation) {
        return kink(site, right.sign(), stopValue, continuation, DOUBT);
    }

    private Node kink(String site, int sign, Node x, Node y) {
        return kink(site, sign, x, y, 0);
    }

    private Node kink(String site, int sign, Node x, Node y, double doubt) {
        if (x.range().low() >= y.range().high() || y.range().low() >= x.range().high()) {
            return (x.range().low() >= y.range().high()) == (sign > 0) ? x : y;
        }
        Node hard = g.extreme(sign, x, y);
        Node lead = g.times(sign, g.subtract(x, y));
        return gap(lead)
                .map(gap -> {
                    Node chance = g.distribution(gap.distance());
                    Node option = g.add(g.mul(lead, chance), g.mul(gap.deviation(), g.density(gap.distance())));
                    Node excess = g.sloped(
                            option,
                            g.clamp(lead, 0, Float.MAX_VALUE),
                            List.of(lead),
                            List.of(g.affine(1 - doubt, chance, doubt / 2)));
                    note(
                            bends,
                            site,
                            new Single(
                                    false,
                                    excess,
                                    gap.distance(),
                                    gap.exposure(),
                                    gap.side(),
                                    gap.deviation(),
                                    horizon));
                    Node value = g.combine(1, y, sign, excess);
                    return g.sloped(value, hard, List.of(value), List.of(g.constant(1)));
                })
                .orElse(hard);
    }

    private Node soft(String site, int sign, List<Node> levels) {
        Node temperature = temperature(levels);
        Node lead = g.extreme(sign, levels);
        List<Node> weights = weights(levels, sign, lead, temperature);
        Node crowd = g.log(g.sum(weights));
        note(crowds, site, crowd);
        return shared(g.combine(1, lead, sign, g.mul(temperature, crowd)), lead, levels, weights);
    }

    /** Its value stays exact, and its slope is shared among the items near it. */
    @Override
    public Node rank(List<Node> items, int k) {
        if (k == 1 || k == items.size()) {
            return extreme("", k == 1 ? -1 : 1, items);
        }
        Node hard = g.rank(items, k);
        List<Node> gaps = items.stream()
                .map(item -> g.subtract(item, hard))
                .map(gap -> g.extreme(-1, gap, g.times(-1, gap)))
                .toList();
        return hard.source() == Node.NO_SPOT
                ? hard
                : shared(hard, hard, items, weights(gaps, 1, g.constant(0), temperature(items)));
    }

    private Node temperature(List<Node> items) {
        List<Node> deviations = items.stream()
                .flatMap(item -> exposures.of(item, horizon).stream())
                .map(Exposures.Exposure::deviation)
                .toList();
        double apart = Math.sqrt(Math.max(1 - model.correlation().mean(), 0.05));
        return exposures.floored(g.times(TEMPERATURE * apart / Math.max(deviations.size(), 1), g.sum(deviations)));
    }

    private List<Node> weights(List<Node> levels, int sign, Node lead, Node temperature) {
        Node inverse = g.div(g.constant(sign), temperature);
        return levels.stream()
                .map(level -> g.exp(g.clamp(
                        inverse.isConstant()
                                ? g.combine(inverse.a(), level, -inverse.a(), lead)
                                : g.mul(g.subtract(level, lead), inverse),
                        LEAST_LOG_WEIGHT,
                        0)))
                .toList();
    }

    /** A value whose slope is shared among some items by their weights. */
    private Node shared(Node value, Node original, List<Node> items, List<Node> weights) {
        return g.sloped(
                value,
                original,
                List.of(g.sloped(value, original, items, weights)),
                List.of(g.div(g.constant(1), g.sum(weights))));
    }
}
