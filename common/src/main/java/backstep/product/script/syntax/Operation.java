package backstep.product.script.syntax;

import java.util.EnumSet;
import java.util.List;

/** The operators and functions of the language. */
public enum Operation {
    OR("or"),
    AND("and"),
    NOT("not"),
    LESS("<"),
    AT_MOST("<="),
    GREATER(">"),
    AT_LEAST(">="),
    EQUAL("=="),
    UNEQUAL("!="),
    PLUS("+"),
    MINUS("-"),
    TIMES("*"),
    OVER("/"),
    NEGATE("-"),
    POWER("^"),
    ELEMENT("["),
    MIN("min"),
    MAX("max"),
    SUM("sum"),
    MEAN("mean"),
    ABS("abs"),
    EXP("exp"),
    LOG("log"),
    SQRT("sqrt"),
    RANK("rank"),
    COUNT("count"),
    ELAPSED("elapsed"),
    PERIOD("period"),
    GIVEN("given"),
    PERCENT("percent");

    static final List<Operation> COMPARISONS = List.of(LESS, AT_MOST, GREATER, AT_LEAST, EQUAL, UNEQUAL);
    static final List<Operation> FUNCTIONS = List.copyOf(EnumSet.range(MIN, PERCENT));

    public final String text;

    Operation(String text) {
        this.text = text;
    }

    /** Whether it takes the name of a column or a schedule, and not a value. */
    public boolean takesName() {
        return compareTo(COUNT) >= 0;
    }

    /** Whether it gives 1 or 0. */
    boolean isCondition() {
        return compareTo(UNEQUAL) <= 0;
    }
}
