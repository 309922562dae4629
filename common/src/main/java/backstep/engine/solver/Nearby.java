package backstep.engine.solver;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.product.Contract;
import backstep.settings.Settings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What was found for nearly the same terms, whose steps and hedge may serve again.
 *
 * @param close whether the terms are so near that its rule may serve too, and its value need only be corrected
 */
public record Nearby(Solution solution, boolean close) implements Serializable {
    /** Of the first value's error: what a correction may add in squares. */
    private static final double NOISE = 0.2;

    /** In its own errors. A smaller change may lie in jumps that few of the paths have met. */
    private static final double CLEAR = 5;

    /** Its steps and hedge for another trade, with no rule, if that has the same events and instruments. No hedge biases a price. */
    Optional<Policy> carried(Problem problem, Settings.BasisKind basis) {
        Policy known = solution.policy();
        Contract contract = problem.contract();
        if (known == null
                || problem.driver() != null
                || !contract.events().equals(known.simulation().contract().events())
                || !contract.extremes().equals(known.simulation().contract().extremes())) {
            return Optional.empty();
        }
        Simulation old = known.simulation();
        Simulation simulation = problem.simulation(
                        old.grid().triggers().isEmpty()
                                ? old.grid()
                                : old.grid().integrating(contract),
                        basis)
                .withTablesOf(old);
        Hedge hedge = known.hedge();
        Kernels k = simulation.engine().kernels();
        return hedge == null
                        || simulation
                                .instruments(hedge.perStep(), k)
                                .members()
                                .equals(old.instruments(hedge.perStep(), k).members())
                ? Optional.of(new Policy(simulation, hedge, ExerciseRule.never(contract), known.forwardStart()))
                : Optional.empty();
    }

    /** The first solution, moved by what the new terms change on a few common paths. It is empty where those do not tell. */
    Optional<Solution> corrected(Policy carried, Workers workers) {
        Policy old = requireNonNull(solution.policy());
        Simulation simulation = carried.simulation();
        while (simulation.detail() < old.simulation().detail()) {
            simulation = simulation.detailed();
        }
        Kernels k = simulation.engine().kernels();
        if (!close || simulation.basis(k).size() != old.simulation().basis(k).size()) {
            return Optional.empty();
        }
        Policy policy = carried.with(simulation).with(old.rule());
        List<ValuationMeasure> measures = Stream.of(old, policy)
                .map(own -> new ValuationMeasure(own, Valuation.PURPOSE, Sampling.SOBOL, (float)
                        solution.value().value()))
                .toList();
        List<Sample> samples = measures.stream()
                .map(measure -> Sample.of(measure, Sampling.ROUND, workers))
                .toList();
        Estimate change = Estimate.of(IntStream.range(0, Sampling.SCRAMBLINGS)
                .mapToDouble(own -> (samples.get(1).sum(own, 0) - samples.get(0).sum(own, 0)) / Rows.LANES)
                .toArray());
        return change.error() > NOISE * solution.value().error() || Math.abs(change.value()) <= CLEAR * change.error()
                ? Optional.empty()
                : Optional.of(moved(
                        policy,
                        change,
                        Valuation.of(measures.get(0), samples.get(0)),
                        Valuation.of(measures.get(1), samples.get(1))));
    }

    /** Whether a solution is this one corrected, and not one in its own right. */
    public boolean gave(Solution other) {
        Policy own = solution.policy();
        Policy theirs = other.policy();
        return own != null && theirs != null && own.rule().equals(theirs.rule());
    }

    private Solution moved(Policy policy, Estimate change, Valuation before, Valuation after) {
        double[][] chances = new double[after.probabilities().length][];
        Arrays.setAll(
                chances,
                event -> IntStream.range(0, after.probabilities()[event].length)
                        .mapToDouble(kind -> Math.max(
                                0,
                                Math.min(
                                        1,
                                        solution.probabilities()[event][kind]
                                                + after.probabilities()[event][kind]
                                                - before.probabilities()[event][kind])))
                        .toArray());
        Double inSample = solution.inSample();
        return new Solution(
                solution.value().minus(change.times(-1)),
                solution.variance(),
                inSample == null ? null : inSample + change.value(),
                solution.paths(),
                chances,
                IntStream.range(0, chances.length)
                        .mapToObj(event -> solution.paid()
                                .get(event)
                                .plus(after.paid().get(event).value()
                                        - before.paid().get(event).value()))
                        .toList(),
                solution.checks(),
                solution.remarks(),
                policy,
                solution.rivals(),
                solution.fitPaths());
    }
}
