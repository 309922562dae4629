package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.engine.solver.Allowance;
import backstep.market.Curve;
import backstep.market.Time;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Sampling;
import backstep.pricing.Pricer;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * How a netting set is simulated. Any part of its trades can be valued on it, anywhere.
 *
 * @param dates of the profile: today, and then the run's
 * @param times after today and up to its last payment, on which its trades are valued
 * @param end of its last payment
 * @param quantum of money, in which values are added
 * @param bounded whether inner paths bound its exposure
 */
public record SetPlan(
        Collateral collateral,
        List<Time> dates,
        double[] times,
        double end,
        SetMarket market,
        String reporting,
        Curve rates,
        int paths,
        double quantum,
        boolean bounded)
        implements Serializable {
    /** The first paths, on which a set's adjustments are shared among its trades. */
    static final int SHARED_PATHS = Sampling.ROUND;

    static final int NESTED_PATHS = 2048;

    private static final int MOST_PATHS = 1 << 17;

    /** Of paths times dates. */
    private static final double MOST_CELLS = 1.2e6;

    /** Below the largest sum that is to be expected. */
    private static final int QUANTUM_BITS = 38;

    /** Its profile has the first of all the dates. It refuses a set that cannot share paths. */
    public static SetPlan of(
            NettingSet set, SetOutline outline, ExposureDates all, List<Time> dates, Pricer pricer, String reporting) {
        Settings settings = pricer.settings();
        double[] times = Arrays.stream(set.valuedAt(all))
                .filter(time -> time <= outline.end() + Time.SAME)
                .toArray();
        SetMarket market =
                SetMarket.of(outline, times, SetRates.of(outline, set.ratesUntil(), pricer, reporting), settings);
        double affordable = Math.min(
                Math.min(MOST_PATHS, MOST_CELLS / (times.length + 1)),
                Allowance.EXPOSURE.paths(settings, outline.work() + 1.0));
        int paths = (int) Sampling.SOBOL.atLeast(
                (double) Settings.orAuto(settings.exposure().paths(), (double) Long.highestOneBit((long) affordable)));
        Limits.requireMemory(6.0 * Long.BYTES * paths * times.length, "its values on " + Words.count(paths) + " paths");
        double largest = outline.sizes().entrySet().stream()
                .mapToDouble(size -> size.getValue()
                        * requireNonNull(market.conversions().get(size.getKey()))
                                .rate())
                .max()
                .orElse(0);
        return new SetPlan(
                set.collateral(),
                Stream.concat(Stream.of(Time.of(pricer.market().asOf(), 0)), dates.stream())
                        .toList(),
                times,
                outline.end(),
                market,
                reporting,
                pricer.market().rate(reporting),
                paths,
                Math.scalb(1.0, Math.getExponent(Math.max(largest * set.trades().size(), 1e-100)) - QUANTUM_BITS),
                pricer.extras().bounds() && !set.collateral().posts());
    }

    /** The place of one of the {@link #times}, or -1 for today. */
    int place(double time) {
        return -Arrays.binarySearch(times, time + 2 * Time.SAME) - 2;
    }

    /** By place, then path: what the reporting currency's discount factor is over today's. There are no rows where its rate is frozen. */
    float[][] discounts() {
        if (!market.rates().containsKey(reporting) || times.length == 0) {
            return new float[0][];
        }
        Kernels k = Engine.VECTOR.kernels();
        SetPaths common = new SetPaths(market, List.of(), end, k);
        float[][] all = new float[times.length][paths];
        float[] row = Rows.row();
        for (int block = 0; block < paths / Rows.LANES; block++) {
            common.draw(block);
            for (int place = 0; place < times.length; place++) {
                k.affine(row, -1, common.surprise(reporting, common.floor(times[place])), 0);
                k.exp(row, row);
                System.arraycopy(row, 0, all[place], block * Rows.LANES, Rows.LANES);
            }
        }
        return all;
    }

    /** Whether the set has not ended by a date. */
    boolean lives(Time date) {
        return date.years() <= end + Time.SAME;
    }
}
