package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.process.MovingRates;
import backstep.process.rates.Bonds;
import backstep.process.rates.RatePaths;
import backstep.support.Limits;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A block of a set's Brownian motions, kept at every time of its noise, so that each trade can follow them on steps of its own. It serves one thread. */
final class SetPaths {
    final SetMarket market;
    final double[] times;

    private final Kernels k;
    private final BrownianMotion motion;

    /** By underlying, then by its motions, then by time. */
    private final Map<String, float[][][]> levels = new TreeMap<>();

    /** By underlying, then by step: the normal behind its extremes. */
    private final Map<String, float[][]> bridges = new TreeMap<>();

    /** By currency, then by time: the logarithm of its rate over the forward. */
    private final Map<String, float[][]> logRates = new TreeMap<>();

    /** By currency. */
    private final Map<String, Moving> rates = new TreeMap<>();

    private final float[] scratch = Rows.row();

    /**
     * A moving short rate.
     *
     * @param states by time
     * @param areas by time: the integral of its Brownian motion
     * @param shown the rows that {@code bonds} reads
     */
    private record Moving(
            String name, RatePaths paths, float[][][] states, float[][] areas, float[][] shown, Bonds bonds) {}

    /** For some of its underlyings, up to a time. */
    SetPaths(SetMarket market, Collection<String> underlyings, double end, Kernels kernels) {
        this.market = market;
        k = kernels;
        double[] all = market.noise().times();
        times = Arrays.copyOf(all, Math.min(all.length, -Arrays.binarySearch(all, end + Time.SAME)));
        Limits.requireMemory(
                ((market.noise().normals() + 1.0) * underlyings.size()
                                + 7 * market.rates().size())
                        * times.length
                        * Rows.LANES
                        * Float.BYTES,
                "one block of its paths");
        motion = new BrownianMotion(market.noise(), kernels);
        market.rates().forEach((currency, model) -> {
            float[][] shown = new float[2][];
            rates.put(
                    currency,
                    new Moving(
                            MovingRates.motion(currency, 0),
                            new RatePaths(market.process(currency, times), k),
                            new float[times.length][2][Rows.LANES],
                            Rows.matrix(times.length),
                            shown,
                            model.bonds(shown, 0, k)));
        });
        for (String name : Stream.concat(
                        underlyings.stream(), rates.values().stream().map(Moving::name))
                .toList()) {
            levels.put(name, new float[market.noise().normals()][times.length][Rows.LANES]);
            bridges.put(name, Rows.matrix(market.extremes() ? times.length - 1 : 0));
        }
        market.conversions().forEach((currency, conversion) -> {
            if (conversion.motion() >= 0) {
                logRates.put(currency, Rows.matrix(times.length));
            }
        });
    }

    void draw(int block) {
        rates.values().forEach(rate -> rate.paths.start());
        for (int step = 0; step < times.length - 1; step++) {
            motion.draw(block, times[step], times[step + 1]);
            keep(step);
            for (Moving rate : rates.values()) {
                move(rate, step);
            }
        }
    }

    private void move(Moving rate, int step) {
        int place = market.noise().names().indexOf(rate.name);
        float[] within = motion.bridges()[place];
        rate.paths.step(step, new float[][] {motion.shocks[place][0]}, within);
        Rows.copy(rate.states[step + 1], rate.paths.state);
        double length = times[step + 1] - times[step];
        float[][] walked = levels(rate.name)[0];
        k.combine(scratch, length / 2, walked[step], length / 2, walked[step + 1]);
        k.combine(scratch, 1, scratch, spread(length), within);
        k.combine(rate.areas[step + 1], 1, rate.areas[step], 1, scratch);
    }

    /** The deviation of a Brownian bridge's integral. */
    private static double spread(double length) {
        return length * Math.sqrt(length / 12);
    }

    /** Writes the normal for a rate's path between the times at two places, which is that integral. */
    void within(float[] out, String currency, int from, int to) {
        Moving rate = requireNonNull(rates.get(currency));
        double length = times[to] - times[from];
        float[][] walked = levels(rate.name)[0];
        k.combine(out, 1, rate.areas[to], -1, rate.areas[from]);
        k.combine(scratch, 1, walked[from], 1, walked[to]);
        k.combine(out, 1 / spread(length), out, -length / 2 / spread(length), scratch);
    }

    /** A moving rate's, at the time of a place. */
    float[] surprise(String currency, int place) {
        return requireNonNull(rates.get(currency)).states[place][0];
    }

    /** A moving rate's, at one of the times. They serve until the next call. */
    Bonds bonds(String currency, double time) {
        Moving rate = requireNonNull(rates.get(currency));
        System.arraycopy(rate.states[floor(time)], 0, rate.shown, 0, 2);
        rate.bonds.at(time);
        return rate.bonds;
    }

    private void keep(int step) {
        double root = Math.sqrt(times[step + 1] - times[step]);
        levels.forEach((name, own) -> {
            boolean first = true;
            for (Map.Entry<Integer, Double> leg :
                    requireNonNull(market.legs().get(name)).entrySet()) {
                for (int normal = 0; normal < own.length; normal++) {
                    // A variance's own motions are independent, so one leg's serve.
                    if (normal == 0 || first) {
                        k.combine(
                                own[normal][step + 1],
                                1,
                                own[normal][first ? step : step + 1],
                                root * (normal == 0 ? leg.getValue() : 1),
                                motion.shocks[leg.getKey()][normal]);
                    }
                }
                if (market.extremes()) {
                    float[] bridge = bridge(name, step);
                    k.combine(bridge, first ? 0 : 1, bridge, leg.getValue(), motion.bridges()[leg.getKey()]);
                }
                first = false;
            }
        });
        logRates.forEach((currency, rows) -> {
            SetMarket.Conversion conversion =
                    requireNonNull(market.conversions().get(currency));
            double deviation = conversion.deviations()[step];
            k.affine(scratch, deviation, motion.shocks[conversion.motion()][0], -deviation * deviation / 2);
            k.combine(rows[step + 1], 1, rows[step], 1, scratch);
        });
    }

    /** By its motions, then by time. */
    float[][][] levels(String underlying) {
        return requireNonNull(levels.get(underlying));
    }

    float[] bridge(String underlying, int step) {
        return requireNonNull(bridges.get(underlying))[step];
    }

    /** The position of the last time that is not after this one. */
    int floor(double time) {
        return -Arrays.binarySearch(times, time + Time.SAME) - 2;
    }

    /** Writes a currency's rate over its forward, at the first of the times that is not before this one. Its mean is 1. */
    void growth(float[] out, String currency, double time) {
        float[][] rows = logRates.get(currency);
        if (rows == null) {
            Rows.fill(out, 1);
        } else {
            k.exp(out, rows[Math.min(floor(time - 2 * Time.SAME) + 1, times.length - 1)]);
        }
    }
}
