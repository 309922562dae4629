package backstep.engine.solver;

import backstep.engine.approximation.Polynomials;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.product.Right;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A policy whose rule has been checked against rivals, and fitted again where it lost: on more paths where that was noise, and with
 * further terms where its basis fell short.
 *
 * @param loss what it may still lose
 */
record CheckedRule(Policy policy, List<ExerciseRule> rivals, double inSample, long paths, RuleLoss loss) {
    /** In tolerances: the loss from which a rule is fitted again, what a refit aims at for its noise, and the loss that a row must state. */
    private static final double REFIT_FROM = 1.5;

    private static final double AIM = 0.5;
    private static final double REMARK_FROM = 2;
    private static final int MOST_REFITS = 2;
    private static final int MOST_GROWTH = 4;

    /** A sample of this size can afford the first level of polynomials from the start. */
    private static final long AMPLE = 100_000;

    /** A basis or a number of paths that the settings name is kept. */
    static CheckedRule fit(
            Problem problem, Policy unfitted, Settings.Regression settings, long paths, Workers workers) {
        Simulation simulation = unfitted.simulation();
        CheckedRule best = checked(
                paths < AMPLE || simulation.quadratic() ? unfitted : unfitted.with(simulation.detailed()),
                paths,
                workers);
        CheckedRule last = best;
        double most = Allowance.REFIT.paths(
                problem.settings(), PathWork.of(simulation).total());
        for (int refit = 0;
                refit < MOST_REFITS && best.loss.total() > REFIT_FROM * problem.tolerance() && !simulation.quadratic();
                refit++) {
            Simulation tried = last.policy.simulation();
            boolean finer = last.loss.misfit() > AIM * problem.tolerance() && tried.detail() + 1 < Polynomials.LEVELS;
            double growth = Math.min(MOST_GROWTH, (finer ? 1.5 : 1) * last.loss.noise() / (AIM * problem.tolerance()));
            long more = Settings.orAuto(settings.fitPaths(), (double)
                    Math.max(last.paths, Sampling.SOBOL.atLeast(Math.min(most, growth * last.paths))));
            if (finer || more > last.paths) {
                last = checked(unfitted.with(finer ? tried.detailed() : tried), more, workers);
                best = last.loss.total() < best.loss.total() ? last : best;
            }
        }
        return best;
    }

    private static CheckedRule checked(Policy policy, long paths, Workers workers) {
        RuleFit fit = RuleFit.withRivals(policy.simulation(), policy.hedge(), FittingPaths.of(paths), workers);
        Policy fitted = policy.with(fit.rule());
        return new CheckedRule(
                fitted,
                fit.rivals(),
                fit.inSample().value(),
                paths,
                RuleLoss.of(fitted, fit.rivals(), Chunks.roundUp(paths / 8.0), workers));
    }

    /** For a row whose rule may lose more than is allowed. */
    Optional<String> remark(Problem problem) {
        Set<Right> rights = problem.contract().rights();
        return loss.total() <= REMARK_FROM * problem.tolerance()
                ? Optional.empty()
                : Optional.of("the exercise rule may lose " + Words.number(problem.basisPoints(loss.total()), 2)
                        + " bp, which would leave the price too "
                        + (rights.size() > 1 ? "low or too high" : rights.contains(Right.HOLDER) ? "low" : "high")
                        + " and is not in std_error: --bounds measures it");
    }
}
