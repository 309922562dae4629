package backstep.pricing;

import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.math.sampling.Estimate;
import backstep.product.Today;

/** A live trade and what its method found, for work that goes on from its price. */
public record Solved(Problem problem, Solution solution) {
    /** In money. */
    public Estimate continuation() {
        return solution.value().times(problem.contract().unit());
    }

    /** In money. */
    public double price() {
        return problem.contract().today(problem.model()).price(continuation().value());
    }

    /** Whether the trade has any event after today. */
    public boolean goesOn() {
        Today today = problem.contract().today(problem.model());
        return today.continues() && !today.stops(continuation().value());
    }

    /** In money: the part of the price that those events make. */
    double goingOn() {
        return goesOn()
                ? Math.max(
                        continuation().value(),
                        problem.contract().today(problem.model()).floor())
                : 0;
    }
}
