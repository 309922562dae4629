package backstep.risk;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.CommonPaths;
import backstep.engine.paths.ContractRun;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.Simulation;
import backstep.market.Shift;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Noise;
import backstep.math.sampling.Measure;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Observables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Second differences in the spots, on common paths. Decisions that were frozen throughout would miss the paths that cross the
 * exercise boundary, and decisions that were taken anew would add the noise of all that follows. So each difference is taken under
 * frozen decisions twice, once those of either end, and the two are averaged: the one loses as much by its misplaced boundary as the other gains.
 */
final class Gammas implements Measure {
    private static final double RAMP = 0.25;

    private final Policy policy;

    /** Each asset's, whose first two legs are up and down, and then those of any pairs. */
    private final List<Stencil> stencils;

    /** By the move of one asset, on the policy's basis. */
    private final Map<List<Shift>, ExerciseRule> rules;

    private final Noise noise;

    /** Of the ramps. */
    private final int widening;

    private transient @Nullable Map<List<Shift>, MarketProcess> processes;

    Gammas(Policy policy, List<Stencil> stencils, Map<List<Shift>, ExerciseRule> rules, Noise noise, int widening) {
        this.policy = policy;
        this.stencils = stencils;
        this.rules = rules;
        this.noise = noise;
        this.widening = widening;
    }

    Gammas on(Policy other, Noise shared) {
        return new Gammas(other, stencils, rules, shared, widening);
    }

    @Override
    public int size() {
        return stencils.size();
    }

    /** By a leg's shifts. Each takes the assets that it leaves alone, or moves as a single move does, from those markets. */
    private synchronized Map<List<Shift>, MarketProcess> processes() {
        if (processes == null) {
            Simulation simulation = policy.simulation();
            Map<List<Shift>, MarketProcess> made = new HashMap<>();
            stencils.stream()
                    .flatMap(stencil -> stencil.legs().stream())
                    .filter(leg -> !leg.shifts().isEmpty())
                    .forEach(leg -> {
                        MarketProcess[] known = Stream.concat(
                                        Stream.of(simulation.process()),
                                        leg.shifts().stream()
                                                .flatMap(shift -> Stream.ofNullable(made.get(List.of(shift)))))
                                .toArray(MarketProcess[]::new);
                        made.put(leg.shifts(), simulation.grid().process(leg.in(simulation.model()), known));
                    });
            processes = made;
        }
        return processes;
    }

    /** A run, and what a stencil takes of its value. */
    private record Term(int stencil, double weight, ContractRun run) {}

    @Override
    public Tally open() {
        Simulation simulation = policy.simulation();
        Model model = simulation.model();
        Kernels k = simulation.engine().kernels();
        boolean decides = !simulation.contract().rights().isEmpty();
        CommonPaths paths = new CommonPaths(simulation, noise, 0, k);
        Observables unmoved = paths.market(simulation.process());
        RampWidths ramps = RampWidths.of(model, simulation.contract().horizon(), widening * RAMP);
        ContractRun base = paths.deciding(new ContractRun(simulation, unmoved, ramps, k), policy.rule());
        Map<List<Shift>, ContractRun> moves = new HashMap<>();
        List<Term> terms = new ArrayList<>();
        for (int i = 0; i < stencils.size(); i++) {
            for (Stencil.Leg leg : stencils.get(i).legs().subList(0, i < model.size() ? 2 : 4)) {
                Observables market = paths.market(requireNonNull(processes().get(leg.shifts())));
                double[] state = simulation
                        .contract()
                        .todayAfterBump(leg.in(model), model)
                        .state();
                ContractRun run = base.on(market, state);
                if (i >= model.size()) {
                    terms.add(new Term(
                            i,
                            leg.weight(),
                            paths.following(
                                    run, requireNonNull(moves.get(leg.shifts().subList(1, 2))))));
                    continue;
                }
                moves.put(leg.shifts(), paths.deciding(run, requireNonNull(rules.get(leg.shifts()))));
                double weight = decides ? leg.weight() / 2 : leg.weight();
                terms.addAll(List.of(new Term(i, weight, run), new Term(i, -weight, base)));
                if (decides) {
                    terms.add(new Term(i, weight, paths.following(base.on(market, state), base)));
                    terms.add(new Term(i, -weight, paths.following(base.on(unmoved, simulation.state()), run)));
                }
            }
        }
        return (block, live, sums) -> {
            paths.simulate(block);
            terms.forEach(term -> sums[term.stencil()] += term.weight() * Rows.sum(term.run().account.value));
        };
    }
}
