package backstep.engine.solver;

import java.io.Serializable;
import java.util.function.Function;
import backstep.settings.Settings;
import backstep.math.sampling.Workers;
import java.util.List;
import backstep.engine.paths.Policy;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Simulation;

/**
 * bdnn, fdnn and lsmc. A pilot finds the best linear hedge, and a network is trained where it is asked for or will save more than it
 * costs. The rule is then fitted on hedged values, and the policy is valued on fresh paths.
 */
final class SimulationSolver {
    /** The instruments cost about as much as the paths, so they must cut the variance by more than this. */
    private static final double WORTHWHILE_CUT = 2.5;

    /** With no hedge to fit, so many paths show the size of the value. */
    private static final int GLANCE = 512;

    private SimulationSolver() {}

    /** What was learnt, and the grid that it is to be used on for an error. */
    private record Learnt(FreshPrice.Start start, Layout layout) implements Serializable {}

    /** The least number of hedging periods, and how their steps are taken. */
    private record Layout(int periods, boolean integrates, boolean euler) implements Serializable {
        Grid grid(Problem problem, TimeSteps steps, double error) {
            Grid grid = steps.grid(periods, error);
            return euler ? grid.euler() : integrates ? steps.integrated(problem, grid) : grid;
        }
    }

    static Solution solve(Problem given, Method method, Workers workers) {
        // The benchmark is a second opinion, so it has numbers of its own.
        Problem problem = method == Method.LSMC ? given.drawnFor("regression") : given;
        Learnt learnt = workers.one(() -> learn(problem, method));
        TimeSteps steps = new TimeSteps(problem);
        return new FreshPrice(problem, learnt.start(), steps, workers).solve(regression(problem, method), error -> learnt.layout().grid(problem, steps, error));
    }

    private static Settings.Regression regression(Problem problem, Method method) {
        return method == Method.LSMC ? problem.settings().lsmc() : problem.settings().bdnn();
    }

    private static Learnt learn(Problem problem, Method method) {
        Settings.NetworkChoices choices = problem.settings().network();
        TimeSteps steps = new TimeSteps(problem);
        Function<Layout, Simulation> on = layout -> problem.simulation(layout.grid(problem, steps, Budget.roughError(problem)), regression(problem, method).basis());
        if (method == Method.FDNN || (method == Method.BDNN && Budget.isAskedToTrain(problem))) {
            Layout layout = new Layout(Budget.periods(problem), false, choices.euler());
            Simulation simulation = on.apply(layout);
            return new Learnt(NetworkTraining.train(problem, simulation, Pilot.run(simulation, choices.perStep()), method == Method.FDNN), layout);
        }
        boolean integrates = steps.integrates(problem);
        Layout layout = new Layout(!integrates && Budget.takesManySteps(problem) ? Budget.periods(problem) : 1, integrates, false);
        Simulation simulation = on.apply(layout);
        if (integrates && problem.contract().rights().isEmpty() && simulation.grid().triggers().size() > simulation.grid().periods() / Integer.getInteger("HALF", 2)) {
            Policy plain = new Policy(simulation, null, ExerciseRule.never(problem.contract()));
            Valuation glance = Valuation.on(plain, "pilot", GLANCE, Workers.local());
            return new Learnt(new FreshPrice.Start(plain, glance.value().value(), glance.variance(), List.of(), List.of()), layout);
        }
        Pilot pilot = Pilot.run(simulation, false);
        if (method == Method.BDNN && !integrates && layout.periods() == 1 && Budget.trainingPays(problem, pilot)) {
            layout = new Layout(Budget.periods(problem), false, false);
            simulation = on.apply(layout);
            pilot = Pilot.run(simulation, false);
        }
        if (method == Method.BDNN && Budget.trainingPays(problem, pilot)) {
            return new Learnt(NetworkTraining.train(problem, simulation, pilot, false), layout);
        }
        boolean hedged = (method == Method.BDNN || problem.settings().controlVariates()) && pilot.plainVariance() > Double.parseDouble(System.getProperty("CUT", "2.5")) * pilot.linear().variance();
        return new Learnt(new FreshPrice.Start(new Policy(simulation, hedged ? pilot.linear().hedge() : null, pilot.rule()), pilot.mean(),
            hedged ? pilot.linear().variance() : pilot.plainVariance(), List.of(), List.of()), layout);
    }
}
