package backstep.risk;

import backstep.solver.Estimate;
import backstep.solver.Problem;
import backstep.sweep.Hedge;
import backstep.sweep.Policy;
import backstep.sweep.Simulation;
import backstep.work.Workers;

/** Measures what local volatility's time step does to a price. */
public final class StepBias {
    private static final long MOST_PATHS = 131_072;

    private StepBias() {}

    /**
     * The bias in the contract's unit. It is first order in the step, so it is twice the change when each step is halved
     * on the same Brownian paths.
     */
    public static Estimate of(Problem problem, Policy policy, Workers workers) {
        Hedge hedge = policy.hedge();
        Policy coarse = new Policy(
                policy.simulation().linear(), hedge == null || hedge.perStep() ? null : hedge, policy.rule());
        Simulation simulation = coarse.simulation();
        Policy fine = coarse.with(simulation.with(
                simulation.grid().halved(), simulation.randomness().bridged()));
        long limit = Math.min(MOST_PATHS, problem.settings().maxPaths());
        return Difference.of(coarse, fine, problem.tolerance() / 4, limit, workers)
                .times(2);
    }
}
