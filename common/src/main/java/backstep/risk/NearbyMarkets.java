package backstep.risk;

import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.SharedValues;
import backstep.engine.solver.Problem;
import backstep.engine.solver.WarmStart;
import backstep.market.Shift;
import backstep.math.kernel.Kernels;
import backstep.math.sampling.Estimate;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.Contract;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The change in the value of going on, in many markets near today's. They take no hedge, and they share their paths and their rule's fits. */
final class NearbyMarkets {
    /** Fewer markets than this are each worth a rule of their own. */
    static final int FEWEST = 25;

    /** Markets that share their controls, in one job. */
    static final int TOGETHER = 500;

    private static final int MOST_CONTROLS = 40;

    /** Markets times assets times steps, whose tables are kept between uses: about 100 MB. */
    private static final int KEPT_TABLES = 50_000;

    /** The {@link RampWidths}. Their bias all but cancels in a small change. */
    private static final double RAMP = 0.4;

    private static final double SOFTNESS = 2;

    private static final double SPOT_DEVIATIONS = 0.5;
    private static final double SPOT = 0.08;

    /** Of the volatility at the money: relative, or else in points. */
    private static final double VOLATILITY = 0.15;

    private static final double POINTS = 0.035;
    private static final double RATE = 0.005;
    private static final double CORRELATION = 0.05;

    /** Of the scale, at the furthest that is near. Against full repricing, the largest differences are twice this. */
    private static final double BIAS = 1.5e-4;

    private NearbyMarkets() {}

    /** The largest of a market's moves, as a share of the most that is near. It is past 1 for a market that is not. */
    static double reach(Contract contract, Model base, Model moved) {
        double horizon = contract.horizon();
        double reach =
                contract.today(base).outcomes().equals(contract.today(moved).outcomes())
                        ? Math.abs(base.discounting().integral(horizon)
                                        - moved.discounting().integral(horizon))
                                / (RATE * horizon)
                        : Double.MAX_VALUE;
        double clearance = contract.clearance(base);
        for (int i = 0; i < base.size(); i++) {
            Asset from = base.assets().get(i);
            Asset to = moved.assets().get(i);
            double deviation = Model.deviation(from.variance(), 0, horizon);
            reach = Math.max(
                    reach,
                    Math.abs(StrictMath.log(to.spot() / from.spot()))
                            / Math.min(clearance / 2, Math.max(SPOT, SPOT_DEVIATIONS * deviation)));
            reach = Math.max(reach, Math.abs(to.carry(0, horizon) - from.carry(0, horizon)) / (RATE * horizon));
            reach = Math.max(
                    reach,
                    Math.abs(quoted(to, from, horizon) - quoted(from, from, horizon))
                            / Math.max(VOLATILITY * deviation, POINTS * Math.sqrt(horizon)));
            for (int j = 0; j < i; j++) {
                reach = Math.max(
                        reach,
                        Math.abs(base.correlation().matrix()[i][j]
                                        - moved.correlation().matrix()[i][j])
                                / CORRELATION);
            }
        }
        return reach;
    }

    /** The size of what the coarse steps, the ramps and the moving rule leave in a change, in the contract's unit. Smooth cash on exact steps has none. */
    static double bias(Contract contract, Model base, double reach) {
        boolean exact =
                !base.needsSteps() && !contract.jumps() && contract.rights().isEmpty();
        return exact ? 0 : BIAS * reach * contract.scale() / contract.unit();
    }

    /** The deviation at the base's forward, which a move of the spot alone leaves as it is. */
    private static double quoted(Asset asset, Asset base, double horizon) {
        return Model.deviation(
                asset.hasSurface() ? asset.volatility().variance(base::forward) : asset.variance(), 0, horizon);
    }

    /** After each list of shifts, in the contract's unit and to the tolerance. */
    static List<Estimate> changes(Problem problem, Policy priced, long fitPaths, List<List<Shift>> moves) {
        Model today = problem.model();
        Policy base = WarmStart.forRisk(problem, priced);
        MovingRule rule = new MovingRule(priced, fitPaths, moves);
        Function<Integer, Policy> moved = i -> base.with(base.simulation().onSameBasis(today.shifted(moves.get(i))))
                .with(rule.after(moves.get(i)));
        Map<Integer, Policy> kept = new HashMap<>();
        boolean keeps =
                (long) moves.size() * today.size() * base.simulation().grid().steps() <= KEPT_TABLES;
        RampWidths ramps =
                RampWidths.of(today, problem.contract().horizon(), RAMP).withSoftDecisions(SOFTNESS);
        return new ControlledChanges<>(
                        moves.size(),
                        i -> keeps ? kept.computeIfAbsent(i, moved) : moved.apply(i),
                        policies -> against(base, policies, ramps),
                        Math.min(MOST_CONTROLS, 8 + 4 * today.size()),
                        problem.settings().maxPaths())
                .within(problem.tolerance());
    }

    private static IntFunction<float[][]> against(Policy base, List<Policy> others, RampWidths ramps) {
        IntFunction<float[][]> values =
                new SharedValues(Stream.concat(Stream.of(base), others.stream()).toList(), ramps).values();
        Kernels k = base.simulation().engine().kernels();
        return block -> {
            float[][] rows = values.apply(block);
            for (int i = 1; i < rows.length; i++) {
                k.combine(rows[i], 1, rows[i], -1, rows[0]);
            }
            return Arrays.copyOfRange(rows, 1, rows.length);
        };
    }
}
