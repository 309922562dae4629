package backstep.engine.solver;

import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.SequentialSample;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Words;
import java.util.List;
import java.util.function.LongFunction;

/**
 * A frozen policy's value on fresh paths, in the contract's unit.
 *
 * @param probabilities by event, then by outcome
 */
public record Valuation(Estimate value, long paths, double[][] probabilities, List<String> remarks) {
    public static final String PURPOSE = "value";

    /** Rare payoffs may take this multiple of the least paths, until their variance is known to a quarter. */
    private static final int RARE_EVENT_PATHS = 16;

    /** Adds paths until the standard error meets the tolerance, or the limit is reached. */
    public static Valuation toTolerance(Problem problem, Policy policy, double guess, Workers workers) {
        Settings settings = problem.settings();
        LongFunction<ValuationTask> task = paths -> new ValuationTask(policy, PURPOSE, paths, (float) guess);
        long first = Math.min(Chunks.roundUp((double) settings.minPaths()), settings.maxPaths());
        SequentialSample grown = SequentialSample.grow(
                first,
                Chunks.PATHS,
                task::apply,
                sample -> wantedPaths(problem, task.apply(sample.size()), sample.sums()),
                workers);
        Valuation valuation = of(task.apply(grown.size()), grown.sums());
        return valuation.value().error() <= problem.tolerance()
                ? valuation
                : valuation.missing(problem, grown.size() >= settings.maxPaths());
    }

    private static long wantedPaths(Problem problem, ValuationTask task, double[] sums) {
        Settings settings = problem.settings();
        Simulation simulation = task.policy().simulation();
        long done = task.paths();
        double floor = roundingError(simulation);
        double target = Math.max(problem.tolerance() * problem.tolerance() - floor * floor, floor * floor);
        Estimate mean = Moments.mean(sums, 0);
        double error = mean.error();
        double unseen = unseenPath(simulation) / done;
        double wanted = error * error + unseen * unseen > target
                ? Math.max(
                        Math.max(1.02 * done * error * error / target, done * unseen / Math.sqrt(target)), 1.03 * done)
                : 0;
        boolean neverPays = mean.value() + task.centre() == 0;
        if (done < RARE_EVENT_PATHS * settings.minPaths()
                && (neverPays || (error > floor && task.kurtosis(sums) > done / 16.0))) {
            wanted = Math.max(wanted, 4.0 * done);
        }
        return Math.min(Chunks.roundUp(Math.min(wanted, (double) Limits.PATHS)), settings.maxPaths());
    }

    /** On exactly so many paths of a stream. */
    public static Valuation on(Policy policy, String purpose, long paths, Workers workers) {
        ValuationTask task = new ValuationTask(policy, purpose, paths, 0);
        return of(task, workers.sum(0, Chunks.covering(paths), task).values());
    }

    private static Valuation of(ValuationTask task, double[] sums) {
        Estimate mean = Moments.mean(sums, 0).plus(task.centre());
        Simulation simulation = task.policy().simulation();
        double floor = StrictMath.hypot(unseenPath(simulation) / task.paths(), roundingError(simulation));
        double error = StrictMath.hypot(mean.error(), floor);
        return new Valuation(new Estimate(mean.value(), error), task.paths(), task.probabilities(sums), List.of());
    }

    /**
     * An outcome that no path met may still have a chance of about one path in the sample. It is given the size of half a
     * deviation of the spots, so that a note which every path calls at once does not claim an error of zero.
     */
    private static double unseenPath(Simulation simulation) {
        Contract contract = simulation.contract();
        double deviation = simulation.model().assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, contract.horizon()))
                .max()
                .orElseThrow();
        return deviation / 2 * contract.scale() / contract.unit();
    }

    /** What floats may lose over the steps, which no number of paths removes. */
    private static double roundingError(Simulation simulation) {
        return 1e-7 * Math.sqrt(simulation.grid().steps());
    }

    private Valuation missing(Problem problem, boolean limited) {
        double reached =
                value.error() / problem.tolerance() * problem.settings().tolerance() * 1e4;
        String cause = limited ? "the path limit (paths.max = " + Words.count(paths) + ")" : "the precision of floats";
        return new Valuation(
                value,
                paths,
                probabilities,
                List.of(cause + " stopped the standard error at " + Words.number(reached, 3)
                        + " bp, short of the tolerance"));
    }
}
