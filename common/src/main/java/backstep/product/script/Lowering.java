package backstep.product.script;

import static java.util.Objects.requireNonNull;

import backstep.market.Market;
import backstep.math.graph.Grain;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Bends;
import backstep.product.Closes;
import backstep.product.script.syntax.Place;
import backstep.product.script.syntax.Script;
import backstep.product.script.syntax.Statement;
import backstep.support.Limits;
import backstep.support.Words;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Turns a date of one trade's script into nodes. The path state is each of the script's states in turn; then the initial
 * levels, of a trade that is struck later; then any extremes; then the rows of {@link Accruals}; and last, where the script can stop, a flag for the paths that have not.
 */
final class Lowering implements Serializable {
    final ScriptTerms terms;
    final Timetable timetable;
    final Watches watches;
    final Accruals accruals;

    /** Empty where the script needs none. Today's spots stand in for those of a later start. */
    private final List<Double> initialLevels;

    private final List<Part> parts = new ArrayList<>();
    private final List<Grain> grains = new ArrayList<>();
    private final int firstLevelRow;

    /** By block. */
    private final List<Boolean> usesIndex;

    private final List<Boolean> usesTime;

    /** The row of the flag, or -1. */
    final int aliveRow;

    /** The rows of one state of the script. */
    record Part(String name, int first, int size, Value.Shape shape) implements Serializable {}

    /** What a date does: its stages, and the path state after it. */
    record Lowered(List<Stage> stages, List<Node> state) {}

    Lowering(ScriptTerms terms, Market market) {
        this.terms = terms;
        timetable = Timetable.of(terms, market);
        usesIndex = terms.script().blocks().stream()
                .map(block -> block.uses(Script.INDEX))
                .toList();
        usesTime = terms.script().blocks().stream().map(Script.Block::isTimed).toList();
        initialLevels = !terms.initialLevels().isEmpty() || !terms.needsInitialLevels()
                ? terms.initialLevels()
                : terms.underlyings().stream()
                        .map(name -> Closes.atStart(market, name, terms.start()))
                        .toList();
        Graph graph = new Graph();
        Map<String, Grain> byState = terms.script().grains();
        Scope start = atStart(() -> graph, constants(graph, initialLevels));
        for (Script.State state : terms.script().states()) {
            Value value = start.get(state.name());
            parts.add(new Part(state.name(), grains.size(), value.size(), value.shape()));
            grains.addAll(Collections.nCopies(value.size(), requireNonNull(byState.get(state.name()))));
            if (grains.size() > Limits.STATE_NUMBERS) {
                throw state.place()
                        .fault("the states hold more than the limit of " + Words.count(Limits.STATE_NUMBERS)
                                + " numbers");
            }
        }
        firstLevelRow = grains.size();
        grains.addAll(Collections.nCopies(terms.strikesLater() ? initialLevels.size() : 0, Grain.SMOOTH));
        watches = Watches.of(terms, grains.size());
        grains.addAll(Collections.nCopies(watches.rows().size(), Grain.SMOOTH));
        accruals = new Accruals(terms, timetable, grains.size(), market);
        grains.addAll(Collections.nCopies(accruals.blocks.length, Grain.SMOOTH));
        aliveRow = terms.script().has(Statement.Stop.class) ? grains.size() : -1;
        grains.addAll(Collections.nCopies(aliveRow < 0 ? 0 : 1, Grain.BINARY));
    }

    List<Part> parts() {
        return parts;
    }

    int rows() {
        return grains.size();
    }

    static List<Node> constants(Graph graph, List<Double> values) {
        return values.stream().map(graph::constant).toList();
    }

    static List<Node> constants(Graph graph, double[] values) {
        return Arrays.stream(values).mapToObj(graph::constant).toList();
    }

    static double[] numbers(List<Node> constants) {
        return constants.stream().mapToDouble(Node::a).toArray();
    }

    /** The path state as the inputs that follow the spots. */
    List<Node> inputs(Graph graph) {
        return IntStream.range(0, rows())
                .mapToObj(row -> graph.input(terms.underlyings().size() + row, grains.get(row)))
                .toList();
    }

    /** The interest of each block that reads it, as the inputs that follow the path state. */
    List<Node> interest(Graph graph) {
        return IntStream.range(0, accruals.blocks.length)
                .mapToObj(row -> graph.input(terms.underlyings().size() + rows() + row, Grain.SMOOTH))
                .toList();
    }

    /** The path state before anything has happened. */
    double[] stateAtStart() {
        Graph graph = new Graph();
        return numbers(struck(() -> graph, constants(graph, initialLevels)));
    }

