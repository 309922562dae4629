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
    COUNT("count");

    static final List<Operation> COMPARISONS = List.of(LESS, AT_MOST, GREATER, AT_LEAST, EQUAL, UNEQUAL);
    static final List<Operation> FUNCTIONS = List.copyOf(EnumSet.range(MIN, COUNT));

    public final String text;

    Operation(String text) {
        this.text = text;
    }

    /** Whether it gives 1 or 0. */
    boolean isCondition() {
        return compareTo(UNEQUAL) <= 0;
    }
}
