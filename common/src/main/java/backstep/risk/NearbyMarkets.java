package backstep.risk;

import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.Problem;
import backstep.engine.solver.WarmStart;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Replicates;
import backstep.math.sampling.Workers;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.risk.replay.CommonPaths;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The change in the value of going on, in markets near today's. No hedge is needed on common paths. A rule is a function of the spots, so
 * it is mainly volatility that outdates it. A few rules, fitted under parallel moves of that, serve all the markets.
 */
final class NearbyMarkets implements Serializable {
    /** Markets that share the drawing of their normals. Fewer than this are each worth a rule of their own. */
    static final int TOGETHER = 25;

    private static final double SPOT_DEVIATIONS = 0.5;
    private static final double SPOT = 0.08;

    /** Of the volatility at the money: relative, or else in points. */
    private static final double VOLATILITY = 0.15;

    private static final double POINTS = 0.035;
    private static final double RATE = 0.005;
    private static final double CORRELATION = 0.05;

    /** Between the volatilities of neighbouring rules. */
    private static final double RULE_SPACING = 0.01;

    private final Problem problem;
    private final Policy priced;
    private final long fitPaths;
    private final Map<Long, Policy> rules = new HashMap<>();

    NearbyMarkets(Problem problem, Policy priced, long fitPaths) {
        this.problem = problem;
        this.priced = priced;
        this.fitPaths = fitPaths;
        rules.put(0L, priced);
    }

    private Policy decider(Model moved) {
        Model base = problem.model();
        double horizon = problem.contract().horizon();
        double move = IntStream.range(0, base.size())
                        .mapToDouble(i -> quoted(
                                        moved.assets().get(i), base.assets().get(i), horizon)
                                - quoted(base.assets().get(i), base.assets().get(i), horizon))
                        .sum()
                / base.size()
                / Math.sqrt(horizon);
        return rules.computeIfAbsent(
                problem.contract().rights().isEmpty() ? 0 : Math.round(move / RULE_SPACING), this::fitted);
    }

    private Policy fitted(long spacings) {
        try {
            Model model = problem.model().shifted(Shift.absolute(Kind.VOL, Shift.ALL, spacings * RULE_SPACING));
            model.requireSound(problem.contract().horizon());
            return WarmStart.refitted(
                    priced.with(
                            priced.simulation().with(model, priced.simulation().grid())),
                    fitPaths);
        } catch (Refusal impossible) {
            return priced;
        }
    }

    static boolean isNear(Contract contract, Model base, Model moved) {
        double horizon = contract.horizon();
        boolean near =
                contract.today(base).outcomes().equals(contract.today(moved).outcomes())
                        && Math.abs(base.discounting().integral(horizon)
                                        - moved.discounting().integral(horizon))
                                <= RATE * horizon;
        for (int i = 0; i < base.size(); i++) {
            Asset from = base.assets().get(i);
            Asset to = moved.assets().get(i);
            double deviation = Model.deviation(from.variance(), 0, horizon);
            near &= Math.abs(StrictMath.log(to.spot() / from.spot())) <= Math.max(SPOT, SPOT_DEVIATIONS * deviation)
                    && Math.abs(to.carry(0, horizon) - from.carry(0, horizon)) <= RATE * horizon
                    && Math.abs(quoted(to, from, horizon) - quoted(from, from, horizon))
                            <= Math.max(VOLATILITY * deviation, POINTS * Math.sqrt(horizon));
            for (int j = 0; j < i; j++) {
                near &= Math.abs(base.correlation().matrix()[i][j]
                                - moved.correlation().matrix()[i][j])
                        <= CORRELATION;
            }
        }
        return near;
    }

    /** The deviation at the base's forward, which a move of the spot alone leaves as it is. */
    private static double quoted(Asset asset, Asset base, double horizon) {
        return Model.deviation(
                asset.hasSurface() ? asset.volatility().variance(base::forward) : asset.variance(), 0, horizon);
    }

    /** In the contract's unit, each to the tolerance. They start on one small sample, and those that need more go on together. */
    List<Estimate> changes(List<Model> models) {
        List<Policy> deciders = Stream.concat(Stream.of(priced), models.stream().map(this::decider))
                .toList();
        Policy base = WarmStart.forRisk(problem, priced);
        Simulation simulation = base.simulation();
        List<Policy> policies = Stream.concat(
                        Stream.of(base),
                        models.stream().map(model -> base.with(simulation.with(model, simulation.grid()))))
                .toList();
        List<Estimate> changes = new ArrayList<>(Collections.nCopies(models.size(), new Estimate(0, 0)));
        double[] wanted = new double[models.size()];
        Arrays.fill(wanted, 1);
        Replicates sample = new Replicates(policies.size());
        for (int[] open = IntStream.range(0, wanted.length).toArray(); open.length > 0; ) {
            int[] taking = IntStream.concat(IntStream.of(0), Arrays.stream(open).map(i -> i + 1))
                    .toArray();
            double least = Arrays.stream(open).mapToDouble(i -> wanted[i]).min().orElseThrow();
            sample.extend(
                    new CommonPaths(policies, taking, deciders),
                    Math.max(least, 1.5 * sample.paths()),
                    Workers.local());
            for (int i : open) {
                changes.set(i, sample.of(means -> means.applyAsDouble(i + 1) - means.applyAsDouble(0)));
                wanted[i] = Math.min(sample.pathsFor(changes.get(i).error() / problem.tolerance()), (double)
                        problem.settings().maxPaths());
            }
            open = Arrays.stream(open).filter(i -> wanted[i] > sample.paths()).toArray();
        }
        return changes;
    }
}
