package backstep.engine.approximation;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.process.Model;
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

    private final Graph g = new Graph();
    private final Model model;
    private final Map<Node, Pool> pools = new HashMap<>();
    private Exposures.Horizon horizon;
    private List<String> labels = List.of();

    /**
     * A jump or a kink.
     *
     * @param soft the node that stands for it
     * @param distance from it, in deviations
     * @param side 1 where the distance grows with the exposure's move, else -1
     * @param size what the soft node is in units of: 1 for a jump, and the deviation for a kink
     */
    record Bend(
            boolean jumps,
            Node soft,
            Node distance,
            Exposures.Exposure exposure,
            double side,
            Node size,
            Exposures.Horizon horizon) {}

    private record Pool(int sign, List<Node> items) {}

    /** A difference in deviations. */
    private record Gap(Node distance, Node deviation, Exposures.Exposure exposure, double side) {}

    SoftSketch(Model model, double now) {
        this.model = model;
        exposures = new Exposures(g, model, now);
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
        Node difference = g.subtract(x, y);
        Exposures.Line line = Exposures.Line.of(difference);
        Pool pool = pools.get(line.base());
        if (pool != null) {
            return everyOne(site, hard, pool, line);
        }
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
                            new Bend(true, chance, gap.distance(), gap.exposure(), gap.side(), g.constant(1), horizon));
                    return chance;
                })
                .orElse(hard);
    }

    /** The least is above a level where every one is. Correlated assets fall together, so that is likelier than the product says. */
    private Node everyOne(String site, Node hard, Pool pool, Exposures.Line line) {
        double level = -line.offset() / line.factor();
        double power = 1
                / (1
                        + Math.max(model.correlation().mean(), 0)
                                * StrictMath.log(pool.items().size())
                                * Double.parseDouble(System.getProperty("pw", "1")));
        List<Node> margins = new ArrayList<>();
        List<Node> hazards = new ArrayList<>();
        Node product = g.constant(1);
        for (Node item : pool.items()) {
            Node margin = g.affine(-pool.sign(), item, pool.sign() * level);
            Optional<Gap> gap = gap(margin);
            Node chance = g.affine(
                    0.999, gap.map(own -> g.distribution(own.distance())).orElseGet(() -> g.positive(margin)), 0.001);
            margins.add(margin);
            hazards.add(gap.map(own -> g.div(g.density(own.distance()), g.mul(chance, own.deviation())))
                    .orElse(g.constant(0)));
            product = g.clamp(g.mul(product, chance), 1e-12, 1);
        }
        Node within = g.exp(g.times(power, g.log(product)));
        Node pooled = g.sloped(g.log(product), product, margins, hazards);
        Node all = g.sloped(within, hard, List.of(pooled), List.of(g.times(power, within)));
        // Tukey's lambda distribution has nearly the normal's quantiles.
        Node bounded = g.clamp(within, 1e-6, 1 - 1e-6);
        Node distance = g.combine(
                4.91, g.exp(g.times(0.14, g.log(bounded))), -4.91, g.exp(g.times(0.14, g.log(g.not(bounded)))));
        exposures
                .of(pooled, horizon)
                .ifPresent(exposure ->
                        note(bends, site, new Bend(true, all, distance, exposure, 1, g.constant(1), horizon)));
        return pool.sign() * line.factor() < 0 ? all : g.not(all);
    }

    private Optional<Gap> gap(Node difference) {
        Exposures.Line line = Exposures.Line.of(difference);
        double root = -line.offset() / line.factor();
        return exposures.of(line.base(), horizon).map(exposure -> {
            Node deviation = g.times(Math.abs(line.factor()), exposure.deviation());
            if (line.base().range().low() >= 0 && root > 0) {
                // A positive quantity moves in proportion to itself, so the deviation that counts is the one half way
                // to the level.
                deviation = g.times(Math.sqrt(root), g.div(deviation, g.sqrt(exposures.floored(line.base()))));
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
        Node leader = moving.size() == 1
                ? moving.get(0)
                : moving.size() == 2 ? kink(own, sign, moving.get(0), moving.get(1)) : soft(own, sign, moving);
        if (moving.size() > 1) {
            pools.put(leader, new Pool(sign, moving));
        }
        return fixed.isEmpty() ? leader : kink(site, sign, leader, g.extreme(sign, fixed));
    }

    private Node kink(String site, int sign, Node x, Node y) {
        if (x.range().low() >= y.range().high() || y.range().low() >= x.range().high()) {
            return (x.range().low() >= y.range().high()) == (sign > 0) ? x : y;
        }
        Node hard = g.extreme(sign, x, y);
        Node lead = g.times(sign, g.subtract(x, y));
        return gap(lead)
                .map(gap -> {
                    Node chance = g.distribution(gap.distance());
                    Node option = g.add(g.mul(lead, chance), g.mul(gap.deviation(), g.density(gap.distance())));
                    Node excess = g.sloped(option, g.clamp(lead, 0, Float.MAX_VALUE), List.of(lead), List.of(chance));
                    note(
                            bends,
                            site,
                            new Bend(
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

    private Node soft(String site, int sign, List<Node> items) {
        boolean positive = items.stream()
                .allMatch(item -> Exposures.Line.of(item).base().op() == Op.INPUT
                        && item.range().low() == 0);
        List<Node> levels = positive ? items.stream().map(g::log).toList() : items;
        Node temperature = temperature(levels);
        Node lead = g.extreme(sign, levels);
        List<Node> weights = weights(
                levels.stream()
                        .map(level -> g.combine(sign, level, -sign, lead))
                        .toList(),
                temperature);
        Node crowd = g.log(g.sum(weights));
        note(crowds, site, crowd);
        Node level = g.sloped(g.combine(1, lead, sign, g.mul(temperature, crowd)), lead, levels, shares(weights));
        return positive ? g.exp(level) : level;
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
                : g.sloped(hard, hard, items, shares(weights(gaps, temperature(items))));
    }

    private Node temperature(List<Node> items) {
        List<Node> deviations = items.stream()
                .flatMap(item -> exposures.of(item, horizon).stream())
                .map(Exposures.Exposure::deviation)
                .toList();
        double apart = Math.sqrt(Math.max(1 - model.correlation().mean(), 0.05));
        return exposures.floored(g.times(TEMPERATURE * apart / Math.max(deviations.size(), 1), g.sum(deviations)));
    }

    private List<Node> weights(List<Node> gaps, Node temperature) {
        Node inverse = g.div(g.constant(1), temperature);
        return gaps.stream()
                .map(gap -> g.exp(g.clamp(g.mul(gap, inverse), LEAST_LOG_WEIGHT, 0)))
                .toList();
    }

    private List<Node> shares(List<Node> weights) {
        Node inverse = g.div(g.constant(1), g.sum(weights));
        return weights.stream().map(weight -> g.mul(weight, inverse)).toList();
    }
}
