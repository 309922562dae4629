package backstep.math.graph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One value of a {@link Graph}. Equal formulas are one node, so nodes are compared by identity. */
public final class Node {
    /** The {@link #source} of a node that depends on no spot, and of one that depends on several. */
    public static final int NO_SPOT = -1;

    public static final int SEVERAL_SPOTS = -2;

    /** Above those of its operands. */
    final int id;

    private final Formula formula;
    private final Range range;
    private final int source;

    /** {@code fault} is what a guard reports. */
    record Formula(Op op, List<Node> operands, double a, double b, String fault) {}

    Node(int id, Formula formula, Range range, int source) {
        this.id = id;
        this.formula = formula;
        this.range = range;
        this.source = source;
    }

    public Op op() {
        return formula.op();
    }

    public List<Node> operands() {
        return formula.operands();
    }

    public Node operand(int index) {
        return formula.operands().get(index);
    }

    public double a() {
        return formula.a();
    }

    public double b() {
        return formula.b();
    }

    String fault() {
        return formula.fault();
    }

    public Range range() {
        return range;
    }

    /** The one asset whose spot it depends on, or else {@link #NO_SPOT} or {@link #SEVERAL_SPOTS}. */
    public int source() {
        return source;
    }

    public boolean isConstant() {
        return op() == Op.CONSTANT;
    }

    public boolean is(double constant) {
        return isConstant() && a() == constant;
    }

    public boolean isBinary() {
        return range.grain() == Grain.BINARY;
    }

    /** These nodes and all that they depend on, operands first. The function says which operands count. */
    public static List<Node> reach(Collection<Node> roots, Function<Node, List<Node>> operands) {
        Set<Node> seen = new HashSet<>(roots);
        List<Node> found = new ArrayList<>(seen);
        for (int i = 0; i < found.size(); i++) {
            for (Node operand : operands.apply(found.get(i))) {
                if (seen.add(operand)) {
                    found.add(operand);
                }
            }
        }
        found.sort(Comparator.comparingInt(node -> node.id));
        return found;
    }

    @Override
    public int hashCode() {
        return id;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other == this;
    }
}
