package backstep.product.script;

import backstep.market.Time;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Right;
import backstep.product.Schedules;
import backstep.product.Sketch;
import backstep.product.script.syntax.Script;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The rest of a script in a few runs, however many dates are left: each block runs on its next date and on its last. The
 * last run stands for all the dates after the next, in what it pays and in what it adds to a running total.
 */
record Outline(Lowering lowering, Sketch sketch, double now) {

    /** A watch's next date is taken as at least this share of the trade's life away, which is about a hedging period. */
    private static final double NEAREST_WATCH = 1.0 / 24;

    /** One run of a block, which stands for so many of its dates. */
    private record Visit(int block, Time time, int index, int dates, List<String> labels) {}

    /** In money, at {@code now}. */
    Node value() {
        Graph graph = sketch.graph();
        ScriptTerms terms = lowering.terms;
        List<Node> state = lowering.inputs(graph);
        for (Lowering.Part part : lowering.parts()) {
            sketch.state(state.subList(part.first(), part.first() + part.size()));
        }
        lowering.watches.rows().stream()
                .collect(Collectors.groupingBy(row -> row.side() + row.schedule(), TreeMap::new, Collectors.toList()))
                .values()
                .forEach(rows -> sketch.state(rows.stream()
                        .map(row -> lowering.inputs(graph).get(row.row()))
                        .toList()));
        if (terms.strikesLater() && terms.start().years() > now + Time.SAME) {
            state = lowering.struck(sketch, sketch.forwards(terms.start().years(), List.of()));
        }
        List<Visit> visits = visits();
        List<List<Stage>> stages = new ArrayList<>();
        for (Visit visit : visits) {
            List<Integer> indexes = IntStream.range(0, terms.script().blocks().size())
                    .mapToObj(block -> block == visit.block() ? visit.index() : 0)
                    .toList();
            ScriptDate date = new ScriptDate(visit.time(), indexes, false, false, false);
            Lowering.Lowered run = lowering.date(
                    sketch,
                    date,
                    sketch.forwards(visit.time().years(), visit.labels()),
                    state,
                    lowering.accruals.expected(graph, date, sketch.model().rates()),
                    true,
                    Graph.LARGEST);
            stages.add(run.stages());
            state = repeated(state, run.state(), visit.dates());
        }
        Node value = graph.constant(0);
        for (int i = visits.size() - 1; i >= 0; i--) {
            value = before(visits.get(i), stages.get(i), value);
        }
        return value;
    }

    private List<Visit> visits() {
        List<Visit> visits = new ArrayList<>();
        List<Script.Block> blocks = lowering.terms.script().blocks();
        for (int block = 0; block < blocks.size(); block++) {
            List<Time> dates = lowering.timetable.dates(blocks.get(block).dates());
            int next = after(dates, now);
            int left = dates.size() - next;
            if (left > 1) {
                int seen = dates.size() > Timetable.FREQUENT
                        ? Math.min(
                                after(
                                        dates,
                                        now
                                                + NEAREST_WATCH
                                                        * lowering.terms
                                                                .maturity()
                                                                .years()),
                                dates.size() - 2)
                        : next;
                visits.add(new Visit(block, dates.get(seen), seen + 1, 1, List.of(Sketch.NEXT)));
            }
            if (left > 0) {
                visits.add(new Visit(
                        block,
                        dates.get(dates.size() - 1),
                        dates.size(),
                        Math.max(left - 1, 1),
                        left > 1 ? List.of(Sketch.LAST) : List.of(Sketch.LAST, Sketch.NEXT)));
            }
        }
        visits.sort(Comparator.comparingLong(visit -> Math.round(visit.time().years() * 1e7)));
        return visits;
    }

    /** The position of the first date after a time. */
    private static int after(List<Time> dates, double time) {
        int found = Schedules.indexOf(dates, new Time(time, LocalDate.EPOCH, false));
        return found >= 0 ? found + 1 : -found - 1;
    }

    private List<Node> repeated(List<Node> before, List<Node> after, int times) {
        List<Node> state = new ArrayList<>(after);
        for (Lowering.Part part : lowering.parts()) {
            for (int row = part.first();
                    times > 1
                            && row < part.first() + part.size()
                            && lowering.terms.script().accumulates(part.name());
                    row++) {
                state.set(row, sketch.graph().combine(times, after.get(row), 1.0 - times, before.get(row)));
            }
        }
        if (lowering.aliveRow >= 0) {
            state.set(lowering.aliveRow, before.get(lowering.aliveRow));
        }
        return state;
    }

    private Node before(Visit visit, List<Stage> stages, Node after) {
        Graph graph = sketch.graph();
        double discount = sketch.model().discount(now, visit.time().years());
        sketch.forwards(visit.time().years(), visit.labels());
        Node value = after;
        for (int i = stages.size() - 1; i >= 0; i--) {
            Stage stage = stages.get(i);
            Node chosen = stage.right() == Right.NONE
                    ? value
                    : sketch.choice(stage.site(), stage.right(), graph.times(discount, stage.stopValue()), value);
            // What is paid on stopping is paid once, however many dates could bring it.
            int times = stage.carryOn().is(1) ? visit.dates() : 1;
            value = stage.before(graph, discount * times, value, chosen);
        }
        return value;
    }
}
