package backstep.product.script;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.Right;

/**
 * A date's statements up to a right to stop, or to the date's end. Amounts are money as it is paid.
 *
 * @param carryOn 1 where no {@code stop} was met
 * @param offered 1 where the right is reached
 */
record Stage(Node cash, Node carryOn, Right right, Node stopValue, Node offered, String site) {
    boolean isIdle() {
        return cash.is(0) && carryOn.is(1) && right == Right.NONE;
    }

    /** The value before this stage, given that after it and the value of the right's better side. The cash counts so many times. */
    Node before(Graph graph, double weight, Node after, Node chosen) {
        return graph.combine(weight, cash, 1, graph.mul(carryOn, graph.mix(offered, chosen, after)));
    }
}
