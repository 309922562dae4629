package backstep.job.output;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A row of {@code calibration/}. The time and the strike are null for a quote that has none, and only a swaption has the end of a swap. */
public record CalibrationRow(
        String name,
        @Nullable Double time,
        @Nullable Double strike,
        double quotedVol,
        double modelVol,
        @Nullable Double swapEnd)
        implements Serializable {}
