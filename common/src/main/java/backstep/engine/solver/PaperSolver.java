package backstep.engine.solver;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The procedure of Liang, Xu and Li (2020) itself: each iteration fits the rule on its own batch and values that same
 * batch, and the price is the mean of the ten checks of least loss.
 */
final class PaperSolver {
    private static final int BEST_CHECKS = 10;

    private PaperSolver() {}

    static Solution solve(Problem problem, boolean forward) {
        Settings.NetworkChoices choices = problem.settings().network();
        Simulation simulation = problem.simulation(
                Budget.periods(problem),
                choices.euler(),
                problem.settings().bdnn().basis());
        Pilot pilot = Pilot.run(simulation, choices.perStep());
        Hedge hedge = pilot.initialHedge(problem, simulation.grid().periods());
        boolean stops = problem.contract().stoppableEvents().length > 0;
        AtomicReference<ExerciseRule> rule = new AtomicReference<>(ExerciseRule.never(problem.contract()));
        Trainer trainer = new Trainer(
                problem,
                new Policy(simulation, hedge, ExerciseRule.never(problem.contract()), forward ? pilot.mean() : null));
        int iterations = Budget.iterations(problem, pilot);
        List<TrainingPoint> checks = Trainer.thin(
                trainer.train(iterations, iteration -> {
                    if (stops) {
                        rule.set(RuleFit.of(
                                        simulation,
                                        hedge,
                                        new FittingPaths(
                                                Trainer.purpose(iteration), FittingPaths.Starts.TODAY, choices.paths()),
                                        Workers.local())
                                .rule());
                    }
                    return requireNonNull(rule.get());
                }),
                choices.checkEvery(),
                1);
        List<TrainingPoint> best = checks.stream()
                .sorted(Comparator.comparingDouble(TrainingPoint::loss))
                .limit(BEST_CHECKS)
                .toList();
        long paths = (long) best.size() * choices.paths();
        double value = Trainer.mean(best).value();
        double error = Math.sqrt(Trainer.mean(best).loss() / paths);
        Policy policy = new Policy(simulation, hedge, requireNonNull(rule.get()), trainer.forwardStart());
        Valuation last = Valuation.on(policy, Trainer.purpose(iterations), choices.paths(), Workers.local());
        String remark = "the paper's estimate, the mean of the " + best.size()
                + " checks of least loss, which ignores the tolerance; "
                + (stops
                        ? "its rule was fitted on the paths that it valued, which favours whoever holds the right"
                        : "it is in-sample");
        return new Solution(
                new Estimate(value, error),
                Trainer.mean(best).loss(),
                value,
                paths,
                last.probabilities(),
                last.paid(),
                checks,
                List.of(remark),
                policy,
                List.of(),
                choices.paths());
    }
}
