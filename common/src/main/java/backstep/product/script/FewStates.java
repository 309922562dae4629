package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.process.Model;
import backstep.product.Bends;
import backstep.product.Touch;
import backstep.support.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Lists the states that a script can be in before each event, by taking every comparison of the spots both ways. */
final class FewStates {
    private static final int MOST_STATES = 600;
    private static final int MOST_BRANCHES = 4096;

    private final Lowering lowering;
    private final EventSchedule schedule;
    private final Thresholds thresholds;
    private final Model model;
    private final Map<List<Object>, List<double[]>> successors = new HashMap<>();

    FewStates(Lowering lowering, EventSchedule schedule, Thresholds thresholds, Model model) {
        this.thresholds = thresholds;
        this.lowering = lowering;
        this.schedule = schedule;
        this.model = model;
    }

    /** By event, from the state that holds until the event {@code first}. */
    List<List<double[]>> from(double[] start, int first) {
        if (!thresholds.onlyCompared()) {
            throw refusal("reads its extremes other than by comparing them with constants");
        }
        List<List<double[]>> byEvent = new ArrayList<>(Collections.nCopies(first + 1, withTouches(List.of(start))));
        for (ScriptEvent scriptEvent : schedule.all.subList(first, schedule.all.size() - 1)) {
            Map<List<Long>, double[]> next = new LinkedHashMap<>();
            List<double[]> before = byEvent.get(byEvent.size() - 1);
            for (double[] state : before) {
                List<double[]> after = scriptEvent.commits() && lowering.rows() > 0
                        ? successors.computeIfAbsent(
                                List.of(
                                        lowering.accruals.blocks.length > 0
                                                ? scriptEvent.scriptDate()
                                                : lowering.key(scriptEvent.scriptDate()),
                                        rounded(state)),
                                absent -> after(scriptEvent, state))
                        : List.of(state);
                after.forEach(reached -> next.putIfAbsent(rounded(reached), reached));
            }
            byEvent.add(next.isEmpty() ? before : withTouches(next.values()));
        }
        return byEvent;
    }

    /** These states, and all that touches lead to from them. */
    private List<double[]> withTouches(Collection<double[]> states) {
        List<double[]> all = new ArrayList<>(states);
        Set<List<Long>> seen = all.stream().map(FewStates::rounded).collect(Collectors.toCollection(HashSet::new));
        for (int i = 0; i < all.size(); i++) {
            if (all.size() > MOST_STATES) {
                throw refusal("takes more than " + MOST_STATES + " values");
            }
            for (Touch touch : thresholds.touches()) {
                double[] after = thresholds.after(new Touch(touch.side(), touch.asset(), touch.beyond()), all.get(i));
                if (seen.add(rounded(after))) {
                    all.add(after);
                }
            }
        }
        return List.copyOf(all);
    }

    private static List<Long> rounded(double[] state) {
        return Arrays.stream(state).mapToObj(value -> Math.round(value * 1e8)).toList();
    }

    private List<double[]> after(ScriptEvent scriptEvent, double[] state) {
        List<double[]> found = new ArrayList<>();
        List<Boolean> decisions = new ArrayList<>();
        for (int branch = 0; branch == 0 || !decisions.isEmpty(); branch++) {
            if (branch == MOST_BRANCHES) {
                throw refusal("depends on too many comparisons");
            }
            Decided bends = new Decided(new Graph(), decisions, new HashMap<>());
            List<Node> after = lowering.watches.cleared(
                    bends.graph(),
                    lowering.date(
                                    bends,
                                    scriptEvent.scriptDate(),
                                    EventSchedule.spots(bends.graph(), model),
                                    Lowering.constants(bends.graph(), state),
                                    lowering.accruals.expected(bends.graph(), scriptEvent.scriptDate(), model.rates()),
                                    false,
                                    Graph.LARGEST)
                            .state());
            if (!after.stream().allMatch(Node::isConstant)) {
                throw refusal("moves with the spots");
            }
            if (lowering.aliveRow < 0 || after.get(lowering.aliveRow).is(1)) {
                found.add(thresholds.standing(Lowering.numbers(after)));
            }
            decisions
                    .subList(decisions.lastIndexOf(false) + 1, decisions.size())
                    .clear();
            if (!decisions.isEmpty()) {
                decisions.set(decisions.size() - 1, true);
            }
        }
        return found;
    }

    private static Refusal refusal(String why) {
        return new Refusal(
                "product", "pde needs a script's state to take few values, and this one " + why + ": use bdnn or lsmc");
    }

    /** Gives the comparisons of the spots the listed results in turn, and false once the list runs out. */
    private record Decided(Graph graph, List<Boolean> decisions, Map<Node, Integer> met) implements Bends {
        @Override
        public Node atLeast(String site, Node x, Node y) {
            Node comparison = graph.atLeast(x, y);
            if (comparison.isConstant()) {
                return comparison;
            }
            int next = met.size();
            int position = met.computeIfAbsent(comparison, absent -> next);
            if (position == decisions.size()) {
                decisions.add(false);
            }
            return graph.constant(decisions.get(position) ? 1 : 0);
        }
    }
}
