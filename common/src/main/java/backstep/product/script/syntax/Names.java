package backstep.product.script.syntax;

import backstep.support.Spelling;
import backstep.support.Words;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Checks that every name of a script is declared once, and is used as what it is. */
final class Names {
    private static final List<String> MARKET = List.of(Script.SPOT, Script.INITIAL, Script.PERFORMANCE, Script.TIME);
    /** Those that a script's own names hide. */
    private static final List<String> OF_BLOCKS = List.of(Script.LOW, Script.HIGH, Script.FLOATING, Script.ACCRUAL);

    private static final List<String> SCHEDULES = List.of(Script.MATURITY, Script.DAILY, Script.DEFAULT);

    /** The columns that every product reads, in the form in which headers are compared. */
    private static final Set<String> COMMON = Set.of(
            "tradeid",
            "product",
            "underlyings",
            "quantity",
            "currency",
            "calendar",
            "paymentlag",
            "borrowspread",
            "startdate",
            "initiallevels",
            "maturity");

    private final Script script;
    private final Set<String> values = new HashSet<>(MARKET);
    private final Set<String> schedules = new HashSet<>(SCHEDULES);
    private final Set<String> states = new HashSet<>();
    private final Set<String> columns = new HashSet<>();

    /** Whether the formula in hand is about the trade's cells alone, and is worked out before any market is known. */
    private boolean ofCells = true;

    /** Whether it also knows how they were written. */
    private boolean written = true;

    Names(Script script) {
        this.script = script;
    }

    void check() {
        Set<String> headers = new HashSet<>();
        for (Script.Column column : script.columns()) {
            requireNew(column.place(), column.name());
            String header = Spelling.bare(column.name());
            if (COMMON.contains(header) || !headers.add(header)) {
                throw column.place()
                        .fault(Words.quote(column.name()) + " would read the same column as "
                                + (COMMON.contains(header) ? "every trade has for another purpose" : "an earlier name")
                                + ": choose another name");
            }
            (column.type() == Script.Type.DATES ? schedules : values).add(column.name());
            columns.add(column.name());
        }
        Set<String> cells = new HashSet<>(values);
        MARKET.forEach(cells::remove);
        script.columns().stream()
                .flatMap(column -> Stream.ofNullable(column.whole()))
                .forEach(whole -> check(whole, cells));
        Set<String> withSpots = new HashSet<>(cells);
        withSpots.add(Script.SPOT);
        for (Script.Requirement requirement : script.requirements()) {
            written = requirement.fails();
            check(requirement.condition(), requirement.fails() ? cells : withSpots);
        }
        ofCells = false;
        written = false;
        check(script.scale(), values);
        for (Script.State state : script.states()) {
            requireNew(state.place(), state.name());
            check(state.start(), values);
            values.add(state.name());
            states.add(state.name());
        }
        values.add(Script.INDEX);
        OF_BLOCKS.stream().filter(name -> !script.declares(name)).forEach(values::add);
        for (Script.Block block : script.blocks()) {
            requireSchedule(block.place(), block.dates());
            if (block.dates().equals(Script.DEFAULT)
                    && (script.reads(block, Script.FLOATING) || script.reads(block, Script.ACCRUAL))) {
                throw block.place().fault("default has no previous date, so it has no floating and no accrual");
            }
            check(block.body(), values, block.dates().equals(Script.DEFAULT));
        }
    }

    private void requireNew(Place place, String name) {
        if (isGiven(name) || values.contains(name) || schedules.contains(name)) {
            throw place.fault(
                    Words.quote(name) + (isGiven(name) ? " is a name of the language" : " is declared twice"));
        }
    }

    private static boolean isGiven(String name) {
        return MARKET.contains(name) || SCHEDULES.contains(name) || name.equals(Script.INDEX);
    }

    private void requireSchedule(Place place, String name) {
        if (!schedules.contains(name)) {
            throw place.fault(Words.quote(name) + " is not declared with 'dates'" + Spelling.hint(name, schedules));
        }
    }

    private void check(List<Statement> body, Set<String> outer, boolean onDefault) {
        Set<String> known = new HashSet<>(outer);
        for (Statement statement : body) {
            if (statement instanceof Statement.Assign assign && !states.contains(assign.name())) {
                throw assign.place()
                        .fault(Words.quote(assign.name())
                                + " is not a state, so it takes no new value: declare it with 'state', or use 'let'"
                                + Spelling.hint(assign.name(), states));
            }
            check(statement.value(), known);
            if (statement instanceof Statement.Let let) {
                if (isGiven(let.name()) || states.contains(let.name()) || schedules.contains(let.name())) {
                    throw let.place().fault(Words.quote(let.name()) + " already has a meaning: choose another name");
                }
                known.add(let.name());
            } else if (statement instanceof Statement.If branch) {
                check(branch.then(), known, onDefault);
                check(branch.otherwise(), known, onDefault);
            } else if (onDefault && statement instanceof Statement.MayStop) {
                throw statement
                        .place()
                        .fault("default ends the trade, so nobody has a right to stop on it: pay the better amount");
            }
        }
    }

    /** From left to right, and with no recursion, since a long sum is a deep tree. */
    private void check(Expression formula, Set<String> known) {
        Deque<Expression> waiting = new ArrayDeque<>(List.of(formula));
        while (!waiting.isEmpty()) {
            Expression expression = waiting.pop();
            if (expression instanceof Expression.Call call && call.operation().takesName()) {
                checkNamed(call);
            } else if (expression instanceof Expression.Name named && !known.contains(named.name())) {
                throw named.place().fault(Words.quote(named.name()) + whyUnknown(named.name(), known));
            } else {
                for (int i = expression.parts().size() - 1; i >= 0; i--) {
                    waiting.push(expression.parts().get(i));
                }
            }
        }
    }

    private void checkNamed(Expression.Call call) {
        Operation function = call.operation();
        boolean ofColumn = function == Operation.GIVEN || function == Operation.PERCENT;
        if (!(call.parts().get(0) instanceof Expression.Name named) || named.isName(Script.DEFAULT)) {
            throw call.place().fault(function.text + " takes the name of a " + (ofColumn ? "column" : "schedule"));
        }
        if (!ofColumn) {
            requireSchedule(named.place(), named.name());
        }
        boolean known = columns.contains(named.name())
                || (function == Operation.GIVEN && named.isName(Script.START))
                || (function == Operation.COUNT && !ofCells);
        if (!known) {
            throw named.place()
                    .fault(Words.quote(named.name()) + " is not a column of this script"
                            + Spelling.hint(named.name(), columns));
        }
        if (function == Operation.PERCENT && (!written || schedules.contains(named.name()))) {
            throw call.place().fault("percent takes a number or a list, and belongs in a 'require'");
        }
    }

    private String whyUnknown(String name, Set<String> known) {
        if (ofCells && MARKET.contains(name)) {
            return " is not known when a trade's cells are read: only its columns are";
        }
        if (schedules.contains(name)) {
            return " is a schedule, not a number: count(" + name + ") is its number of dates";
        }
        return name.equals(Script.INDEX)
                        || (OF_BLOCKS.contains(name) && !script.declares(name))
                        || script.states().stream()
                                .anyMatch(state -> state.name().equals(name))
                ? " has no value yet at this point"
                : " is not declared" + Spelling.hint(name, known);
    }
}
