package backstep.engine.solver;

import backstep.engine.approximation.Basis;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Gram;
import backstep.math.regression.LeastSquares;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Store;
import backstep.math.sampling.Workers;
import backstep.support.Limits;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A rule fitted by one regression over all paths at each stopping date, latest first. Workers return normal equations,
 * never paths or rules of their own.
 *
 * @param inSample the value on the fitting paths, which the rule's look-ahead tilts towards whoever holds the right
 */
public record RuleFit(ExerciseRule rule, Estimate inSample) implements Serializable {
    public static final String PURPOSE = "fit";

    /** The purpose of a rule that must serve at any likely spots. Its sample gives no value for today's. */
    static final String FOR_REUSE = "fit for reuse";

    /** The contract's basis is cut short where a date has fewer candidates than this for each term. */
    private static final int PATHS_A_TERM = 8;

    /** With a hedge, the regression explains hedged values, which have the same mean and far less noise. */
    public static RuleFit of(
            Simulation simulation,
            @Nullable Hedge hedge,
            String purpose,
            Sampling sampling,
            long paths,
            Workers workers) {

        int[] dates = simulation.contract().stoppableEvents();
        Basis basis = simulation.basis(simulation.engine().kernels());
        int terms = basis.size();
        Limits.requireMemory(48.0 * terms * terms, "the normal equations");
        ExerciseRule rule = ExerciseRule.never(simulation.contract());

        Store.Recipe<RegressionSample.Question> recipe =
                (from, to) -> new RegressionSample(simulation, hedge, purpose, sampling, paths, from, to);
        try (Store<RegressionSample.Question> sample = workers.keep(Chunks.covering(paths), recipe)) {
            for (int date = dates.length - 1; date >= 0; date--) {
                double[] equations =
                        sample.answer(new RegressionSample.Question(date, rule)).values();
                double candidates = equations[0];
                for (int term = 1; term < terms; term++) {
                    equations[Gram.packedLength(term + 1) - 1] += basis.ridge();
                }
                if (candidates > 0) {
                    int rank = simulation.quadratic() ? terms : (int) Math.min(terms, 1 + candidates / PATHS_A_TERM);
                    rule = rule.with(dates[date], LeastSquares.solve(equations, terms, rank));
                }
            }
            return new RuleFit(
                    rule,
                    Moments.mean(
                            sample.answer(new RegressionSample.Question(-1, rule))
                                    .values(),
                            0));
        }
    }
}
