package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Randomness;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.Event;
import backstep.settings.Settings;
import java.io.Serializable;
import java.util.List;

/** Carries what a solver learnt over to another market, or to other spots. */
public final class WarmStart {
    private static final int REUSE_STEPS = 48;
    private static final int REUSE_ITERATIONS = 3000;

    /** In deviations to maturity. */
    private static final double COMMON_SPREAD = 0.48;

    private static final double OWN_SPREAD = 0.36;

    private WarmStart() {}

    /**
     * The policy for a shifted model, on the same grid and the same random numbers. The rule is always refitted. The hedge
     * is kept while it still works, since the same hedge on both sides leaves the least noise in a difference.
     */
    public static Policy shifted(Problem shifted, Policy base, long fitPaths) {
        Policy policy = base.with(
                base.simulation().with(shifted.model(), base.simulation().grid()));
        Hedge hedge = base.hedge();
        if (hedge != null && (shifted.driver() != null || pilotError(policy) > 1.5 * pilotError(base))) {
            Pilot pilot = Pilot.run(policy.simulation(), hedge.perStep());
            if (hedge.isLinear()) {
                policy = policy.with(pilot.linear().hedge());
            } else {
                policy = policy.with(hedge.copy());
                Policy rough = refitted(policy.with(policy.simulation().withContractBasis()), 4L * Pilot.PATHS);
                Trainer trainer = new Trainer(shifted, rough);
                trainer.train(Math.max(1, Budget.iterations(shifted, pilot) / 2), iteration -> rough.rule());
                policy = new Policy(policy.simulation(), policy.hedge(), policy.rule(), trainer.forwardStart());
            }
        }
        return refitted(policy, fitPaths);
    }

    /** A network to save, and the curve of its training from today's spots. */
    public record Reusable(Policy policy, List<TrainingPoint> checks) implements Serializable {}

    /**
     * A network that is good for hedging, and not just for today's price. It is trained from today's spots, if the price has not
     * done that, and then for all times: for longer, on a finer grid, and from starting spots spread around today's.
     */
    public static Reusable forReuse(Problem problem, Policy priced, List<TrainingPoint> checks) {
        if (checks.stream().noneMatch(check -> check.iteration() > 0)) {
            FreshPrice.Start trained = SimulationSolver.trained(problem);
            return new Reusable(
                    forAllTimes(problem, priced.with(trained.policy().hedge())), trained.checks());
        }
        return new Reusable(forAllTimes(problem, priced), checks);
    }

    private static Policy forAllTimes(Problem problem, Policy priced) {
        boolean byAsset = priced.simulation()
                        .instruments(false, problem.settings().engine().kernels())
                        .members()
                        .ownFeatures()
                > 0;
        return byAsset ? forReuseByAsset(problem, priced) : forReuseOfHandMade(problem, priced);
    }

    private static Policy forReuseOfHandMade(Problem problem, Policy priced) {
        Simulation simulation = problem.simulation(REUSE_STEPS, false, Settings.BasisKind.CONTRACT);
        Hedge trained = priced.hedge();
        Hedge hedge = trained == null || trained.perStep() || trained.isLinear()
                ? Pilot.run(simulation, false).initialHedge(problem, 1)
                : trained.copy();
        return trainedAround(problem, new Policy(simulation, hedge, priced.rule()));
    }

    /**
     * The best holding of an asset is its delta however long the period, since the other instruments take the curvature. So a few
     * periods between two dates are enough, and the work goes into a wider network and more iterations at a lower rate. The
     * network learns the delta of its own rule, so the rule too must be good far from today's spots.
     */
    private static Policy forReuseByAsset(Problem problem, Policy priced) {
        long dates = problem.contract().events().stream()
                .filter(event -> !event.routine())
                .map(Event::years)
                .distinct()
                .count();
        Simulation simulation =
                problem.simulation((int) Math.max(16, Math.min(96, 3 * dates)), false, Settings.BasisKind.CONTRACT);
        int assets = Math.max(problem.model().size(), 1);
        Hedge hedge = Pilot.run(simulation, false).initialHedge(problem, 1, assets > 8 ? 8 : 24);
        long fitPaths = (problem.contract().stoppableEvents().length * assets > 64 ? 8L : 32L) * Pilot.PATHS;
        Policy policy = refitted(
                new Policy(simulation, hedge, priced.rule()),
                new FittingPaths("fit for reuse", FittingPaths.Starts.SCATTERED, fitPaths));
        Settings.NetworkChoices choices = problem.settings().network();
        double iterations = Math.max(
                500,
                Math.min(
                        6000,
                        Allowance.REUSE.paths(
                                        problem.settings(),
                                        (double) simulation.grid().periods() * assets)
                                / ScatteredTraining.PATHS));
        new ScatteredTraining(problem.withOwnGradients(), policy)
                .train((int) Settings.orAuto(choices.iterations(), iterations), choices.learningRate() / 2);
        return policy;
    }

