package backstep.engine.approximation;

import backstep.math.graph.Machine;
import backstep.math.graph.Node;
import backstep.math.graph.Program;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Sketch;
import backstep.product.TrialPaths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The programs of one contract's previews in one model, each made when it is first needed. Threads share them. */
final class Previews {
    /** Trial paths are spread wider than the true ones, as the sample that a rule is fitted on is. */
    private static final double SPREAD = 1.25;

    private static final int MANY_RIGHTS = 120;
    private static final int STRETCHES = 64;

    final Contract contract;
    final Model model;
    final BiFunction<Sketch, Double, Node> sketcher;

    /** The rows of the contract's state and of any {@link Variances}. */
    final int states;

    final Sites sites;

    /** Whether one spot is all that a path has. */
    final boolean line;

    /** Whether the rights come nearly every day. */
    final boolean watches;

    private final Map<List<Double>, Preview.ForHedge> hedges = new HashMap<>();
    private final List<Optional<ForRule>> rules = new ArrayList<>();

    /** The variables of a rule at one event, and how each of them, and last the stop value, was spread on trial paths. */
    record ForRule(Program program, List<Spread> spreads) {}

    /** With no sites given, they are chosen. */
    Previews(Contract contract, Model model, @Nullable Sites given) {
        this.contract = contract;
        this.model = model;
        sketcher = contract.sketcher(model);
        states = contract.today(model).state().length + model.variances();
        line = model.size() == 1
                && !model.isStochastic()
                && contract.stateParts().isEmpty()
                && contract.isStruck();
        watches = contract.stoppableEvents().length > Math.max(MANY_RIGHTS, MANY_RIGHTS * contract.horizon());
        sites = given == null ? new Preview(this, 0, null).sites() : given;
    }

    /** In years: how long one preview serves. */
    double stretch() {
        return watches ? contract.horizon() / STRETCHES : 0;
    }

    Machine machine(Kernels kernels) {
        return new Machine(kernels, false)
                .correlatedBy(model.correlation().matrix(), model.correlation().factor());
    }

    synchronized Preview.ForHedge forHedge(double time, double until) {
        return hedges.computeIfAbsent(
                List.of(time, until), absent -> new Preview(this, time, sites).forHedge(states, until));
    }

    /** By event; empty where nobody may stop. */
    synchronized List<Optional<ForRule>> forRules(Kernels k) {
        if (!rules.isEmpty()) {
            return rules;
        }
        Machine machine = machine(k);
        TrialPaths paths = new TrialPaths(contract, model, contract.cashFlows(model, k, 0), SPREAD, k);
        Map<Double, Program> programs = new HashMap<>();
        List<Optional<ForRule>> all = new ArrayList<>();
        for (Event event : contract.events()) {
            paths.settle(all.size());
            all.add(Optional.of(event).filter(Event::stoppable).map(stoppable -> {
                Program program = programs.computeIfAbsent(
                        watches && line ? stretch() * Math.floor(event.years() / stretch()) : event.years(),
                        time -> new Preview(this, time, sites).forRule(states));
                machine.run(program, paths.spots, seen(paths, event.years(), k), Machine.Observer.NONE);
                Stream<float[]> variables =
                        IntStream.range(0, program.results().length).mapToObj(i -> machine.result(program, i));
                return new ForRule(
                        program,
                        Stream.concat(variables, Stream.of(paths.cash.stopValue))
                                .map(row -> Spread.of(row, paths.cash.mayStop))
                                .toList());
            }));
        }
        rules.addAll(all);
        return rules;
    }

    /** Trial paths have no variances, so lognormal ones of the right dispersion stand in. */
    private float[][] seen(TrialPaths paths, double time, Kernels k) {
        float[][] variances = Rows.matrix(model.variances());
        for (int i = 0; i < variances.length; i++) {
            double dispersion = model.assets().get(i).varianceLaw().heston().dispersion(time);
            double variance = StrictMath.log1p(dispersion * dispersion);
            k.normals(variances[i], RandomKey.of(0, "", "trial variances"), 0, 0, i);
            k.affine(variances[i], Math.sqrt(variance), variances[i], -variance / 2);
            k.exp(variances[i], variances[i]);
        }
        return Stream.concat(Stream.of(paths.state), Stream.of(variances)).toArray(float[][]::new);
    }
}
