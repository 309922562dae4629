package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.SequentialSample;
import backstep.math.sampling.Workers;
import backstep.product.Contract;
import backstep.product.Outcome;
import backstep.settings.Settings;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A frozen policy's value on fresh paths, in the contract's unit.
 *
 * @param variance of one path's value
 * @param probabilities by event, then by outcome
 * @param paid by event: the mean of its cash, valued at it
 */
public record Valuation(Estimate value, double variance, long paths, double[][] probabilities, List<Estimate> paid) {
    public static final String PURPOSE = "value";

    /** Rare payoffs may take this multiple of the least paths, until their variance is known to a quarter. */
    static final int RARE_EVENT_PATHS = 16;

    private static final double AT_ONCE = 0.997;
    private static final double ROUGH_PATHS = 16_384;
    private static final double ROUGH_STEPS = 1e6;

    /**
     * Adds paths until the standard error meets a target, or the limit is reached.
     *
     * @param guess at the value, which keeps the higher moments accurate
     */
    public static Valuation within(
            double target,
            Settings settings,
            Policy policy,
            Sampling sampling,
            long fewest,
            double guess,
            Workers workers) {
        LongFunction<ValuationTask> task = paths -> new ValuationTask(policy, PURPOSE, sampling, paths, (float) guess);
        long first = Math.min(sampling.atLeast((double) fewest), settings.maxPaths());
        SequentialSample grown = SequentialSample.grow(
                first,
                Chunks.PATHS,
                task::apply,
                sample -> Math.min(
                        wantedPaths(target, settings, task.apply(sample.size()), sample.sums()), settings.maxPaths()),
                workers);
        return of(task.apply(grown.size()), grown.sums());
    }

    private static long wantedPaths(double target, Settings settings, ValuationTask task, double[] sums) {
        Simulation simulation = task.policy().simulation();
        long done = task.paths();
        double floor = roundingError(simulation);
        double room = Math.sqrt(Math.max(target * target - floor * floor, floor * floor));
        Estimate mean = task.sampling().mean(sums);
        double unseen = unseenPath(simulation) / done;
        long wanted = StrictMath.hypot(mean.error(), unseen) > room
                ? task.sampling().grown(done, Math.max(mean.error() / room, Math.sqrt(unseen / room)))
                : 0;
        boolean neverPays = mean.value() + task.centre() == 0;
        boolean rare = neverPays || (mean.error() > floor && task.kurtosis(sums) > done / 16.0);
        return rare && done < RARE_EVENT_PATHS * settings.minPaths() ? Math.max(wanted, 4 * done) : wanted;
    }

    /** Whether the rule stops nearly every path at one date, so that all the variance lies in a few. */
    static boolean stopsAtOnce(Policy policy) {
        // One block settles it for most trades.
        return on(policy, "trial", LANES, Workers.local()).stopsAtOneDate(0.9)
                && on(policy, "trial", Chunks.PATHS, Workers.local()).stopsAtOneDate(AT_ONCE);
    }

    private boolean stopsAtOneDate(double share) {
        Outcome[] outcomes = Outcome.values();
        return IntStream.range(0, outcomes.length)
                .filter(i -> outcomes[i] == Outcome.CALL || outcomes[i] == Outcome.EXERCISE)
                .anyMatch(i -> Stream.of(probabilities)
                        .limit(probabilities.length - 1L)
                        .anyMatch(event -> event[i] > share));
    }

    /** On exactly so many independent paths of a stream. */
    public static Valuation on(Policy policy, String purpose, long paths, Workers workers) {
        ValuationTask task = new ValuationTask(policy, purpose, Sampling.INDEPENDENT, paths, 0);
        return of(task, workers.sum(0, Chunks.covering(paths), task).values());
    }

    /** With no hedge and a rough rule, for a method that has no paths of its own. Many dates take fewer paths. */
    public static Valuation rough(Problem problem) {
        Simulation simulation = problem.simulation(
                new TimeSteps(problem).grid(1, Budget.roughError(problem)), false, Settings.BasisKind.CONTRACT);
        long paths = Chunks.roundUp(
                Math.min(ROUGH_PATHS, ROUGH_STEPS / simulation.grid().steps()));
        return on(
                WarmStart.refitted(new Policy(simulation, null, ExerciseRule.never(problem.contract())), paths),
                PURPOSE,
                paths,
                Workers.local());
    }

    private static Valuation of(ValuationTask task, double[] sums) {
        Estimate mean = task.sampling().mean(sums).plus(task.centre());
        Simulation simulation = task.policy().simulation();
        double floor = StrictMath.hypot(unseenPath(simulation) / task.paths(), roundingError(simulation));
        return new Valuation(
                new Estimate(mean.value(), StrictMath.hypot(mean.error(), floor)),
                Moments.variance(sums, 0),
                task.paths(),
                task.probabilities(sums),
                task.paid(sums));
    }

    /**
     * An outcome that no path met may still have a chance of about one path in the sample. It is given the size of half a
     * deviation of the spots, so that a note which every path calls at once does not claim an error of zero.
     */
    private static double unseenPath(Simulation simulation) {
        Contract contract = simulation.contract();
        return simulation.model().widestDeviation(contract.horizon()) / 2 * contract.scale() / contract.unit();
    }

    /** What floats may lose over the events and periods, which no number of paths removes. */
    private static double roundingError(Simulation simulation) {
        return 1e-7
                * Math.sqrt(Math.max(
                        simulation.grid().periods(),
                        simulation.contract().events().size()));
    }
}
