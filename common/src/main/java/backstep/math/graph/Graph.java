package backstep.math.graph;

import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Builds formulas. Constants are folded in double and equal formulas are shared, so a formula on known numbers comes out as
 * its value. It serves one thread.
 */
public final class Graph {
    /** The largest size of any number, which leaves floats room for a few more operations. */
    public static final double LARGEST = 1e30;

    /** A fixing exactly on a barrier is on it, whatever a division rounds to. */
    private static final double ROUNDING = 1e-12;

    private final Map<Node.Formula, Node> nodes = new HashMap<>();

    private final boolean loose;

    /** For a payoff, in which two ways to the same number round alike. */
    public Graph() {
        this(false);
    }

    /** A {@code loose} graph takes fewer operations, by merging those that only round otherwise, and reports no fault. */
    public Graph(boolean loose) {
        this.loose = loose;
    }

    public int size() {
        return nodes.size();
    }

    public Node constant(double value) {
        return node(Op.CONSTANT, value + 0.0, 0);
    }

    /** The row of an asset's spot, which is the input of the same number. */
    public Node spot(int asset) {
        return shared(new Node.Formula(Op.INPUT, List.of(), asset, 0, ""), Range.SPOT, asset);
    }

    public Node input(int row, Grain grain) {
        return shared(new Node.Formula(Op.INPUT, List.of(), row, 0, ""), Range.any(grain), Node.NO_SPOT);
    }

    public Node affine(double a, Node x, double b) {
        if (x.isConstant() || a == 0) {
            return constant(x.isConstant() ? a * x.a() + b : b);
        }
        if (a == 1 && b == 0) {
            return x;
        }
        // Merging an offset would round x - 1 otherwise than max(x) - 1, and break their tie.
        return x.op() == Op.AFFINE && (loose || (b == 0 && x.b() == 0) || x.isBinary())
                ? affine(a * x.a(), x.operand(0), a * x.b() + b)
                : node(Op.AFFINE, a, b, x);
    }

    public Node times(double factor, Node x) {
        return affine(factor, x, 0);
    }

    public Node not(Node flag) {
        return affine(-1, flag, 1);
    }

    public Node combine(double a, Node x, double b, Node y) {
        if (x.isConstant() || y.isConstant()) {
            return x.isConstant() ? affine(b, y, a * x.a()) : affine(a, x, b * y.a());
        }
        if (isMultiple(x) || isMultiple(y)) {
            return isMultiple(x) ? combine(a * x.a(), x.operand(0), b, y) : combine(a, x, b * y.a(), y.operand(0));
        }
        return x.equals(y) ? times(a + b, x) : node(Op.COMBINE, a, b, x, y);
    }

    private boolean isMultiple(Node x) {
        return loose && x.op() == Op.AFFINE && x.b() == 0;
    }

    public Node add(Node x, Node y) {
        return combine(1, x, 1, y);
    }

    public Node subtract(Node x, Node y) {
        return combine(1, x, -1, y);
    }

    public Node sum(List<Node> terms) {
        return terms.stream().reduce(constant(0), this::add);
    }

    public Node mul(Node x, Node y) {
        if (x.isConstant() || y.isConstant()) {
            return x.isConstant() ? times(x.a(), y) : times(y.a(), x);
        }
        if (x.isBinary() && (x.equals(y) || not(x).equals(y))) {
            return x.equals(y) ? x : constant(0);
        }
        return x.id < y.id ? node(Op.MUL, 0, 0, x, y) : node(Op.MUL, 0, 0, y, x);
    }

    public Node div(Node x, Node y) {
        if (x.isConstant() && y.isConstant()) {
            return constant(x.a() / y.a());
        }
        return y.isConstant() && y.a() != 0 ? times(1 / y.a(), x) : node(Op.DIV, 0, 0, x, y);
    }

    /** The greater for a sign of 1, and the less for -1. */
    public Node extreme(int sign, Node x, Node y) {
        if (x.equals(y)) {
            return x;
        }
        if (x.isConstant() || y.isConstant()) {
            double level = x.isConstant() ? x.a() : y.a();
            return clamp(
                    x.isConstant() ? y : x, sign > 0 ? level : -Float.MAX_VALUE, sign > 0 ? Float.MAX_VALUE : level);
        }
        return node(sign > 0 ? Op.MAX : Op.MIN, 0, 0, x, y);
    }

    public Node extreme(int sign, List<Node> items) {
        return items.stream().reduce((x, y) -> extreme(sign, x, y)).orElseThrow();
    }

    /** The k-th smallest, from 1, by as few passes of a bubble sort as reach it from the nearer end. */
    public Node rank(List<Node> items, int k) {
        int sign = 2 * k > items.size() ? 1 : -1;
        List<Node> rest = new ArrayList<>(items);
        for (int pass = 1; pass < (sign > 0 ? items.size() - k + 1 : k); pass++) {
            Node leader = rest.remove(rest.size() - 1);
            for (int i = 0; i < rest.size(); i++) {
                Node other = rest.set(i, extreme(-sign, leader, rest.get(i)));
                leader = extreme(sign, leader, other);
            }
        }
        return extreme(sign, rest);
    }

    public Node clamp(Node x, double low, double high) {
        return x.isConstant() ? constant(Math.max(low, Math.min(high, x.a()))) : node(Op.CLAMP, low, high, x);
    }

