package backstep.market;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A row of the market.
 *
 * @param name2 a spot's currency, a correlation's other name, a default drop's issuer, a Heston parameter, or the pair that this is the inverse of; else empty
 * @param strike zero where there is none
 * @param place the file and line, for messages
 */
public record Quote(
        Kind kind, String name, String name2, @Nullable Time time, double strike, double value, String place)
        implements Serializable {
    public double years() {
        return time == null ? 0 : time.years();
    }

    /** Of a kind that has a date. */
    public LocalDate date() {
        return requireNonNull(time).date();
    }

    /** Whether it stands for no row of its own, but for one of the inverse pair's. */
    public boolean isInverted() {
        return !name2.isEmpty() && (kind == Kind.VOL || kind == Kind.FIXING || kind == Kind.LOW || kind == Kind.HIGH);
    }
}
