package backstep.engine.approximation;

import static java.util.Objects.requireNonNull;

import backstep.math.graph.Derivatives;
import backstep.math.graph.Node;
import backstep.product.Sketch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which of the things that a contract's sketch meets become features. They are chosen today, and serve at every time.
 *
 * @param nearestJumps the positions among the bends of those jumps that come before the last date
 * @param sloped the amounts that move with the spots otherwise than by the chosen jumps
 */
record Sites(
        List<String> bends,
        List<Integer> nearestJumps,
        List<String> amounts,
        List<String> sloped,
        List<String> crowds) {
    private static final int MOST_BENDS = 5;
    private static final int MOST_AMOUNTS = 4;
    private static final int MOST_CROWDS = 2;

    /** Jumps come before kinks, and later ones before earlier, since they last longer. */
    static Sites of(SoftSketch today, Node value) {
        Set<Node> needed = Set.copyOf(Node.reach(List.of(value), Node::operands));
        List<String> bends = latestFirst(today.bends, SoftSketch.Bend::soft).stream()
                .filter(site ->
                        needed.contains(requireNonNull(today.bends.get(site)).soft()))
                .sorted(Comparator.comparing(
                        site -> !requireNonNull(today.bends.get(site)).jumps()))
                .limit(MOST_BENDS)
                .toList();
        List<String> amounts = latestFirst(today.amounts, node -> node).stream()
                .limit(MOST_AMOUNTS)
                .toList();
        Set<Node> jumps = jumps(today, bends);
        return new Sites(
                bends,
                IntStream.range(0, bends.size())
                        .filter(i ->
                                requireNonNull(today.bends.get(bends.get(i))).jumps()
                                        && !bends.get(i).startsWith(Sketch.LAST))
                        .boxed()
                        .toList(),
                amounts,
                amounts.stream()
                        .filter(site -> !new Derivatives(today.graph(), requireNonNull(today.amounts.get(site)), jumps)
                                .isFlat())
                        .toList(),
                latestFirst(today.crowds, node -> node).stream()
                        .filter(site -> needed.contains(today.crowds.get(site)))
                        .limit(MOST_CROWDS)
                        .toList());
    }

    /** The nodes of the jumps among some bends. Each has an instrument that takes care of its slope. */
    static Set<Node> jumps(SoftSketch sketch, List<String> bends) {
        return bends.stream()
                .flatMap(site -> Stream.ofNullable(sketch.bends.get(site)))
                .filter(SoftSketch.Bend::jumps)
                .map(SoftSketch.Bend::soft)
                .collect(Collectors.toSet());
    }

    private static <T> List<String> latestFirst(Map<String, T> noted, Function<T, Node> node) {
        Map<Node, String> sites = new LinkedHashMap<>();
        noted.forEach((site, value) -> sites.putIfAbsent(node.apply(value), site));
        sites.keySet().removeIf(found -> found.source() == Node.NO_SPOT);
        List<String> ordered = new ArrayList<>(sites.values());
        Collections.reverse(ordered);
        return ordered;
    }
}
