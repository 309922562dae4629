package backstep.math.graph;

import java.util.List;

/** What is known of a node before it runs: its grain, and bounds on its values. */
public record Range(Grain grain, double low, double high) {
    public static final Range FLAG = new Range(Grain.BINARY, 0, 1);
    public static final Range SPOT = new Range(Grain.SMOOTH, 0, Double.POSITIVE_INFINITY);

    public static Range any(Grain grain) {
        return grain == Grain.BINARY ? FLAG : new Range(grain, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    static Range of(Op op, List<Node> operands, double a, double b) {
        if (op == Op.CONSTANT) {
            return new Range(Grain.of(a), a, a);
        }
        Range x = operands.get(0).range();
        Range y = operands.get(Math.min(1, operands.size() - 1)).range();
        Grain both = x.grain.or(y.grain);
        Grain number = both.or(Grain.DISCRETE);
        return switch (op) {
            case AT_LEAST, POSITIVE -> FLAG;
            case AFFINE ->
                x.grain == Grain.BINARY && a == -1 && b == 1 ? FLAG : sum(number, x.times(a), new Range(number, b, b));
            case COMBINE -> sum(number, x.times(a), y.times(b));
            case MUL -> x.times(y.low).hull(x.times(y.high), both);
            case DIV -> x.low >= 0 && y.low >= 0 ? new Range(number, 0, Double.POSITIVE_INFINITY) : any(number);
            case MIN -> new Range(both, Math.min(x.low, y.low), Math.min(x.high, y.high));
            case MAX -> new Range(both, Math.max(x.low, y.low), Math.max(x.high, y.high));
            case CLAMP -> new Range(number, Math.min(Math.max(x.low, a), b), Math.min(Math.max(x.high, a), b));
            case MIX ->
                y.hull(operands.get(2).range(), y.grain.or(operands.get(2).range().grain));
            case EXP, SQRT, DISTRIBUTION, HAZARD, NORM -> new Range(number, 0, Double.POSITIVE_INFINITY);
            case GUARD -> new Range(x.grain, Math.min(Math.max(x.low, a), 0), Math.max(x.high, Math.max(a, 0)));
            case LOG, SLOPED, CONSTANT, INPUT -> any(number);
        };
    }

    private Range times(double factor) {
        double first = factor == 0 || low == 0 ? 0 : factor * low;
        double second = factor == 0 || high == 0 ? 0 : factor * high;
        return new Range(grain, Math.min(first, second), Math.max(first, second));
    }

    private Range hull(Range other, Grain joint) {
        return new Range(joint, Math.min(low, other.low), Math.max(high, other.high));
    }

    private static Range sum(Grain grain, Range x, Range y) {
        return new Range(grain, x.low + y.low, x.high + y.high);
    }
}
