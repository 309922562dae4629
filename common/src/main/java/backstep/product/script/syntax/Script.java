package backstep.product.script.syntax;

import backstep.math.graph.Grain;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A product's term sheet as a script, with every name in it known.
 *
 * @param blocks in the order of the file
 */
public record Script(String text, List<Column> columns, List<State> states, Expression scale, List<Block> blocks)
        implements Serializable {
    public static final String MATURITY = "maturity";
    public static final String DAILY = "daily";
    public static final String DEFAULT = "default";
    public static final String SPOT = "spot";
    public static final String INITIAL = "initial";
    public static final String PERFORMANCE = "performance";
    public static final String INDEX = "index";
    public static final String TIME = "time";

    /** What a column holds. */
    public enum Type {
        NUMBER,
        LIST,
        DATES
    }

    /** A cell of the trade. One that is optional takes the fallback, or no dates, where it is empty. */
    public record Column(Place place, Type type, String name, boolean optional, double fallback)
            implements Serializable {}

    /** A number or a list that is carried along a path. */
    public record State(Place place, String name, Expression start) implements Serializable {}

    /** What happens on each date of a schedule. */
    public record Block(Place place, String dates, List<Statement> body) implements Serializable {
        public boolean has(Class<? extends Statement> kind) {
            return Statement.all(body).anyMatch(kind::isInstance);
        }

        public Stream<Expression> expressions() {
            return Statement.all(body).flatMap(statement -> statement.value().all());
        }

        public boolean uses(String name) {
            return expressions().anyMatch(expression -> expression.isName(name));
        }
    }

    /** Refuses the first mistake, by its line and column in {@code file}. */
    public static Script parse(String file, String text) {
        Script script = new Parser(new Tokens(file, text)).script(text);
        new Names(script).check();
        return script;
    }

    public boolean uses(String name) {
        return blocks.stream().anyMatch(block -> block.uses(name))
                || states.stream()
                        .flatMap(state -> state.start().all())
                        .anyMatch(expression -> expression.isName(name));
    }

    public boolean has(Class<? extends Statement> kind) {
        return blocks.stream().anyMatch(block -> block.has(kind));
    }

    public boolean runsOn(String dates) {
        return blocks.stream().anyMatch(block -> block.dates().equals(dates));
    }

    public Stream<Expression.Call> calls() {
        return blocks.stream()
                .flatMap(Block::expressions)
                .filter(Expression.Call.class::isInstance)
                .map(Expression.Call.class::cast);
    }

    /** Whether anything is decided by a comparison, so that the value may jump. */
    public boolean compares() {
        return calls().anyMatch(call -> call.operation().isCondition());
    }

    /** Whether a state is only ever added to. */
    public boolean accumulates(String state) {
        return blocks.stream()
                .flatMap(block -> Statement.all(block.body()))
                .filter(statement -> statement instanceof Statement.Assign assign
                        && assign.name().equals(state))
                .allMatch(assign -> isTermOf(state, assign.value()));
    }

    private static boolean isTermOf(String name, Expression sum) {
        return sum.isName(name)
                || (sum instanceof Expression.Call call
                        && (call.operation() == Operation.PLUS || call.operation() == Operation.MINUS)
                        && (isTermOf(name, sum.parts().get(0))
                                || (call.operation() == Operation.PLUS
                                        && sum.parts().get(1).isName(name))));
    }

    /** By state: which values it can take. */
    public Map<String, Grain> grains() {
        return new Grains(this).ofStates();
    }
}
