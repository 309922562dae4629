package backstep.engine.solver;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import backstep.support.Refusal;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Trains a network on one core, with the tuned settings. With a linear driver the hedge has mean zero, so a poor network costs paths and never moves the price. */
final class NetworkTraining {
    /** A longer training gets a better rule once the hedge can help to fit it. */
    private static final int REFIT_FROM = 300;

    private static final int TRIAL_PATHS = 16_384;

    /** A loss of this many times the unhedged variance is not bad luck. */
    private static final double DIVERGED = 1e4;

    private NetworkTraining() {}

    /** {@code forward} is for the forward method. */
    static FreshPrice.Start train(Problem problem, Simulation simulation, Pilot pilot, boolean forward) {
        Settings.NetworkChoices choices = problem.settings().network();
        Hedge hedge = pilot.initialHedge(problem, simulation.grid().periods());
        Policy policy = new Policy(simulation.withContractBasis(), hedge, pilot.rule(), forward ? pilot.mean() : null);
        int iterations = Budget.iterations(problem, pilot);
        boolean refits = iterations >= REFIT_FROM && problem.contract().stoppableEvents().length > 0;
        AtomicReference<ExerciseRule> rule = new AtomicReference<>(pilot.rule());
        Trainer trainer = new Trainer(problem, policy);
        List<TrainingPoint> checks = trainer.train(iterations, iteration -> {
            if (refits && iteration == iterations / 3) {
                rule.set(RuleFit.of(
                                policy.simulation(),
                                hedge,
                                new FittingPaths("second rule", FittingPaths.Starts.DISPERSED, 4L * Pilot.PATHS),
                                Workers.local())
                        .rule());
            }
            return requireNonNull(rule.get());
        });
        TrainingPoint last = Trainer.mean(checks.subList(Math.max(0, iterations - 16), iterations));
        if (last.loss() > (problem.driver() == null ? DIVERGED : 1) * pilot.plainVariance() + 1e-3) {
            throw new Refusal("training diverged: the hedge multiplies the variance; lower network.learning-rate");
        }
        Policy trained = new Policy(simulation, hedge, requireNonNull(rule.get()), trainer.forwardStart());

        List<TrainingPoint> curve = Trainer.thin(checks, choices.checkEvery(), choices.checkEvery());
        if (problem.driver() != null
                || last.loss() <= Math.max(1.5 * pilot.linear().variance(), Budget.negligibleVariance(problem))) {
            return new FreshPrice.Start(trained, last.value(), last.loss(), curve, List.of());
        }
        // Any hedge gives the same mean, so one that seems no better than the pilot's is tried against it.
        Policy constant = trained.with(pilot.linear().hedge());
        double constantVariance = variance(constant, problem.settings());
        return variance(trained, problem.settings()) <= 2 * constantVariance
                ? new FreshPrice.Start(trained, last.value(), last.loss(), curve, List.of())
                : new FreshPrice.Start(
                        constant,
                        pilot.mean(),
                        constantVariance,
                        curve,
                        List.of("the pilot's holdings hedged better than the network, and took its place"));
    }

    private static double variance(Policy policy, Settings settings) {
        Policy rough = policy.with(policy.simulation().withContractBasis());
        return Valuation.on(
                        rough,
                        "trial",
                        Chunks.roundUp(Math.min(
                                TRIAL_PATHS,
                                Allowance.TRIAL.paths(
                                        settings,
                                        PathWork.of(rough.simulation()).total()))),
                        Workers.local())
                .variance();
    }
}
