package backstep.risk;

import backstep.market.Kind;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.process.Model;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Greek as a weighted sum of repricings.
 *
 * @param factor empty for theta
 * @param factor2 empty but for a correlation or a cross gamma
 * @param asset the only one that the legs move, or -1
 */
record Stencil(
        Greek.Type type,
        String factor,
        String factor2,
        @Nullable Time time,
        int asset,
        List<Leg> legs) implements Serializable {
    /**
     * One repricing.
     *
     * @param passed years that have passed
     */
    record Leg(double weight, List<Shift> shifts, double passed) implements Serializable {
        static Leg of(double weight, Shift... shifts) {
            return new Leg(weight, List.of(shifts), 0);
        }

        Model in(Model base) {
            return base.shifted(shifts);
        }
    }

    /** The same Greek, from bumps of so many times the size. */
    Stencil scaled(double multiple) {
        double share = isCurvature() ? 1 / (multiple * multiple) : 1 / multiple;
        List<Leg> moved = legs.stream()
                .map(leg -> new Leg(
                        share * leg.weight(),
                        leg.shifts().stream()
                                .map(shift -> shift.times(multiple))
                                .toList(),
                        multiple * leg.passed()))
                .toList();
        return new Stencil(type, factor, factor2, time, asset, moved);
    }

    /** For today's cash and state, which are worked out in double. A slope's bumps are tiny, so that they do not span a kink nearby. */
    Stencil forToday() {
        return isCurvature() ? this : scaled(0.001);
    }

    private boolean isCurvature() {
        return type == Greek.Type.GAMMA || type == Greek.Type.CROSS_GAMMA;
    }

    /** Then its bias is in proportion to the bump, and otherwise to the bump's square. */
    boolean isOneSided() {
        return legs.size() == 2 && legs.stream().anyMatch(leg -> leg.shifts().isEmpty() && leg.passed() == 0);
    }

    /** Whether it moves the spots that a lattice's nodes stand for. */
    boolean movesForwards() {
        return legs.stream()
                .anyMatch(leg -> leg.passed() != 0
                        || leg.shifts().stream()
                                .anyMatch(shift -> shift.kind() != Kind.VOL && shift.kind() != Kind.CORRELATION));
    }

    /** Whether it moves the correlation of the assets themselves, and not a quanto's. */
    boolean correlates() {
        return type == Greek.Type.CORRELATION && asset < 0;
    }

    Greek with(Estimate estimate) {
        return new Greek(type, factor, factor2, time, estimate.value(), estimate.error());
    }
}
