package backstep.product.script.syntax;

import backstep.math.graph.Graph;
import backstep.support.Limits;
import backstep.support.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Reads formulas. From the loosest, the operators are: or; and; not; comparisons; + and -; * and /; a sign; ^. */
final class ExpressionParser {
    static final Set<String> KEYWORDS =
            Set.of("on", "if", "else", "let", "pay", "stop", "holder", "issuer", "may", "for", "and", "or", "not");

    private final Tokens tokens;
    private int depth;

    ExpressionParser(Tokens tokens) {
        this.tokens = tokens;
    }

    /** Reads something that lies within something else. */
    <T> T nested(Supplier<T> inner) {
        if (++depth > Limits.NESTING) {
            throw tokens.peek().place().fault("this is nested deeper than the limit of " + Limits.NESTING);
        }
        T read = inner.get();
        depth--;
        return read;
    }

    Expression expression() {
        return chain(() -> chain(this::negation, List.of(Operation.AND)), List.of(Operation.OR));
    }

    private Expression chain(Supplier<Expression> operand, List<Operation> operators) {
        Expression left = operand.get();
        for (Optional<Operation> found = among(operators); found.isPresent(); found = among(operators)) {
            left = new Expression.Call(tokens.next().place(), found.get(), List.of(left, operand.get()));
        }
        return left;
    }

    private Optional<Operation> among(List<Operation> operators) {
        return operators.stream().filter(operator -> tokens.isAt(operator.text)).findFirst();
    }

    private Expression negation() {
        if (tokens.isAt("not")) {
            return new Expression.Call(tokens.next().place(), Operation.NOT, List.of(nested(this::negation)));
        }
        Expression left = sum();
        Optional<Operation> comparison = among(Operation.COMPARISONS);
        if (comparison.isEmpty()) {
            return left;
        }
        Expression compared = new Expression.Call(tokens.next().place(), comparison.get(), List.of(left, sum()));
        if (among(Operation.COMPARISONS).isPresent()) {
            throw tokens.peek().place().fault("comparisons do not chain: write a < b and b < c");
        }
        return compared;
    }

    private Expression sum() {
        return chain(
                () -> chain(this::signed, List.of(Operation.TIMES, Operation.OVER)),
                List.of(Operation.PLUS, Operation.MINUS));
    }

    private Expression signed() {
        if (tokens.isAt("-")) {
            return new Expression.Call(tokens.next().place(), Operation.NEGATE, List.of(nested(this::signed)));
        }
        if (tokens.take("+")) {
            return nested(this::signed);
        }
        Expression base = primary();
        if (tokens.isAt("[")) {
            base = new Expression.Call(
                    tokens.next().place(), Operation.ELEMENT, List.of(base, nested(this::expression)));
            tokens.expect("]");
        }
        return tokens.isAt("^")
                ? new Expression.Call(tokens.next().place(), Operation.POWER, List.of(base, nested(this::signed)))
                : base;
    }

    private Expression primary() {
        if (tokens.peek().type() == Tokens.Type.NUMBER) {
            return new Expression.Literal(tokens.peek().place(), number());
        }
        if (tokens.take("(")) {
            Expression inner = nested(this::expression);
            tokens.expect(")");
            return inner;
        }
        Tokens.Token name = name("a number or a name");
        return tokens.isAt("(") ? call(name) : new Expression.Name(name.place(), name.text());
    }

    double number() {
        if (tokens.peek().type() != Tokens.Type.NUMBER) {
            throw tokens.unexpected("a number", List.of());
        }
        Tokens.Token token = tokens.next();
        double value = Double.parseDouble(token.text());
        if (value > Graph.LARGEST) {
            throw token.place().fault(token.describe() + " is past the limit of 1e30");
        }
        return value;
    }

    Tokens.Token name(String wanted) {
        if (tokens.peek().type() != Tokens.Type.NAME
                || KEYWORDS.contains(tokens.peek().text())) {
            throw tokens.unexpected(wanted, List.of());
        }
        return tokens.next();
    }

    private Expression call(Tokens.Token name) {
        List<String> known =
                Operation.FUNCTIONS.stream().map(function -> function.text).toList();
        if (!known.contains(name.text())) {
            throw name.place()
                    .fault(name.describe() + " is not one of the functions " + String.join(", ", known)
                            + Spelling.hint(name.text(), known));
        }
        Operation function = Operation.FUNCTIONS.get(known.indexOf(name.text()));
        tokens.expect("(");
        List<Expression> arguments = new ArrayList<>();
        do {
            arguments.add(nested(this::expression));
        } while (tokens.take(","));
        tokens.expect(")");
        int wanted = function == Operation.RANK ? 2 : 1;
        if (function != Operation.MIN && function != Operation.MAX && arguments.size() != wanted) {
            throw name.place()
                    .fault(name.text() + " takes " + (wanted == 1 ? "one value" : "a list and a position") + ", not "
                            + arguments.size());
        }
        return new Expression.Call(name.place(), function, List.copyOf(arguments));
    }
}
