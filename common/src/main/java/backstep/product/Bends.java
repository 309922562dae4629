package backstep.product;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import java.util.List;

/**
 * The operations at which a payoff jumps or bends. They are exact for a price, and are softened in a {@link Sketch}. A site
 * names the place in the terms, and is empty for one of many alike.
 */
public interface Bends {
    Graph graph();

    default Node atLeast(String site, Node x, Node y) {
        return graph().atLeast(x, y);
    }

    /** The greatest for a sign of 1, and the least for -1. */
    default Node extreme(String site, int sign, List<Node> items) {
        return graph().extreme(sign, items);
    }

    default Node rank(List<Node> items, int k) {
        return graph().rank(items, k);
    }

    /** Notes an amount that is paid, or that a right would pay. */
    default void amount(String site, Node amount) {}
}
