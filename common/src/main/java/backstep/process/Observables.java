package backstep.process;

import org.jspecify.annotations.Nullable;

/**
 * What a contract may read of a block of market paths at one time.
 *
 * @param spots by asset, each in its own unit
 * @param variances by asset, if they are stochastic: each over what is usual at that spot and time
 * @param discount what 1 that is paid now is worth today, on each path and allowing for default
 * @param integral null unless the paths integrate barriers
 */
public record Observables(
        float[][] spots,
        float[][] variances,
        float[] discount,
        @Nullable BarrierIntegral integral) {}
