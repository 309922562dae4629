package backstep.product.script;

import backstep.math.graph.Grain;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.product.script.syntax.Expression;
import backstep.product.script.syntax.Operation;
import backstep.product.script.syntax.Place;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Turns formulas into nodes. Whatever could give a NaN or overflow is guarded.
 *
 * @param reached positive on the paths that get to the formula, and so answer for its faults
 */
record Formulas(Scope scope, Node reached) {
    /** Past this a whole power goes by its logarithm. */
    private static final int MOST_FACTORS = 1024;

    private static final double LARGEST_EXPONENT = 69;

    /** Two numbers that move with the spots are equal if they are this close, in proportion. */
    private static final double EQUAL = 1e-6;

    Value of(Expression expression) {
        if (expression instanceof Expression.Literal literal) {
            return Value.number(graph().constant(literal.value()));
        }
        if (expression instanceof Expression.Name named) {
            return scope.get(named.name());
        }
        Expression.Call call = (Expression.Call) expression;
        if (call.operation().takesName()) {
            return scope.about(call.operation(), call.named());
        }
        List<Value> operands = new ArrayList<>();
        for (Expression part : call.parts()) {
            operands.add((operands.isEmpty() ? this : after(call.operation(), operands.get(0))).of(part));
        }
        return switch (call.operation()) {
            case ELEMENT -> element(call, operands.get(0), operands.get(1).single(call.place(), "a position"));
            case RANK -> rank(call, operands.get(0), operands.get(1).single(call.place(), "the rank"));
            case SUM, MEAN ->
                Value.number(graph().times(
                                weight(call, operands.get(0)),
                                graph().sum(operands.get(0).items())));
            default -> {
                if (operands.size() == 1 && (call.operation() == Operation.MIN || call.operation() == Operation.MAX)) {
                    yield Value.number(
                            apply(call, site(call.place()), operands.get(0).items()));
                }
                String site = operands.stream().allMatch(value -> value.size() == 1) ? site(call.place()) : "";
                yield Value.zip(call.place(), operands, nodes -> apply(call, site, nodes));
            }
        };
    }

    /** 1 where a number is not 0. */
    Node truth(Node x) {
        return x.isBinary() ? x : graph().not(equal(x, graph().constant(0)));
    }

    Node finite(Node x, Place place) {
        return graph().guard(x, -Graph.LARGEST, Graph.LARGEST, reached, place.describe("the result overflows"));
    }

    static String site(Place place) {
        return place.line() + ":" + place.column();
    }

    private Graph graph() {
        return scope.graph;
    }

    /** The right of an and or an or counts only where its left leaves the answer open. */
    private Formulas after(Operation operation, Value left) {
        if ((operation != Operation.AND && operation != Operation.OR) || left.size() > 1) {
            return this;
        }
        Node truth = truth(left.at(0));
        return new Formulas(scope, graph().mul(reached, operation == Operation.AND ? truth : graph().not(truth)));
    }

    private Node apply(Expression.Call call, String site, List<Node> operands) {
        Graph g = graph();
        Node x = operands.get(0);
        Node y = operands.get(operands.size() - 1);
        Place place = call.place();
        return switch (call.operation()) {
            case AND -> g.mul(truth(x), truth(y));
            case OR -> g.not(g.mul(g.not(truth(x)), g.not(truth(y))));
            case NOT -> g.not(truth(x));
            case AT_LEAST -> scope.bends.atLeast(site, x, y);
            case AT_MOST -> scope.bends.atLeast(site, y, x);
            case GREATER -> g.not(scope.bends.atLeast(site, y, x));
            case LESS -> g.not(scope.bends.atLeast(site, x, y));
            case EQUAL -> equal(x, y);
            case UNEQUAL -> g.not(equal(x, y));
            case PLUS -> g.add(x, y);
            case MINUS -> g.subtract(x, y);
            case NEGATE -> g.times(-1, x);
            case TIMES -> product(x, y, place);
            case OVER -> quotient(x, y, place);
            case POWER -> power(x, y, place);
            case MIN, MAX -> extreme(site, call.operation() == Operation.MAX ? 1 : -1, operands);
            case ABS -> g.combine(2, extreme(site, 1, List.of(x, g.constant(0))), -1, x);
            case EXP -> exp(x, place);
            case LOG ->
                g.log(g.guard(
                        x,
                        Float.MIN_NORMAL,
                        Float.MAX_VALUE,
                        reached,
                        place.describe("the logarithm is of a number that is not above zero")));
            case SQRT ->
                g.sqrt(g.guard(
                        x, 0, Float.MAX_VALUE, reached, place.describe("the square root is of a negative number")));
            case ELEMENT, RANK, SUM, MEAN, COUNT, ELAPSED, PERIOD, GIVEN, PERCENT ->
                throw new IllegalStateException(call.operation() + " takes a whole list");
        };
    }

    private Node equal(Node x, Node y) {
        Graph g = graph();
        if (x.range().grain().or(y.range().grain()) != Grain.SMOOTH) {
            return g.mul(g.atLeast(x, y), g.atLeast(y, x));
        }
        return g.not(g.positive(g.combine(1, size(g.subtract(x, y)), -EQUAL, size(y))));
    }

