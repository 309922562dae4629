package backstep.engine.solver;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.TimeGrid;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last two stages of bdnn, fdnn and lsmc: fit the exercise rule, and value the frozen policy on fresh paths. */
final class FreshPrice {
    private static final int MOST_REFINEMENTS = 2;

    private final Problem problem;
    private final Start start;
    private final Workers workers;
    private final TimeSteps steps;

    /**
     * What a method learnt on rough steps.
     *
     * @param periods the least number of hedging periods
     * @param variance of one path's value under the policy's hedge
     */
    record Start(Policy policy, int periods, double mean, double variance) {}

    FreshPrice(Problem problem, Start start, Workers workers) {
        this.problem = problem;
        this.start = start;
        this.workers = workers;
        steps = new TimeSteps(problem);
    }

    Solution solve(Settings.Regression regression) {
        double expected = Math.min(
                problem.tolerance(),
                Math.sqrt(start.variance() / problem.settings().minPaths()));
        Policy policy = start.policy().on(grid(expected));
        if (problem.contract().stoppableEvents().length == 0) {
            return value(policy, false, null);
        }
        long fitPaths = Budget.fitPaths(problem, regression, start.variance(), expected);
        CheckedRule rule = CheckedRule.fit(problem, policy, regression, fitPaths, workers);
        Policy unhedged = rule.policy().with((Hedge) null);
        boolean rare = problem.driver() == null && workers.one(() -> Valuation.stopsAtOnce(unhedged));
        return value(rule.policy(), rare, rule);
    }

    private Grid grid(double error) {
        Grid grid = steps.grid(start.periods(), error);
        return start.policy().simulation().grid().market().schemes()[0] == TimeGrid.Scheme.EULER ? grid.euler() : grid;
    }

    /** The steps were chosen for the error that was expected. Where it comes out smaller, they are refined for it. */
    private Solution value(Policy fitted, boolean rare, @Nullable CheckedRule rule) {
        Policy policy = fitted;
        Valuation valuation = sample(policy, rare);
        for (int round = 0; round < MOST_REFINEMENTS && isBiased(policy, valuation); round++) {
            Grid finer = grid(valuation.value().error());
            if (finer.steps() > policy.simulation().grid().steps()) {
                policy = policy.on(finer);
                valuation = sample(policy, rare);
            }
        }
        return new Solution(
                valuation
                        .value()
                        .allowingFor(
                                isBiased(policy, valuation)
                                        ? steps.bias(policy.simulation().grid())
                                        : 0),
                valuation.variance(),
                rule == null ? null : rule.inSample(),
                valuation.paths(),
                valuation.probabilities(),
                valuation.paid(),
                List.of(),
                remarks(policy, valuation, rule),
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

    private List<String> remarks(Policy policy, Valuation valuation, @Nullable CheckedRule rule) {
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
        if (isBiased(policy, valuation)) {
            remarks.add(steps.remark(policy.simulation().grid()));
        }
        return remarks;
    }
}
