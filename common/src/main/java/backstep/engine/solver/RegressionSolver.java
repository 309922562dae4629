package backstep.engine.solver;

import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import java.util.List;

/** lsmc: Longstaff and Schwartz's regression with exact steps between events, valued on fresh paths. */
final class RegressionSolver {
    /** The instruments cost about as much as the paths, so they must cut the variance by more than this. */
    private static final double WORTHWHILE_CUT = 2.5;

    private RegressionSolver() {}

    static Solution solve(Problem problem, Workers workers) {
        Settings settings = problem.settings();
        Simulation simulation = problem.simulation(1, false, settings.lsmc().basis());
        Pilot pilot = workers.one(() -> Pilot.run(simulation, false));
        boolean controlled =
                settings.controlVariates() && pilot.plainVariance() > WORTHWHILE_CUT * pilot.hedgedVariance();
        Hedge controls = controlled ? pilot.constant().withoutScaling() : null;
        if (problem.contract().stoppableEvents().length == 0) {
            Policy policy = new Policy(simulation, controls, pilot.rule());
            return Solution.of(
                    policy, Valuation.toTolerance(problem, policy, pilot.mean(), workers), null, 0, List.of());
        }
        long fitPaths =
                Budget.fitPaths(problem, settings.lsmc(), controlled ? pilot.hedgedVariance() : pilot.plainVariance());
        RuleFit fit = RuleFit.of(simulation, controls, RuleFit.PURPOSE, fitPaths, workers);
        Policy policy = new Policy(simulation, controls, fit.rule());
        double inSample = fit.inSample().value();
        return Solution.of(
                policy, Valuation.toTolerance(problem, policy, inSample, workers), inSample, fitPaths, List.of());
    }
}
