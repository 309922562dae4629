package backstep.product.script.syntax;

import backstep.product.Right;
import java.util.List;
import java.util.stream.Stream;

/** A line of a block. */
public sealed interface Statement {
    Place place();

    /** The statement's own formula. */
    Expression value();

    /** The statements, each followed by those within it. */
    static Stream<Statement> all(List<Statement> body) {
        return body.stream()
                .flatMap(statement -> statement instanceof If branch
                        ? Stream.concat(
                                Stream.of(statement), Stream.concat(all(branch.then()), all(branch.otherwise())))
                        : Stream.of(statement));
    }

    /** Names a value for the rest of its block. */
    record Let(Place place, String name, Expression value) implements Statement {}

    /** Gives a state a new value. */
    record Assign(Place place, String name, Expression value) implements Statement {}

    /** Its value is the condition. */
    record If(Place place, Expression value, List<Statement> then, List<Statement> otherwise) implements Statement {}

    /** Cash to the holder. */
    record Pay(Place place, Expression value) implements Statement {}

    /** Ends the trade, for nothing more. */
    record Stop(Place place) implements Statement {
        @Override
        public Expression value() {
            return new Expression.Literal(place, 0);
        }
    }

    /** One side may end the trade, and the holder then takes the value. */
    record MayStop(Place place, Right right, Expression value) implements Statement {}
}
