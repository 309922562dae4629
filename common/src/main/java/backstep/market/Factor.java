package backstep.market;

import java.io.Serializable;
import java.util.Optional;

/**
 * A name that has a volatility and correlations. A pair may share them with its inverse, and a shift of either then moves both.
 *
 * @param inverse empty unless it is a pair
 */
public record Factor(String name, String inverse, Quotes quotes) implements Serializable {
    /** Whose rows give its volatility. */
    public enum Quotes {
        OWN,
        /** Its own, which its inverse takes too. */
        LENT,
        BORROWED
    }

    public static Factor of(String name) {
        return new Factor(name, "", Quotes.OWN);
    }

    /** Whether the two have the same rows. */
    public boolean shares(Factor other) {
        return name.equals(other.name) || (quotes != Quotes.OWN && inverse.equals(other.name));
    }

    /** The name under which its volatility is quoted. */
    public String quoted() {
        return quotes == Quotes.BORROWED ? inverse : name;
    }

    /** What a shift does to its volatility, if anything. */
    public Optional<Shift> ofVolatility(Shift shift) {
        if (shift.moves(Kind.VOL, name)) {
            return Optional.of(shift);
        }
        return shift.kind() == Kind.VOL && sign(shift.name()) < 0
                ? Optional.of(shift.inverted(name))
                : Optional.empty();
    }

    /** 1 where a shift moves the correlation with another, -1 where it moves the negative of that, and else 0. */
    public int correlationSign(Factor other, Shift shift) {
        if (shift.kind() != Kind.CORRELATION || inverse.equals(other.name) || name.equals(other.name)) {
            return 0;
        }
        int straight = sign(shift.name()) * other.sign(shift.name2());
        return straight != 0 ? straight : sign(shift.name2()) * other.sign(shift.name());
    }

    /** -1 where a name or a wildcard stands for its inverse, 1 where for itself, and else 0. */
    int sign(String pattern) {
        if (pattern.equals(Shift.ALL)) {
            return quotes == Quotes.BORROWED ? -1 : 1;
        }
        return pattern.equals(name) ? 1 : quotes != Quotes.OWN && pattern.equals(inverse) ? -1 : 0;
    }
}