    private Node size(Node x) {
        return graph().extreme(1, x, graph().times(-1, x));
    }

    /** Flags are joined by products, which stay right where they are chances. */
    private Node extreme(String site, int sign, List<Node> items) {
        Graph g = graph();
        if (!items.stream().allMatch(Node::isBinary)) {
            return scope.bends.extreme(site, sign, items);
        }
        return sign < 0
                ? items.stream().reduce(g.constant(1), g::mul)
                : g.not(items.stream().map(g::not).reduce(g.constant(1), g::mul));
    }

    private Node product(Node x, Node y, Place place) {
        Node product = graph().mul(x, y);
        return Stream.of(x, y).anyMatch(side -> side.isBinary() || (side.isConstant() && Math.abs(side.a()) < 1e6))
                ? product
                : finite(product, place);
    }

    private Node quotient(Node x, Node y, Place place) {
        Node quotient = graph().div(x, y);
        return y.isConstant() && Math.abs(y.a()) > 1e-6
                ? quotient
                : graph().guard(
                                quotient,
                                -Graph.LARGEST,
                                Graph.LARGEST,
                                reached,
                                place.describe("the division is by zero, or overflows"));
    }

    private Node exp(Node x, Place place) {
        return graph().exp(graph().guard(
                        x, -Float.MAX_VALUE, LARGEST_EXPONENT, reached, place.describe("the result overflows")));
    }

    private Node power(Node base, Node exponent, Place place) {
        Graph g = graph();
        if (exponent.isConstant()
                && exponent.a() == Math.rint(exponent.a())
                && Math.abs(exponent.a()) <= MOST_FACTORS) {
            Node power = g.constant(1);
            int factors = (int) Math.abs(exponent.a());
            for (int bit = Integer.highestOneBit(factors); bit > 0; bit >>= 1) {
                power = g.mul(g.mul(power, power), (factors & bit) == 0 ? g.constant(1) : base);
            }
            return exponent.a() < 0 ? quotient(g.constant(1), finite(power, place), place) : finite(power, place);
        }
        Node checked = g.guard(
                base,
                0,
                Float.MAX_VALUE,
                reached,
                place.describe("a negative number is raised to a power that is not a fixed whole number"));
        Node zero = g.not(g.positive(checked));
        Node divides = g.mul(reached, zero);
        Node vanishes = g.positive(g.guard(
                g.mul(zero, exponent),
                0,
                Float.MAX_VALUE,
                divides,
                place.describe("zero is raised to a negative power")));
        return g.mul(g.not(vanishes), exp(g.mul(exponent, g.log(g.add(checked, zero))), place));
    }

    /** One value in a list cell stands for a value for each asset, unless the script reads it by position. */
    private double weight(Expression.Call call, Value list) {
        if (call.operation() == Operation.MEAN) {
            return 1.0 / list.size();
        }
        if (list.shape() != Value.Shape.ANY_LENGTH || !(call.parts().get(0) instanceof Expression.Name named)) {
            return 1;
        }
        if (scope.terms
                .script()
                .calls()
                .anyMatch(other -> other.operation() == Operation.ELEMENT
                        && other.parts().get(0).isName(named.name())
                        && !(other.parts().get(1) instanceof Expression.Literal))) {
            throw call.place()
                    .fault(Words.quote(named.name())
                            + " has one value for any length, so it has no sum: give every value");
        }
        return scope.terms.underlyings().size();
    }

    private Value element(Expression.Call call, Value list, Node position) {
        if (list.shape() == Value.Shape.NUMBER) {
            throw call.place().fault("this is a number, and only a list has elements");
        }
        if (list.shape() == Value.Shape.ANY_LENGTH) {
            return Value.number(list.at(0));
        }
        String what = call.parts().get(0) instanceof Expression.Name named ? Words.quote(named.name()) : "the list";
        return Value.number(pick(call.place(), what, list.size(), position, list::at));
    }

    private Value rank(Expression.Call call, Value list, Node k) {
        return Value.number(
                list.shape() == Value.Shape.ANY_LENGTH
                        ? list.at(0)
                        : pick(call.place(), "the list", list.size(), k, i -> scope.bends.rank(list.items(), i + 1)));
    }

    /** The item at a position from 1, which may differ by path. */
    private Node pick(Place place, String what, int size, Node position, IntFunction<Node> items) {
        Graph g = graph();
        Node picked = g.constant(0);
        Node found = g.constant(0);
        int first = position.isConstant() ? (int) Math.max(0, Math.min(size - 1, Math.rint(position.a()) - 1)) : 0;
        for (int i = first; i < (position.isConstant() ? first + 1 : size); i++) {
            Node here = equal(position, g.constant(i + 1));
            picked = g.add(picked, g.mul(here, items.apply(i)));
            found = g.add(found, here);
        }
        String fault = what + " has " + size + (size == 1 ? " value" : " values") + ", and none at "
                + (position.isConstant() ? "position " + Words.number(position.a()) : "this position");
        return g.add(picked, g.guard(g.affine(1, found, -1), 0, 0, reached, place.describe(fault)));
    }
}
