package backstep.engine.solver;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.math.sampling.Estimate;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A method's value of going on from today, in the contract's unit.
 *
 * @param variance of one path's value
 * @param inSample the same on the paths that fitted the rule
 * @param probabilities by event, then by outcome; empty for a method without paths
 * @param paid by event: the mean present value of its cash; empty where the method does not give that
 * @param policy null for a method without paths
 * @param rivals those of its rule, if it was {@linkplain RuleFit#rivals checked}
 */
public record Solution(
        Estimate value,
        double variance,
        @Nullable Double inSample,
        long paths,
        double[][] probabilities,
        List<Estimate> paid,
        List<TrainingPoint> checks,
        List<String> remarks,
        @Nullable Policy policy,
        List<ExerciseRule> rivals,
        long fitPaths)
        implements Serializable {

    /** A value that was not simulated. */
    public static Solution of(Estimate value, List<String> remarks) {
        return of(value, List.of(), remarks);
    }

    static Solution of(Estimate value, List<Estimate> paid, List<String> remarks) {
        return new Solution(value, 0, null, 0, new double[0][], paid, List.of(), remarks, null, List.of(), 0);
    }
}
