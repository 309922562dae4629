package backstep.engine.solver;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The last two stages of bdnn, fdnn and lsmc: fit the exercise rule, and value the frozen policy on fresh paths. */
final class FreshPrice {
    /** Of the tolerance: the least error that steps are chosen for. */
    private static final double FINEST = 1 / 3.0;

    private final Problem problem;
    private final Start start;
    private final Workers workers;
    private final TimeSteps steps;

    /**
     * What a method learnt on rough steps.
     *
     * @param variance of one path's value under the policy's hedge
     */
    record Start(Policy policy, double mean, double variance, List<TrainingPoint> checks, List<String> remarks)
            implements Serializable {
        /** The curve of a method that might have trained has its starting point alone. */
        static Start untrained(Method method, Policy policy, double mean, double variance) {
            return new Start(
                    policy,
                    mean,
                    variance,
                    method.trains() ? List.of(new TrainingPoint(0, variance, mean)) : List.of(),
                    List.of());
        }
    }

    FreshPrice(Problem problem, Start start, TimeSteps steps, Workers workers) {
        this.problem = problem;
        this.start = start;
        this.workers = workers;
        this.steps = steps;
    }

    /** {@code grids} gives the grid that suits a standard error. */
    Solution solve(Settings.Regression regression, DoubleFunction<Grid> grids) {
        double expected = Math.min(
                problem.tolerance(),
                Math.sqrt(start.variance() / problem.settings().minPaths()));
        Policy policy = start.policy().on(grids.apply(Math.max(expected, FINEST * problem.tolerance())));
        if (problem.contract().stoppableEvents().length == 0) {
            return value(policy, false, null);
        }
        long fitPaths = Budget.fitPaths(problem, regression, start.variance(), expected);
        CheckedRule rule = CheckedRule.fit(problem, policy, regression, fitPaths, workers);
        Policy unhedged = rule.policy().with((Hedge) null);
        boolean rare = problem.driver() == null && workers.one(() -> Valuation.stopsAtOnce(unhedged));
        return value(rule.policy(), rare, rule);
    }

    /** A row's error is never less than twice the bias of its steps, and counts that bias where the tolerance has no room for it. */
    private Solution value(Policy policy, boolean rare, @Nullable CheckedRule rule) {
        Valuation valuation = sample(policy, rare);
        Estimate value = valuation.value();
        double bias =
                isBiased(policy, valuation) ? steps.bias(policy.simulation().grid()) : 0;
        boolean stated = 2 * bias > problem.tolerance();
        List<String> remarks = remarks(valuation, rule);
        if (stated) {
            remarks.add(steps.remark(policy.simulation().grid()));
        }
        remarks.addAll(start.remarks());
        return new Solution(
                stated ? value.allowingFor(bias) : new Estimate(value.value(), Math.max(value.error(), 2 * bias)),
                valuation.variance(),
                rule != null ? Double.valueOf(rule.inSample()) : start.checks().isEmpty() ? null : start.mean(),
                valuation.paths(),
                valuation.probabilities(),
                valuation.paid(),
                start.checks(),
                remarks,
                policy,
                rule == null ? List.of() : rule.rivals(),
                rule == null ? 0 : rule.paths());
    }

    /** Where nearly every path stops at once, what is left is a rare event, and no hedge of it is worth its noise. */
    private Valuation sample(Policy policy, boolean rare) {
        Settings settings = problem.settings();
        return Valuation.within(
                problem.tolerance(),
                settings,
                rare ? policy.with((Hedge) null) : policy,
                rare ? Sampling.INDEPENDENT : Budget.sampling(problem, start.variance()),
                settings.minPaths() * (rare ? Valuation.RARE_EVENT_PATHS : 1),
                start.mean(),
                workers);
    }

    /** The value of going on is not in the price of a trade that stops today. */
    private boolean isBiased(Policy policy, Valuation valuation) {
        return steps.isTooCoarse(policy.simulation().grid(), valuation.value().error())
                && !problem.contract()
                        .today(problem.model())
                        .clearlyStops(valuation.value().times(problem.contract().unit()));
    }

    private List<String> remarks(Valuation valuation, @Nullable CheckedRule rule) {
        List<String> remarks = new ArrayList<>();
        Optional.ofNullable(rule).flatMap(checked -> checked.remark(problem)).ifPresent(remarks::add);
        double error = valuation.value().error();
        if (error > problem.tolerance()) {
            String cause = valuation.paths() >= problem.settings().maxPaths()
                    ? "the path limit (paths.max = " + Words.count(valuation.paths()) + ")"
                    : "the precision of floats";
            remarks.add(cause + " stopped the standard error at " + Words.number(problem.basisPoints(error), 3)
                    + " bp, short of the tolerance");
        }

        return remarks;
    }
}
