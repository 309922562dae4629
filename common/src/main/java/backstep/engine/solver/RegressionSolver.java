package backstep.engine.solver;

import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;

/** lsmc: Longstaff and Schwartz's regression, valued on fresh paths. */
final class RegressionSolver {
    /** The instruments cost about as much as the paths, so they must cut the variance by more than this. */
    private static final double WORTHWHILE_CUT = 2.5;

    private RegressionSolver() {}

    static Solution solve(Problem problem, Workers workers) {
        Settings settings = problem.settings();
        int periods = Budget.takesManySteps(problem) ? Budget.periods(problem) : 1;
        Simulation simulation = problem.simulation(
                new TimeSteps(problem).grid(periods, Budget.roughError(problem)),
                settings.lsmc().basis());
        Pilot pilot = workers.one(() -> Pilot.run(simulation, false));
        boolean controlled = settings.controlVariates()
                && pilot.plainVariance() > WORTHWHILE_CUT * pilot.linear().variance();
        Policy policy = new Policy(simulation, controlled ? pilot.linear().hedge() : null, pilot.rule());
        double variance = controlled ? pilot.linear().variance() : pilot.plainVariance();
        return new FreshPrice(problem, new FreshPrice.Start(policy, periods, pilot.mean(), variance), workers)
                .solve(settings.lsmc());
    }
}
