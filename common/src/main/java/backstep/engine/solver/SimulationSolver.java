package backstep.engine.solver;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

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
        Optional<Solution> carried = Optional.ofNullable(problem.nearby())
                .flatMap(nearby -> nearby.carried(
                                problem, regression(problem, method).basis())
                        .map(policy -> nearby.corrected(policy, workers)
                                .orElseGet(() -> again(problem, method, policy, nearby.solution(), workers))));
        if (carried.isPresent()) {
            return carried.get();
        }
        Learnt learnt = workers.one(() -> learn(
                problem, method, method == Method.FDNN || (method == Method.BDNN && Budget.isAskedToTrain(problem))));
        TimeSteps steps = new TimeSteps(problem);
        return new FreshPrice(problem, learnt.start(), steps, workers)
                .solve(regression(problem, method), error -> learnt.layout().grid(problem, steps, error));
    }

    /** In full, on the steps and with the hedge of nearly the same terms. */
    private static Solution again(Problem problem, Method method, Policy carried, Solution near, Workers workers) {
        FreshPrice.Start start =
                new FreshPrice.Start(carried, near.value().value(), near.variance(), near.checks(), List.of());
        return new FreshPrice(problem, start, new TimeSteps(problem), workers)
                .solve(
                        regression(problem, method),
                        error -> carried.simulation().grid());
    }

    private static Settings.Regression regression(Problem problem, Method method) {
        return method == Method.LSMC
                ? problem.settings().lsmc()
                : problem.settings().bdnn();
    }

    /** The paper's training from today's spots, whether or not a price would gain by it. */
    static FreshPrice.Start trained(Problem problem) {
        return learn(problem, Method.BDNN, true).start();
    }

    private static Learnt learn(Problem problem, Method method, boolean mustTrain) {
        Settings.NetworkChoices choices = problem.settings().network();
        TimeSteps steps = new TimeSteps(problem);
        Function<Layout, Simulation> on = layout -> problem.simulation(
                layout.grid(problem, steps, Budget.roughError(problem)),
                regression(problem, method).basis());
        Layout layout = new Layout(
                Budget.periods(problem),
                false,
                choices.euler() && method.trains() && !problem.model().movesRates());
        if (mustTrain) {
            Simulation simulation = on.apply(layout);
            return new Learnt(
                    NetworkTraining.train(
                            problem, simulation, Pilot.run(simulation, choices.perStep()), method == Method.FDNN),
                    layout);
        }
        if (steps.needsNoHedge(problem)) {
            Layout integrated = new Layout(1, true, false);
            Policy plain = new Policy(on.apply(integrated), null, ExerciseRule.never(problem.contract()));
            Valuation glance = Valuation.on(plain, "pilot", GLANCE, Workers.local());
            return new Learnt(
                    FreshPrice.Start.untrained(method, plain, glance.value().value(), glance.variance()), integrated);
        }
        // Where a path is a few exact steps, more periods are worth their cost only to a network.
        Layout first = Budget.takesManySteps(problem) ? layout : new Layout(1, false, false);
        Simulation simulation = on.apply(first);
        Pilot pilot = Pilot.run(simulation, false);
        if (method == Method.BDNN && Budget.trainingPays(problem, pilot)) {
            Simulation finer = first.equals(layout) ? simulation : on.apply(layout);
            return new Learnt(
                    NetworkTraining.train(
                            problem, finer, first.equals(layout) ? pilot : Pilot.run(finer, false), false),
                    layout);
        }
        boolean hedged = (method == Method.BDNN || problem.settings().controlVariates())
                && pilot.plainVariance() > WORTHWHILE_CUT * pilot.linear().variance();
        return new Learnt(
                FreshPrice.Start.untrained(
                        method,
                        new Policy(simulation, hedged ? pilot.linear().hedge() : null, pilot.rule()),
                        pilot.mean(),
                        hedged ? pilot.linear().variance() : pilot.plainVariance()),
                first);
    }
}
