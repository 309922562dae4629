package backstep.market;

import java.io.Serializable;

/**
 * A change to one kind of quote. It moves every pillar and strike of the names that it matches.
 *
 * @param name a name, or {@link #ALL}
 * @param name2 a correlation's other name, or {@link #ALL}
 */
public record Shift(Kind kind, String name, String name2, double size, boolean relative) implements Serializable {
    public static final String ALL = "*";

    public static Shift absolute(Kind kind, String name, double size) {
        return new Shift(kind, name, ALL, size, false);
    }

    public boolean moves(Kind quoted, String quotedName) {
        return kind == quoted && matches(name, quotedName);
    }

    public boolean movesPair(String first, String second) {
        return kind == Kind.CORRELATION
                && ((matches(name, first) && matches(name2, second))
                        || (matches(name, second) && matches(name2, first)));
    }

    public double apply(double value) {
        return relative ? value * (1 + size) : value + size;
    }

    public Shift times(double multiple) {
        return new Shift(kind, name, name2, size * multiple, relative);
    }

    private static boolean matches(String pattern, String quotedName) {
        return pattern.equals(ALL) || pattern.equals(quotedName);
    }
}
