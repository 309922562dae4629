package backstep.exposure;

import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.risk.Bounds;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A netting set's exposure, in the reporting currency.
 *
 * @param cva null where the counterparty's spread is not known, as {@code dva} is without our own
 * @param effective Basel's effective EPE
 */
public record SetExposure(
        List<Point> profile,
        @Nullable Estimate cva,
        @Nullable Estimate dva,
        double effective,
        List<String> remarks,
        ShareWeights weights)
        implements Serializable {
    /** One date. The expected exposures are discounted, and the potential one is not. */
    public record Point(
            Time time,
            Estimate positive,
            Estimate negative,
            double potential,
            @Nullable Bounds bounds) implements Serializable {}

    /** Without what only executors need. */
    public SetExposure brief() {
        return new SetExposure(profile, cva, dva, effective, remarks, weights.brief());
    }

    public double peak() {
        return profile.stream().mapToDouble(Point::potential).max().orElse(0);
    }
}
