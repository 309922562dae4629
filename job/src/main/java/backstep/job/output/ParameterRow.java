package backstep.job.output;

import org.jspecify.annotations.Nullable;

/**
 * A row of {@code parameters/}.
 *
 * @param time of a parameter that depends on one
 * @param swapEnd of the swaptions that a rate's parameter was fitted to
 */
public record ParameterRow(
        String name,
        String parameter,
        double value,
        boolean fitted,
        @Nullable Double time,
        @Nullable Double swapEnd) {}
