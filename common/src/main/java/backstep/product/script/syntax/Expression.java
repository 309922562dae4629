package backstep.product.script.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A formula of a script. */
public sealed interface Expression {
    Place place();

    default List<Expression> parts() {
        return List.of();
    }

    /** This and everything within it. */
    default Stream<Expression> all() {
        List<Expression> found = new ArrayList<>(List.of(this));
        for (int i = 0; i < found.size(); i++) {
            found.addAll(found.get(i).parts());
        }
        return found.stream();
    }

    default boolean isName(String name) {
        return this instanceof Name named && named.name().equals(name);
    }

    /** A number as written. */
    record Literal(Place place, double value) implements Expression {}

    /** A column, a state, a {@code let}, or a name that the language gives. */
    record Name(Place place, String name) implements Expression {}

    /** An operator or a function, with its operands. */
    record Call(Place place, Operation operation, List<Expression> parts) implements Expression {
        /** What a function that {@linkplain Operation#takesName takes a name} is about. */
        public String named() {
            return ((Name) parts.get(0)).name();
        }
    }
}
