package backstep.risk;

import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.Problem;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;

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
