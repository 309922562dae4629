package backstep.pricing;

import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.math.sampling.Estimate;

/** A live trade and what its method found, for work that goes on from its price. */
public record Solved(Problem problem, Solution solution) {
    /** In money. */
    public Estimate continuation() {
        return solution.value().times(problem.contract().unit());
    }
}
