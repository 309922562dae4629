package backstep.engine.solver;

import backstep.engine.paths.Grid;
import backstep.product.Contract;

/**
 * The steps that a contract's extremes need. A bridge's extreme is exact for one lognormal asset. What is left falls with the step: the
 * curvature of a volatility within it, and how the extremes of two assets, or the low and the high of one, go together.
 */
final class ExtremeSteps {
    /** Steps a year, and the fewest in all, for an error of 1 bp. */
    private static final double A_YEAR = 52;

    private static final double FEWEST = A_YEAR / 2;

    /** Where only the slopes of the curves change within a step. */
    private static final double EXACT_A_YEAR = 12;

    private static final double MOST = 4000;

    private ExtremeSteps() {}

    static Grid.Spacing of(Problem problem, double error) {
        Contract contract = problem.contract();
        if (contract.extremes().isEmpty()) {
            return Grid.Spacing.WHOLE;
        }
        if (!problem.model().needsSteps()
                && problem.model().size() == 1
                && contract.extremes().size() == 1) {
            return Grid.Spacing.even(1 / EXACT_A_YEAR);
        }
        double steps =
                Math.max(FEWEST, A_YEAR * contract.horizon()) / StrictMath.pow(problem.basisPoints(error), 2 / 3.0);
        return Grid.Spacing.even(contract.horizon() / Math.min(steps, MOST));
    }
}
