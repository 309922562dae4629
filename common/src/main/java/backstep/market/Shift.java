package backstep.market;

import java.io.Serializable;

/**
 * A change to one kind of quote. It moves the names that it matches.
 *
 * @param name a name, or {@link #ALL}
 * @param name2 a correlation's other name, or {@link #ALL}
 * @param pillar the time of the one pillar or expiry that a {@link Shape#PILLAR} moves
 * @param strike the one strike that it moves there, or zero for all
 */
public record Shift(
        Kind kind, String name, String name2, double size, boolean relative, Shape shape, double pillar, double strike)
        implements Serializable {
    public static final String ALL = "*";

    /** Which quotes of a name move, and how far. */
    public enum Shape {
        PARALLEL,
        PILLAR,
        /** Each volatility moves by the size times ln(strike / forward). */
        SKEW
    }

    /** Of every pillar and strike. */
    public Shift(Kind kind, String name, String name2, double size, boolean relative) {
        this(kind, name, name2, size, relative, Shape.PARALLEL, 0, 0);
    }

    public static Shift ofPillar(Kind kind, String name, double time, double size) {
        return absolute(kind, name, size).at(name, time, 0);
    }

    /** The same, of one name's quotes at one time. */
    public Shift at(String quoted, double time, double quotedStrike) {
        return new Shift(kind, quoted, name2, size, relative, Shape.PILLAR, time, quotedStrike);
    }

    /** This shift of a pair's volatility, as its inverse sees it. */
    Shift inverted(String inverse) {
        return new Shift(
                kind,
                inverse,
                name2,
                shape == Shape.SKEW ? -size : size,
                relative,
                shape,
                pillar,
                strike == 0 ? 0 : 1 / strike);
    }

    public static Shift ofSkew(String name, double size) {
        return new Shift(Kind.VOL, name, ALL, size, false, Shape.SKEW, 0, 0);
    }

    public static Shift absolute(Kind kind, String name, double size) {
        return new Shift(kind, name, ALL, size, false);
    }

    public boolean moves(Kind quoted, String quotedName) {
        return kind == quoted && matches(name, quotedName);
    }

    public double apply(double value) {
        return relative ? value * (1 + size) : value + size;
    }

    /** For a quote at a time, a strike and a log moneyness. */
    public double apply(double value, double time, double quotedStrike, double moneyness) {
        return switch (shape) {
            case PARALLEL -> apply(value);
            case PILLAR ->
                Math.abs(time - pillar) <= Time.SAME && (strike == 0 || Math.abs(quotedStrike / strike - 1) < 1e-12)
                        ? apply(value)
                        : value;
            case SKEW -> value + size * moneyness;
        };
    }

    public Shift times(double multiple) {
        return sized(size * multiple);
    }

    private static boolean matches(String pattern, String quotedName) {
        return pattern.equals(ALL) || pattern.equals(quotedName);
    }

    /** Of the same thing, by another amount. */
    public Shift sized(double other) {
        return new Shift(kind, name, name2, other, relative, shape, pillar, strike);
    }
}
