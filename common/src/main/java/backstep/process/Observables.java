package backstep.process;

import backstep.market.Extreme;
import backstep.process.rates.Bonds;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a contract may read of a block of market paths at one time.
 *
 * @param spots by asset, each in its own unit
 * @param extremes by asset likewise, those that the grid keeps, over the steps since the last observation. They need not include the spots.
 * @param variances by asset, if they are stochastic: each over what is usual at that spot and time
 * @param discount what 1 that is paid now is worth today, on each path and allowing for default
 * @param rates the rows of any moving rates' models, the trade's own currency's first
 * @param bonds of that currency, or null where its rate is frozen
 * @param integral null unless the paths integrate barriers
 */
public record Observables(
        float[][] spots,
        Map<Extreme, float[][]> extremes,
        float[][] variances,
        float[] discount,
        float[][] rates,
        @Nullable Bonds bonds,
        @Nullable BarrierIntegral integral) {
    /** For each asset in turn: its spot, and then its extremes. */
    public float[][] levels() {
        return IntStream.range(0, spots.length)
                .boxed()
                .flatMap(i -> Stream.concat(
                        Stream.of(spots[i]), extremes.values().stream().map(rows -> rows[i])))
                .toArray(float[][]::new);
    }
}
