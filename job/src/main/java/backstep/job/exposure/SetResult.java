package backstep.job.exposure;

import backstep.exposure.SetExposure;
import backstep.math.sampling.Estimate;
import backstep.pricing.Status;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A netting set's rows, in the reporting currency.
 *
 * @param value null, as the exposure is, for a set that failed
 */
public record SetResult(
        String name,
        String counterparty,
        String message,
        @Nullable Double value,
        @Nullable SetExposure exposure,
        List<Share> shares) {
    /** A row of {@code allocation/}. {@code item} is its trade's row of the run. */
    public record Share(
            int item,
            String tradeId,
            @Nullable Double cva,
            @Nullable Double dva) {}

    public boolean failed() {
        return exposure == null;
    }

    public String status() {
        return Words.lower(failed() ? Status.FAILED : Status.OK);
    }

    public Optional<Estimate> cva() {
        return Optional.ofNullable(exposure).map(SetExposure::cva);
    }

    public Optional<Estimate> dva() {
        return Optional.ofNullable(exposure).map(SetExposure::dva);
    }

    public List<SetExposure.Point> profile() {
        return exposure == null ? List.of() : exposure.profile();
    }
}
