package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Bends;
import java.util.Deque;

/** Today's comparisons, which a bump must not change. It notes each one's result, or else gives the noted ones back in turn. */
record Settled(Graph graph, Deque<Node> results, boolean replays) implements Bends {
    @Override
    public Node atLeast(String site, Node x, Node y) {
        if (replays) {
            return results.isEmpty() ? graph.atLeast(x, y) : results.pop();
        }
        results.add(graph.atLeast(x, y));
        return results.getLast();
    }
}
