package backstep.market;

import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;

/** The rate of a pair, as a product of the market's quotes and their inverses. A currency's rate with itself has no legs. */
public record ExchangeRate(List<Leg> legs) implements Serializable {
    /**
     * One quote.
     *
     * @param kind of its row: fx or spot
     * @param power 1, or -1 where it divides
     */
    public record Leg(Kind kind, Pair pair, double value, int power) implements Serializable {
        /** A shift of every spot moves the pairs that are quoted as spots. */
        private double after(Shift shift) {
            if (shift.moves(Kind.FX, pair.name())
                    || (kind == Kind.SPOT
                            && shift.kind() == kind
                            && shift.name().equals(Shift.ALL))) {
                return shift.apply(value);
            }
            return shift.moves(Kind.FX, pair.inverse().name()) ? 1 / shift.apply(1 / value) : value;
        }

        private Leg shifted(Shift shift) {
            double moved = after(shift);
            if (!(moved > 0 && Double.isFinite(moved))) {
                throw new Refusal("the shift takes the rate of " + Words.quote(pair.name()) + " to zero or below");
            }
            return new Leg(kind, pair, moved, power);
        }
    }

    public double value() {
        double value = 1;
        for (Leg leg : legs) {
            value = leg.power > 0 ? value * leg.value : value / leg.value;
        }
        return value;
    }

    public boolean isMovedBy(Shift shift) {
        return legs.stream().anyMatch(leg -> leg.after(shift) != leg.value);
    }

    public ExchangeRate shifted(Shift shift) {
        return new ExchangeRate(legs.stream().map(leg -> leg.shifted(shift)).toList());
    }
}