    public Node mix(Node weight, Node x, Node y) {
        if (x.equals(y) || weight.is(1) || weight.is(0)) {
            return weight.is(0) ? y : x;
        }
        return x.is(0) || y.is(0) ? (y.is(0) ? mul(weight, x) : mul(not(weight), y)) : node(Op.MIX, 0, 0, weight, x, y);
    }

    /** A flag's comparison is linear in the flag, so that it stays right where the flag is a chance. */
    public Node atLeast(Node x, Node y) {
        if (x.isConstant() && y.isConstant()) {
            return constant(x.a() >= y.a() - ROUNDING * Math.max(1, Math.abs(y.a())) ? 1 : 0);
        }
        if (x.equals(y)) {
            return constant(1);
        }
        if (x.isBinary() && !x.isConstant() && (y.isConstant() || y.isBinary())) {
            return mix(x, atLeast(constant(1), y), atLeast(constant(0), y));
        }
        return y.isBinary() && x.isConstant()
                ? mix(y, atLeast(x, constant(1)), atLeast(x, constant(0)))
                : node(Op.AT_LEAST, 0, 0, x, y);
    }

    public Node positive(Node x) {
        return x.isConstant() ? constant(x.a() > 0 ? 1 : 0) : node(Op.POSITIVE, 0, 0, x);
    }

    public Node exp(Node x) {
        return x.isConstant() ? constant(StrictMath.exp(x.a())) : node(Op.EXP, 0, 0, x);
    }

    /** Every multiple of a spot shares one logarithm. */
    public Node log(Node x) {
        if (x.op() == Op.AFFINE && x.a() > 0 && x.b() == 0) {
            return affine(1, log(x.operand(0)), StrictMath.log(x.a()));
        }
        return x.isConstant() ? constant(StrictMath.log(x.a())) : node(Op.LOG, 0, 0, x);
    }

    public Node sqrt(Node x) {
        return x.isConstant() ? constant(Math.sqrt(x.a())) : node(Op.SQRT, 0, 0, x);
    }

    public Node distribution(Node x) {
        return distribution(x, 0);
    }

    /** Mixed with so much certainty. */
    public Node distribution(Node x, double floor) {
        return node(Op.DISTRIBUTION, 1 - floor, floor, x);
    }

    public Node hazard(Node x, Node distribution) {
        return node(Op.HAZARD, 0, distribution.b(), x, distribution);
    }

    public Node density(Node x) {
        return times(1 / Math.sqrt(2 * Math.PI), exp(times(-0.5, node(Op.MUL, 0, 0, x, x))));
    }

    /** Takes a weight for each asset. */
    public Node norm(List<Node> weights) {
        return node(Op.NORM, 0, 0, weights.toArray(Node[]::new));
    }

    /**
     * x where it is within a range, and a harmless number elsewhere.
     *
     * @param watched where positive, a value out of range is the given fault
     */
    public Node guard(Node x, double low, double high, Node watched, String fault) {
        if (loose && !fault.isEmpty()) {
            return x.range().low() >= 0 && low > 0 ? x : guard(x, low, high, constant(0), "");
        }
        if (x.isConstant() ? x.a() >= low && x.a() <= high : x.isBinary() && low <= 0) {
            return x;
        }
        if (x.isConstant() && watched.isConstant()) {
            if (watched.a() > 0) {
                throw new Refusal("product", fault);
            }
            return constant(Math.max(low, 0));
        }
        return derived(new Node.Formula(Op.GUARD, List.of(x, watched), low, high, fault), null);
    }

    /** A value that stands in for another node, with the slopes that it has in some nodes. */
    public Node sloped(Node value, Node original, List<Node> in, List<Node> slopes) {
        List<Node> operands = new ArrayList<>(List.of(value));
        for (int i = 0; i < in.size(); i++) {
            operands.addAll(List.of(in.get(i), slopes.get(i)));
        }
        return derived(new Node.Formula(Op.SLOPED, operands, 0, 0, ""), original.range());
    }

    private Node node(Op op, double a, double b, Node... operands) {
        return derived(new Node.Formula(op, List.of(operands), a, b, ""), null);
    }

    private Node derived(Node.Formula formula, @Nullable Range range) {
        Node known = nodes.get(formula);
        if (known != null) {
            return known;
        }
        int source = Node.NO_SPOT;
        for (Node operand : formula.op() == Op.GUARD ? formula.operands().subList(0, 1) : formula.operands()) {
            if (operand.source() != Node.NO_SPOT && operand.source() != source) {
                source = source == Node.NO_SPOT ? operand.source() : Node.SEVERAL_SPOTS;
            }
        }
        return shared(
                formula,
                range == null ? Range.of(formula.op(), formula.operands(), formula.a(), formula.b()) : range,
                source);
    }

    private Node shared(Node.Formula formula, Range range, int source) {
        if (nodes.size() > Limits.OPERATIONS_A_DATE) {
            throw new Refusal(
                    "product",
                    "the script takes more than the limit of " + Words.count(Limits.OPERATIONS_A_DATE)
                            + " operations on one date");
        }
        int id = nodes.size();
        return nodes.computeIfAbsent(formula, absent -> new Node(id, formula, range, source));
    }
}
