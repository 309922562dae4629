package backstep.engine.approximation;

import backstep.market.surface.Surface;
import backstep.math.graph.Derivatives;
import backstep.math.graph.Grain;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Op;
import backstep.process.Asset;
import backstep.process.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** How far a sketch's quantities may move with the spots between now and a horizon, path by path. */
final class Exposures {
    /** Each quantity of several assets costs a product with their correlations. Past this many, the rest count as certain. */
    private static final int MOST_POOLED = 32;

    private static final int MOST_NODES = 100_000;
    private static final double LEAST = 1e-9;

    private final Graph g;
    private final Model model;
    private final double now;

    /** By asset: the r of {@link Variances}, if there is one. */
    final List<Node> variances;

    private final ForwardMoments.Source source;
    private final Map<Double, Horizon> horizons = new HashMap<>();
    private final Map<List<Object>, Exposure> known = new HashMap<>();
    private int pooled;

    /** By asset: the forward in money, and the deviation of its logarithm. */
    record Horizon(double time, List<Node> forwards, List<Node> deviations, double meanDeviation) {}

    /** A quantity moves by the sum of each weight times that asset's standard normal shock. */
    record Exposure(List<Node> weights, Node deviation) {}

    /** A quantity as factor x base + offset. Those with one base share its exposure. */
    record Line(double factor, Node base, double offset) {
        static Line of(Node node) {
            if (node.op() != Op.AFFINE) {
                return new Line(1, node, 0);
            }
            Line inner = of(node.operand(0));
            return new Line(node.a() * inner.factor, inner.base, node.a() * inner.offset + node.b());
        }
    }

    Exposures(Graph graph, Model model, int states, double now) {
        variances = IntStream.range(states - model.variances(), states)
                .mapToObj(row -> graph.input(model.size() + row, Grain.SMOOTH))
                .toList();
        g = graph;
        this.model = model;
        this.now = now;
        source = new ForwardMoments.Source(model);
    }

    Horizon at(double time) {
        return horizons.computeIfAbsent(time, absent -> {
            ForwardMoments moments = source.between(now, time);
            return new Horizon(
                    time,
                    IntStream.range(0, model.size())
                            .mapToObj(i -> g.times(
                                    model.assets().get(i).unit()
                                            * moments.growth()[i]
                                            * StrictMath.exp(
                                                    model.defaultDrift(i).integral(now, time)),
                                    g.spot(i)))
                            .toList(),
                    IntStream.range(0, model.size())
                            .mapToObj(i -> g.mul(deviation(i, moments, time), g.sqrt(multiple(i, time))))
                            .toList(),
                    moments.meanDeviation());
        });
    }

    /** An asset's variance up to a time, as a multiple of the usual. */
    private Node multiple(int asset, double time) {
        if (variances.isEmpty()) {
            return g.constant(1);
        }
        double lasting = Variances.lasting(model.assets().get(asset), now, time);
        return g.clamp(g.affine(lasting, variances.get(asset), 1 - lasting), Variances.LEAST, Float.MAX_VALUE);
    }

    /** The relative change in an asset's deviation up to a horizon, for each unit that its r gains. */
    Node sensitivity(int asset, Horizon horizon) {
        return g.div(
                g.constant(Variances.lasting(model.assets().get(asset), now, horizon.time()) / 2),
                multiple(asset, horizon.time()));
    }

    /** Under a surface it is a parabola in the logarithm of the spot, through the local volatility at three spots. */
    private Node deviation(int i, ForwardMoments moments, double time) {
        Asset asset = model.assets().get(i);
        double flat = Math.max(moments.deviation()[i], ForwardMoments.LEAST_DEVIATION);
        if (!asset.hasSurface() || time <= now) {
            return g.constant(flat);
        }
        Surface surface = asset.localVolatility().surface();
        double reach = 1.5 * Math.max(Model.deviation(asset.variance(), 0, time), 0.01);
        double below = BarrierDistance.Source.localDeviation(surface, -reach, now, time);
        double middle = BarrierDistance.Source.localDeviation(surface, 0, now, time);
        double above = BarrierDistance.Source.localDeviation(surface, reach, now, time);
        Node y = g.clamp(g.affine(1 / reach, g.log(g.spot(i)), -StrictMath.log(moments.start()[i]) / reach), -2, 1.5);
        Node parabola = g.affine(1, g.mul(y, g.affine((above + below) / 2 - middle, y, (above - below) / 2)), middle);
        return g.clamp(parabola, middle / 3, 4 * middle);
    }

    /** Empty where the node depends on no spot, or the sketch has grown too large. */
    Optional<Exposure> of(Node node, Horizon horizon) {
        List<Object> key = List.of(node, horizon.time());
        if (!known.containsKey(key)
                && node.source() != Node.NO_SPOT
                && g.size() < MOST_NODES
                && (node.source() >= 0 || pooled++ < MOST_POOLED)) {
            known.put(key, of(new Derivatives(g, node), node.source(), horizon));
        }
        return Optional.ofNullable(known.get(key));
    }

    Exposure of(Derivatives derivatives, int asset, Horizon horizon) {
        List<Node> weights = new ArrayList<>(Collections.nCopies(model.size(), g.constant(0)));
        for (int i = Math.max(asset, 0); i < (asset < 0 ? model.size() : asset + 1); i++) {
            weights.set(i, g.mul(derivatives.inLogSpot(i), horizon.deviations().get(i)));
        }
        if (asset < 0) {
            return new Exposure(weights, g.norm(weights));
        }
        Node own = weights.get(asset);
        return new Exposure(weights, own.range().low() >= 0 ? own : g.extreme(1, own, g.times(-1, own)));
    }

    /** A deviation that may be divided by. */
    Node floored(Node deviation) {
        return g.clamp(deviation, LEAST, Float.MAX_VALUE);
    }
}
