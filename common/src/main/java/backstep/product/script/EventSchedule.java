package backstep.product.script;

import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.process.Credit;
import backstep.process.Model;
import backstep.product.Bends;
import backstep.product.Calendar;
import backstep.product.Event;
import backstep.product.Right;
import backstep.product.script.syntax.Script;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays out the events of a script from today on, and says what each does. */
final class EventSchedule implements Serializable {
    /** A default is taken at the middle of intervals no longer than this, in years, that no date of the script divides. */
    private static final double DEFAULT_STEP = 1.0 / 16;

    final List<ScriptEvent> all = new ArrayList<>();
    final double largest;

    private final Lowering lowering;
    private final double[] drops;

    /** Whether going on is never worth less than zero, so that a holder never gains by stopping for nothing. */
    private boolean onlyGains = true;

    /** The rights of a date's stages that need an event, and which of them writes the state. */
    private record Layout(List<Right> rights, int committing) {}

    /** With no dates, the trade has ended. */
    EventSchedule(Lowering lowering, List<ScriptDate> coming, Model model, double scale, LocalDate asOf) {
        this.lowering = lowering;
        largest = Math.min(1e12 * scale, Graph.LARGEST);
        Credit credit = model.credit();
        drops = credit == null ? new double[model.size()] : credit.drops();
        Calendar calendar = lowering.terms.calendar();
        Map<List<Double>, Layout> layouts = new HashMap<>();
        boolean compares = lowering.terms.script().compares();
        double from = 0;
        for (ScriptDate scriptDate : coming) {
            Time time = scriptDate.time();
            int parts = credit != null && lowering.terms.script().runsOn(Script.DEFAULT)
                    ? (int) Math.ceil((time.years() - from) / DEFAULT_STEP)
                    : 0;
            for (int part = 0; part < parts; part++) {
                double length = (time.years() - from) / parts;
                all.add(onDefault(from + part * length, from + (part + 1) * length, asOf));
            }
            Layout layout = layouts.computeIfAbsent(lowering.key(scriptDate), absent -> layout(scriptDate));
            // pde takes a routine right for American exercise, which has no jump.
            boolean routine = scriptDate.routine()
                    && layout.rights().size() == 1
                    && (layout.rights().get(0) == Right.NONE || !compares);
            for (int stage = 0; stage < layout.rights().size(); stage++) {
                Event event =
                        new Event(time, calendar.payment(time), layout.rights().get(stage), routine);
                all.add(new ScriptEvent(event, scriptDate, stage, stage == layout.committing(), List.of()));
            }
            from = time.years();
        }
        all.stream().filter(ScriptEvent::isDefault).findFirst().ifPresent(scriptEvent -> {
            Graph graph = new Graph();
            onlyGains &= effect(() -> graph, scriptEvent, spots(graph, model), lowering.inputs(graph))
                            .cash()
                            .range()
                            .low()
                    >= 0;
        });
    }

    /** The spots in money, from their rows. */
    static List<Node> spots(Graph graph, Model model) {
        return IntStream.range(0, model.size())
                .mapToObj(i -> graph.times(model.assets().get(i).unit(), graph.spot(i)))
                .toList();
    }

    ScriptEvent onDefault(double from, double to, LocalDate asOf) {
        ScriptTerms terms = lowering.terms;
        Time middle = Time.of(asOf, (from + to) / 2);
        List<Integer> indexes = terms.script().blocks().stream()
                .map(block -> block.dates().equals(Script.DEFAULT) ? 1 : 0)
                .toList();
        ScriptDate scriptDate = new ScriptDate(
                middle, indexes, terms.strikesLater() && terms.start().isAfter(middle), true, false);
        return new ScriptEvent(
                new Event(middle, terms.calendar().payment(middle), Right.NONE, true),
                scriptDate,
                0,
                false,
                List.of(from, to));
    }

    Effect effect(Bends bends, ScriptEvent scriptEvent, List<Node> spots, List<Node> state) {
        Graph graph = bends.graph();
        if (scriptEvent.isDefault()) {
            List<Node> dropped = IntStream.range(0, drops.length)
                    .mapToObj(i -> graph.times(1 - drops[i], spots.get(i)))
                    .toList();
            ScriptDate on = scriptEvent.scriptDate();
            List<Node> struck = on.strikes() ? lowering.struck(bends, spots) : state;
            Node cash = lowering.date(
                            bends,
                            new ScriptDate(on.time(), on.indexes(), false, true, false),
                            dropped,
                            struck,
                            List.of(),
                            false,
                            largest)
                    .stages()
                    .get(0)
                    .cash();
            return new Effect(cash, graph.constant(1), graph.constant(0), graph.constant(0), Map.of(), state);
        }
        Lowering.Lowered date =
                lowering.date(bends, scriptEvent.scriptDate(), spots, state, lowering.interest(graph), true, largest);
        if (scriptEvent.scriptDate().last()) {
            return Effect.ofLastDate(graph, date.stages(), state);
        }
        Stage stage = date.stages().get(scriptEvent.stage());
        Node mayStop = graph.mul(stage.offered(), graph.positive(stage.carryOn()));
        if (lowering.aliveRow >= 0) {
            mayStop = graph.mul(mayStop, state.get(lowering.aliveRow));
        }
        if (!mayGain(stage.right(), 0)) {
            mayStop = graph.mul(mayStop, graph.positive(stage.stopValue()));
        }
        return Effect.of(graph, stage, mayStop, scriptEvent.commits() ? date.state() : state);
    }

    /** The state is written at once, for the exercise rule to see, unless a later stage still reads its old value. */
    private Layout layout(ScriptDate scriptDate) {
        Graph graph = new Graph();
        List<Node> inputs = lowering.inputs(graph);
        Lowering.Lowered date = lowering.date(
                () -> graph,
                scriptDate,
                IntStream.range(0, drops.length).mapToObj(graph::spot).toList(),
                inputs,
                lowering.interest(graph),
                true,
                largest);
        List<Stage> stages = date.stages();
        onlyGains &= stages.stream()
                .allMatch(stage -> stage.cash().range().low() >= 0
                        && (stage.right() != Right.ISSUER
                                || stage.stopValue().range().low() >= 0));
        if (scriptDate.last()) {
            return new Layout(List.of(Right.NONE), 0);
        }
        List<Stage> needed = stages.size() > 1 && stages.get(stages.size() - 1).isIdle()
                ? stages.subList(0, stages.size() - 1)
                : stages;
        Set<Node> readLater = new HashSet<>(Node.reach(
                needed.stream()
                        .skip(1)
                        .flatMap(stage -> Stream.of(stage.cash(), stage.carryOn(), stage.stopValue(), stage.offered()))
                        .toList(),
                Node::operands));
        boolean waits = IntStream.range(0, inputs.size())
                .anyMatch(row -> !date.state().get(row).equals(inputs.get(row))
                        && (readLater.contains(inputs.get(row)) || row == lowering.aliveRow));
        return new Layout(needed.stream().map(Stage::right).toList(), waits ? needed.size() - 1 : 0);
    }

    boolean mayGain(Right right, double stopValue) {
        return !onlyGains || right != Right.HOLDER || stopValue > 0;
    }
}
