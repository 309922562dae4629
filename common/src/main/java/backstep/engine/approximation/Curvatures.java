package backstep.engine.approximation;

import backstep.math.graph.Derivatives;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The gains over one period of the instruments that stand for a sketch's bends, as nodes. With r the period's share of the
 * deviation, c^2 = 1 - r^2 and u a standard normal, the mean of N((x + r u) / c) is N(x). Likewise for a normal option's value
 * b(x) = x N(x) + n(x), the mean of c b((x + r u) / c) is b(x). So each gain has a mean of zero, however rough the sketch.
 *
 * @param shocks by asset, with {@code surprises}: the period's {@link Innovations}
 * @param deviation the assets' own over the period
 */
record Curvatures(Graph g, List<Node> shocks, List<Node> excessReturns, double deviation) {
    /** The last period's option would have no variance left, and is given this fraction. */
    private static final double LEAST_REMAINING = 1e-4;

    /** A jump's linear part is held in the assets' own gains, so that it is a position in them. A kink's is left to the network. */
    Node gain(SoftSketch.Bend bend) {
        double share = share(bend.horizon());
        double remaining = Math.sqrt(1 - share * share);
        if (bend instanceof SoftSketch.Joint joint) {
            return joint(joint, share, remaining);
        }
        SoftSketch.Single single = (SoftSketch.Single) bend;
        Node x = Preview.tame(g, single.distance());
        Node u = g.times(single.side(), shock(single.exposure()));
        Node after = g.combine(1, x, share, u);
        Node change = g.subtract(g.distribution(g.times(1 / remaining, after)), g.distribution(x));
        if (!single.jumps()) {
            Node densityAfter = g.density(g.clamp(g.times(1 / remaining, after), -9, 9));
            Node curved = g.add(g.mul(after, change), g.combine(remaining, densityAfter, -1, g.density(x)));
            return g.mul(sound(single.exposure()), g.mul(Preview.tame(g, single.size()), curved));
        }
        List<Node> slopes = slopes(g, bend, shocks.size());
        Node linear = g.sum(IntStream.range(0, slopes.size())
                .mapToObj(i -> g.mul(slopes.get(i), excessReturns.get(i)))
                .toList());
        return g.add(g.mul(sound(single.exposure()), g.combine(1, change, -share, g.mul(g.density(x), u))), linear);
    }

    /** The squared shock of a quantity less 1, sized by its deviation. */
    Node square(Exposures.Exposure exposure, Exposures.Horizon horizon) {
        Node u = shock(exposure);
        double half = share(horizon) * share(horizon) / 2;
        return g.mul(g.mul(sound(exposure), Preview.tame(g, exposure.deviation())), g.affine(half, g.mul(u, u), -half));
    }

    /** By asset: the position that a bend's instrument amounts to. */
    static List<Node> slopes(Graph g, SoftSketch.Bend bend, int assets) {
        Derivatives slopes = new Derivatives(g, bend.jumps() ? bend.soft() : g.constant(0));
        return IntStream.range(0, assets)
                .mapToObj(i -> Preview.tame(g, slopes.inLogSpot(i)))
                .toList();
    }

    /** The sum of the relative changes in the assets' own chances. */
    private Node joint(SoftSketch.Joint joint, double share, double remaining) {
        Node sum = g.constant(0);
        for (SoftSketch.Margin margin : joint.margins()) {
            Node shock = shocks.get(margin.asset());
            Node after = g.distribution(
                    g.combine(1 / remaining, margin.distance(), margin.side() * share / remaining, shock),
                    SoftSketch.LEAST_CHANCE);
            Node beyondShock = g.combine(
                    1,
                    g.div(
                            excessReturns.get(margin.asset()),
                            joint.horizon().deviations().get(margin.asset())),
                    -share,
                    shock);
            sum = g.add(
                    sum,
                    g.combine(1, g.div(after, margin.chance()), margin.side(), g.mul(margin.hazard(), beyondShock)));
        }
        return g.affine(1, sum, -joint.margins().size());
    }

    private double share(Exposures.Horizon horizon) {
        return Math.min(deviation / horizon.meanDeviation(), Math.sqrt(1 - LEAST_REMAINING));
    }

    private Node shock(Exposures.Exposure exposure) {
        Node sum = g.sum(IntStream.range(0, shocks.size())
                .mapToObj(i -> g.mul(exposure.weights().get(i), shocks.get(i)))
                .toList());
        return g.guard(g.div(sum, exposure.deviation()), -10, 10, g.constant(0), "");
    }

    /** Where the deviation is no sound number there is no shock, and nothing may be at stake. */
    private Node sound(Exposures.Exposure exposure) {
        return g.positive(g.affine(1, Preview.tame(g, exposure.deviation()), -1e-12));
    }
}
