package backstep.engine.approximation;

import static java.util.Objects.requireNonNull;

import backstep.math.graph.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Which of the things that a contract's sketch meets become features. They are chosen today, and serve at every time. */
record Sites(List<String> bends, List<String> amounts, List<String> crowds) {
    private static final int MOST_BENDS = 5;
    private static final int MOST_AMOUNTS = 4;
    private static final int MOST_CROWDS = 2;

    /** Jumps come before kinks, and later ones before earlier, since they last longer. */
    static Sites of(SoftSketch today) {
        List<String> bends = new ArrayList<>(distinct(today.bends, SoftSketch.Bend::soft));
        Collections.reverse(bends);
        bends.sort(Comparator.comparing(
                site -> !requireNonNull(today.bends.get(site)).jumps()));
        List<String> amounts = new ArrayList<>(distinct(today.amounts, node -> node));
        Collections.reverse(amounts);
        return new Sites(
                bends.stream().limit(MOST_BENDS).toList(),
                amounts.stream().limit(MOST_AMOUNTS).toList(),
                distinct(today.crowds, node -> node).stream().limit(MOST_CROWDS).toList());
    }

    private static <T> List<String> distinct(Map<String, T> noted, Function<T, Node> node) {
        Map<Node, String> sites = new LinkedHashMap<>();
        noted.forEach((site, value) -> sites.putIfAbsent(node.apply(value), site));
        sites.keySet().removeIf(found -> found.source() == Node.NO_SPOT);
        return List.copyOf(sites.values());
    }
}
