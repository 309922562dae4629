package backstep.product.script.syntax;

import backstep.math.graph.Grain;
import backstep.product.Right;
import backstep.support.Spelling;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A product's term sheet as a script, with every name in it known. It travels and is compared as its text, since
 * a long formula is too deep a tree for Java's own recursions.
 *
 * @param blocks in the order of the file
 */
public record Script(
        String text,
        List<Column> columns,
        List<Requirement> requirements,
        List<State> states,
        Expression scale,
        List<Block> blocks)
        implements Serializable {
    public static final String MATURITY = "maturity";
    public static final String DAILY = "daily";
    public static final String DEFAULT = "default";
    public static final String SPOT = "spot";
    public static final String INITIAL = "initial";
    public static final String PERFORMANCE = "performance";
    public static final String LOW = "low";
    public static final String HIGH = "high";
    public static final String INDEX = "index";
    public static final String TIME = "time";
    public static final String START = "start_date";
    public static final String FLOATING = "floating";
    public static final String ACCRUAL = "accrual";
    public static final String DAY_COUNT = "day_count";

    /** What a column holds. */
    public enum Type {
        NUMBER,
        LIST,
        DATES
    }

    /**
     * A cell of the trade. One that is optional takes the fallback, or no dates, where it is empty.
     *
     * @param whole what a percentage in the cell is a share of, where that is not 1
     */
    public record Column(
            Place place,
            Type type,
            String name,
            boolean optional,
            double fallback,
            @Nullable Expression whole) {}

    /**
     * A condition on the columns, with the reason for it.
     *
     * @param fails whether a trade that does not meet it fails. If not, it gets a remark, and the condition may read today's spots.
     */
    public record Requirement(Expression condition, String reason, boolean fails) {}

    /** A number or a list that is carried along a path. */
    public record State(Place place, String name, Expression start) {}

    /** What happens on each date of a schedule. */
    public record Block(Place place, String dates, List<Statement> body) {
        public boolean has(Class<? extends Statement> kind) {
            return Statement.all(body).anyMatch(kind::isInstance);
        }

        public boolean offers(Right right) {
            return Statement.all(body)
                    .anyMatch(line -> line instanceof Statement.MayStop offer && offer.right() == right);
        }

        public Stream<Expression> expressions() {
            return Statement.all(body).flatMap(statement -> statement.value().all());
        }

        public boolean uses(String name) {
            return expressions().anyMatch(expression -> expression.isName(name));
        }

        /** The schedule whose dates a subscript numbers: it is the index, a name for that, or a schedule's count. */
        Optional<String> numbered(Expression subscript) {
            if (subscript instanceof Expression.Call call && call.operation() == Operation.COUNT) {
                return Optional.of(call.named());
            }
            List<Statement> lets = Statement.all(body)
                    .filter(line -> line instanceof Statement.Let let && subscript.isName(let.name()))
                    .toList();
            boolean named =
                    !lets.isEmpty() && lets.stream().allMatch(let -> let.value().isName(INDEX));
            return named || subscript.isName(INDEX) ? Optional.of(dates) : Optional.empty();
        }

        /** Whether what it does changes with the time. */
        public boolean isTimed() {
            return uses(TIME) || periodic(expressions()).findAny().isPresent();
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

    /** Whether it gives a name a meaning of its own anywhere. */
    boolean declares(String name) {
        return columns.stream().anyMatch(column -> column.name().equals(name))
                || states.stream().anyMatch(state -> state.name().equals(name))
                || blocks.stream()
                        .flatMap(block -> Statement.all(block.body()))
                        .anyMatch(line ->
                                line instanceof Statement.Let let && let.name().equals(name));
    }

    /** The schedules whose blocks read the language's {@link #LOW} or {@link #HIGH}. A script's own name hides those. */
    public List<String> watching(String extreme) {
        return declares(extreme)
                ? List.of()
                : blocks.stream()
                        .filter(block -> block.uses(extreme))
                        .map(Block::dates)
                        .distinct()
                        .toList();
    }

    /** Whether a block reads the language's {@link #FLOATING} or {@link #ACCRUAL}. A script's own name hides those. */
    public boolean reads(Block block, String name) {
        return block.uses(name) && !declares(name);
    }

    public boolean reads(String name) {
        return blocks.stream().anyMatch(block -> reads(block, name));
    }

    /** Whether it takes a trade's {@link #DAY_COUNT}, which a column of its own hides. */
    public boolean countsDays() {
        return reads(ACCRUAL)
                && columns.stream()
                        .noneMatch(column -> Spelling.bare(column.name()).equals(Spelling.bare(DAY_COUNT)));
    }

    /** The columns that it reads, beside those of every trade. */
    public List<String> headers() {
        return Stream.concat(
                        columns.stream().map(Column::name), Stream.of(DAY_COUNT).filter(name -> countsDays()))
                .toList();
    }

    public boolean needsAssets() {
        return watches()
                || Stream.of(SPOT, INITIAL, PERFORMANCE)
                        .anyMatch(name -> uses(name) || scale.all().anyMatch(part -> part.isName(name)));
    }

    public boolean watches() {
        return !watching(LOW).isEmpty() || !watching(HIGH).isEmpty();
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

    /** The schedules whose periods it measures. */
    public Set<String> periodic() {
        Stream<Expression> declared = Stream.of(
                        Stream.of(scale),
                        states.stream().map(State::start),
                        requirements.stream().map(Requirement::condition))
                .flatMap(part -> part.flatMap(Expression::all));
        return periodic(Stream.concat(declared, calls())).collect(Collectors.toSet());
    }

    private static Stream<String> periodic(Stream<Expression> expressions) {
        return expressions.flatMap(expression -> expression instanceof Expression.Call call
                        && (call.operation() == Operation.ELAPSED || call.operation() == Operation.PERIOD)
                ? Stream.of(call.named())
                : Stream.empty());
    }

    /** The schedules by whose dates a list is read, if it is read in no other way. */
    public Set<String> indexing(String list) {
        Set<String> schedules = new TreeSet<>();
        for (Block block : blocks) {
            long uses = block.expressions()
                    .filter(expression -> expression.isName(list))
                    .count();
            List<String> read = block.expressions()
                    .flatMap(expression -> expression instanceof Expression.Call call
                                    && call.operation() == Operation.ELEMENT
                                    && call.parts().get(0).isName(list)
                            ? block.numbered(call.parts().get(1)).stream()
                            : Stream.empty())
                    .toList();
            if (read.size() < uses) {
                return Set.of();
            }
            schedules.addAll(read);
        }
        return states.stream().flatMap(state -> state.start().all()).anyMatch(part -> part.isName(list))
                ? Set.of()
                : schedules;
    }

    /** By state: which values it can take. */
    public Map<String, Grain> grains() {
        return new Grains(this).ofStates();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Script script && text.equals(script.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Serial
    private Object writeReplace() {
        return new Text(scale.place().file(), text);
    }

    private record Text(String file, String text) implements Serializable {
        @Serial
        private Object readResolve() {
            return parse(file, text);
        }
    }
}