    /** Each iteration starts from spots that share one move and each have their own. */
    private static Policy trainedAround(Problem problem, Policy start) {
        Policy policy = refitted(start, 8L * Pilot.PATHS);
        Randomness.Stream spread = policy.simulation().randomness().stream("spread");
        double horizon = problem.contract().horizon();
        double[] deviations = problem.model().assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, horizon))
                .toArray();
        float[] draws = Rows.row();
        new Trainer(problem.withOwnGradients(), policy)
                .startingWith((forward, iteration) -> {
                    spread.fill(forward.k, draws, iteration, 0);
                    // All lanes start alike, so that the loss is still a variance around one value.
                    forward.start(i ->
                            deviations[i] * (COMMON_SPREAD * draws[0] + OWN_SPREAD * draws[1 + i % (LANES - 1)]));
                })
                .train(
                        (int) Settings.orAuto(problem.settings().network().iterations(), REUSE_ITERATIONS),
                        iteration -> policy.rule());
        return policy;
    }

    /** A policy's rule with no hedge, on steps that suit differences. */
    public static Policy forRisk(Problem problem, Policy priced) {
        return priced.unhedgedOn(new TimeSteps(problem).forRisk(problem));
    }

    /** For the same trade on another day or in another market: a rule of its own, fitted with the old hedge where that has the right shape. */
    public static Policy carried(Problem problem, TimeSteps steps, Policy from, long fitPaths, Workers workers) {
        Simulation simulation = problem.simulation(
                steps.integrated(
                        problem,
                        steps.grid(
                                problem,
                                steps.needsNoHedge(problem) ? 1 : Budget.periods(problem),
                                Budget.roughError(problem) / 4)),
                from.simulation().quadratic() ? Settings.BasisKind.QUADRATIC : Settings.BasisKind.CONTRACT);
        if (problem.contract().rights().isEmpty()) {
            return new Policy(simulation, null, ExerciseRule.never(problem.contract()));
        }
        Kernels k = simulation.engine().kernels();
        Hedge hedge = from.hedge();
        boolean fits = hedge != null
                && !hedge.perStep()
                && simulation
                        .instruments(false, k)
                        .members()
                        .equals(from.simulation().instruments(false, k).members());
        return new Policy(
                simulation,
                null,
                RuleFit.of(
                                simulation,
                                fits ? hedge : null,
                                FittingPaths.of(Math.max(fitPaths, Sampling.ROUND)),
                                workers)
                        .rule());
    }

    /** A price's rule on another grid, with its network, or else with the best linear hedge there. */
    public static Policy hedgedOn(Grid grid, Policy priced) {
        Policy policy = priced.unhedgedOn(grid);
        Hedge hedge = priced.hedge();
        return policy.with(
                hedge != null && !hedge.isLinear() && !hedge.perStep()
                        ? hedge
                        : Pilot.run(policy.simulation().linear(), false, priced.rule())
                                .linear()
                                .hedge());
    }

    /** With its rule fitted again, on so many paths. */
    public static Policy refitted(Policy policy, long paths) {
        return refitted(policy, FittingPaths.of(paths));
    }

    private static Policy refitted(Policy policy, FittingPaths paths) {
        return policy.simulation().contract().stoppableEvents().length == 0
                ? policy
                : policy.with(RuleFit.of(policy.simulation(), policy.hedge(), paths, Workers.local())
                        .rule());
    }

    private static double pilotError(Policy policy) {
        return Valuation.on(policy, "pilot", Pilot.PATHS, Workers.local())
                .value()
                .error();
    }
}
