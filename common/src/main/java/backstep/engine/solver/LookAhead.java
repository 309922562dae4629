package backstep.engine.solver;

import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The two biases of a regression on the paper's quadratic basis, in money. The fitting paths are split into sub-samples
 * that each fit a rule of their own, and the rules are valued on their own paths and on fresh ones.
 */
public record LookAhead(Estimate inSample, Estimate fresh) implements Serializable {
    /** With {@code hedged}, the regression sees hedged values, as the backward network's does. */
    public static LookAhead measure(Problem problem, int subSamples, long pathsEach, boolean hedged, Workers workers) {
        Simulation simulation = problem.simulation(1, false, Settings.BasisKind.QUADRATIC);
        Hedge controls =
                workers.one(() -> Pilot.run(simulation, false)).linear().hedge();
        List<LookAhead> parts = subSamples == 1
                ? List.of(part(simulation, controls, hedged, 0, pathsEach, workers))
                : workers.each(IntStream.range(0, subSamples)
                        .<Workers.Job<LookAhead>>mapToObj(
                                i -> () -> part(simulation, controls, hedged, i, pathsEach, Workers.local()))
                        .toList());
        double unit = problem.contract().unit();
        return new LookAhead(
                mean(parts, LookAhead::inSample).times(unit),
                mean(parts, LookAhead::fresh).times(unit));
    }

    private static LookAhead part(
            Simulation simulation, Hedge controls, boolean hedged, int index, long paths, Workers workers) {
        RuleFit fit = RuleFit.of(
                simulation,
                hedged ? controls : null,
                new FittingPaths("sub-sample " + index, FittingPaths.Starts.TODAY, paths),
                workers);
        Policy policy = new Policy(simulation, controls, fit.rule());
        return new LookAhead(
                fit.inSample(),
                Valuation.on(policy, "fresh " + index, paths, workers).value());
    }

    /** Several sub-samples take their error from their spread, which includes that of their rules. */
    private static Estimate mean(List<LookAhead> parts, Function<LookAhead, Estimate> side) {
        double[] values = parts.stream().map(side).mapToDouble(Estimate::value).toArray();
        return values.length == 1
                ? side.apply(parts.get(0))
                : Estimate.ofMean(
                        values.length,
                        Arrays.stream(values).sum(),
                        Arrays.stream(values).map(value -> value * value).sum());
    }
}