    /** The script's scale on given spots. */
    double scale(double[] spots) {
        Graph graph = new Graph();
        Scope scope = new Scope(
                terms,
                () -> graph,
                constants(graph, spots),
                () -> initialLevels.isEmpty() ? constants(graph, spots) : constants(graph, initialLevels),
                timetable::dates);
        scope.set(Script.TIME, Math.max(-terms.start().years(), 0));
        Place place = terms.script().scale().place();
        double scale = new Formulas(scope, graph.constant(1))
                .of(terms.script().scale())
                .single(place, "the scale")
                .a();
        if (!(scale > 1 / Graph.LARGEST && scale < Graph.LARGEST)) {
            throw place.fault("the scale must be above zero, but is " + Words.number(scale));
        }
        return scale;
    }

    /** {@code largest} is the most that an amount may be. */
    Lowered date(
            Bends bends,
            ScriptDate scriptDate,
            List<Node> spots,
            List<Node> given,
            List<Node> interest,
            boolean takesRights,
            double largest) {
        Graph graph = bends.graph();
        List<Node> before = scriptDate.strikes() ? begun(bends, spots, given) : given;
        List<Node> levels =
                terms.strikesLater() ? before.subList(firstLevelRow, firstLevelRow + spots.size()) : List.of();
        Scope scope = new Scope(
                terms,
                bends,
                spots,
                () -> levels.isEmpty() ? constants(graph, initialLevels) : levels,
                timetable::dates);
        parts.forEach(part -> scope.values.put(
                part.name(), new Value(before.subList(part.first(), part.first() + part.size()), part.shape())));
        scope.set(Script.TIME, scriptDate.time().years() - terms.start().years());
        Node alive = aliveRow < 0 ? graph.constant(1) : before.get(aliveRow);
        Run run = new Run(graph, alive, takesRights, largest);
        Set<String> ran = new HashSet<>();
        for (int block = 0; block < scriptDate.indexes().size(); block++) {
            if (scriptDate.indexes().get(block) > 0) {
                scope.set(Script.INDEX, scriptDate.indexes().get(block));
                Script.Block own = terms.script().blocks().get(block);
                ran.add(own.dates());
                watches.show(own.dates(), before, spots, scope);
                accruals.show(block, scriptDate, interest, scope);
                run.block(own, scope);
            }
        }
        List<Stage> stages = run.finish();
        return new Lowered(
                stages,
                rows(
                        scope,
                        levels,
                        watches.after(before, spots, ran::contains),
                        given.subList(accruals.firstRow, accruals.firstRow + accruals.blocks.length),
                        stages.stream()
                                .map(Stage::carryOn)
                                .filter(carryOn -> !carryOn.is(1))
                                .map(graph::positive)
                                .reduce(alive, graph::mul)));
    }

    /** Occasions with equal keys lower to the same nodes. */
    List<Double> key(ScriptDate scriptDate) {
        List<Double> key = new ArrayList<>(List.of(scriptDate.strikes() ? 1.0 : 0.0, scriptDate.last() ? 1.0 : 0.0));
        for (int i = 0; i < scriptDate.indexes().size(); i++) {
            int index = scriptDate.indexes().get(i);
            key.add(index > 0 && usesIndex.get(i) ? index : Math.min(index, 1.0));
            key.add(index > 0 && usesTime.get(i) ? scriptDate.time().years() : 0);
            key.add(accruals.length(i, scriptDate));
        }
        return key;
    }

    /** The path state on a start that was still to come. */
    private List<Node> begun(Bends bends, List<Node> spots, List<Node> given) {
        List<Node> state = new ArrayList<>(terms.strikesLater() ? struck(bends, spots) : given);
        watches.rows().forEach(row -> state.set(row.row(), spots.get(row.asset())));
        return state;
    }

    /** The path state of a trade that starts on these levels. */
    List<Node> struck(Bends bends, List<Node> levels) {
        return rows(
                atStart(bends, levels),
                terms.strikesLater() ? levels : List.of(),
                watches.rows().stream()
                        .map(row -> levels.isEmpty()
                                ? bends.graph().constant(row.side().unseen())
                                : levels.get(row.asset()))
                        .toList(),
                Collections.nCopies(accruals.blocks.length, bends.graph().constant(0)),
                bends.graph().constant(1));
    }

    private Scope atStart(Bends bends, List<Node> levels) {
        Scope scope = new Scope(terms, bends, levels, () -> levels, timetable::dates);
        scope.set(Script.TIME, 0);
        Formulas formulas = new Formulas(scope, bends.graph().constant(1));
        for (Script.State state : terms.script().states()) {
            Value value = formulas.of(state.start());
            scope.values.put(
                    state.name(),
                    value.shape() == Value.Shape.ANY_LENGTH
                            ? Value.list(Collections.nCopies(terms.underlyings().size(), value.at(0)))
                            : value);
        }
        return scope;
    }

    private List<Node> rows(Scope scope, List<Node> levels, List<Node> extremes, List<Node> surprises, Node alive) {
        List<Node> rows = new ArrayList<>();
        parts.forEach(part -> rows.addAll(scope.get(part.name()).items()));
        rows.addAll(levels);
        rows.addAll(extremes);
        rows.addAll(surprises);
        rows.addAll(aliveRow < 0 ? List.of() : List.of(alive));
        return rows;
    }
}
