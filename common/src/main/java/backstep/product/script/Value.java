package backstep.product.script;

import backstep.math.graph.Node;
import backstep.product.script.syntax.Place;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What a formula gives: a number, or a list of them. */
record Value(List<Node> items, Shape shape) {
    /** A list of one may be used as a number. */
    enum Shape {
        NUMBER,
        /** A list cell with one value, which stands for any length. */
        ANY_LENGTH,
        LIST
    }

    static Value number(Node node) {
        return new Value(List.of(node), Shape.NUMBER);
    }

    static Value list(List<Node> items) {
        return new Value(items, Shape.LIST);
    }

    int size() {
        return items.size();
    }

    Node at(int position) {
        return items.get(items.size() == 1 ? 0 : position);
    }

    Node single(Place place, String what) {
        if (items.size() != 1) {
            throw place.fault(what + " must be one number, but is a list of " + items.size()
                    + ": take an element, or its min, max, sum or mean");
        }
        return items.get(0);
    }

    /** Applies a function element by element. */
    static Value zip(Place place, List<Value> values, Function<List<Node>, Node> function) {
        int size = values.stream().mapToInt(Value::size).max().orElseThrow();
        for (Value value : values) {
            if (value.shape == Shape.LIST && value.size() != size) {
                throw place.fault("a list of " + value.size() + " meets a list of " + size);
            }
        }
        return new Value(
                IntStream.range(0, size)
                        .mapToObj(i -> function.apply(
                                values.stream().map(value -> value.at(i)).toList()))
                        .toList(),
                Collections.max(values.stream().map(Value::shape).toList()));
    }
}
