package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.graph.Program;
import backstep.process.Model;
import backstep.product.Bends;
import backstep.product.Outcome;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An event's effect as a program on rows. Events that do the same share one.
 *
 * @param outcomes those that the program marks, after its first four outputs
 * @param written the rows of the state that its last outputs replace
 */
record Compiled(Program program, boolean pays, List<Outcome> outcomes, int[] written) {
    static final int CASH = 0;
    static final int CARRY_ON = 1;
    static final int STOP_VALUE = 2;
    static final int MAY_STOP = 3;
    static final int FIRST_OUTCOME = 4;

    /** By event. */
    static List<Compiled> all(EventSchedule schedule, Lowering lowering, Model model) {
        Map<List<Object>, Compiled> shared = new HashMap<>();
        List<Compiled> all = new ArrayList<>();
        long operations = 0;
        for (ScriptEvent scriptEvent : schedule.all) {
            int known = shared.size();
            Compiled compiled = shared.computeIfAbsent(
                    List.of(lowering.key(scriptEvent.scriptDate()), scriptEvent.stage()), absent -> {
                        Graph graph = new Graph();
                        return of(schedule, scriptEvent, lowering, model, () -> graph);
                    });
            operations += shared.size() > known ? compiled.program.steps().size() : 0;
            if (operations > Limits.OPERATIONS) {
                throw new Refusal(
                        "product",
                        "the script takes more than the limit of " + Words.count(Limits.OPERATIONS)
                                + " operations over all its dates");
            }
            all.add(compiled);
        }
        return all;
    }

    static Compiled of(EventSchedule schedule, ScriptEvent scriptEvent, Lowering lowering, Model model, Bends bends) {
        Graph graph = bends.graph();
        List<Node> before = lowering.inputs(graph);
        Effect effect = schedule.effect(bends, scriptEvent, EventSchedule.spots(graph, model), before);
        int[] written = IntStream.range(0, before.size())
                .filter(row -> !effect.state().get(row).equals(before.get(row)))
                .toArray();
        List<Node> outputs = new ArrayList<>(
                effect.nodes().subList(0, FIRST_OUTCOME + effect.outcomes().size()));
        Arrays.stream(written).forEach(row -> outputs.add(effect.state().get(row)));
        return new Compiled(
                Program.of(outputs, model.size() + before.size() + lowering.accruals.blocks.length),
                !effect.cash().is(0) || !effect.carryOn().is(1),
                List.copyOf(effect.outcomes().keySet()),
                written);
    }
}
