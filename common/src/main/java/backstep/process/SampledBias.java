package backstep.process;

import backstep.market.Black;
import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.NormalPool;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Moments;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures a name's {@link StepBias} under stochastic volatility. The simulation's own steps are taken on one grid and on its halves, along
 * the same Brownian paths, and puts and digitals across the smile are compared at each horizon. The paths are the same for every run. A
 * difference counts as no less than its standard error, and its largest neighbour stands for it, so noise asks for more steps.
 */
final class SampledBias {
    private static final int RESOLUTION = 10;

    /**
     * A leverage function changes sharply within the reach of any affordable step, so its bias falls only as about n^-1.5, and on coarse
     * steps not at all. It is measured on finer ones.
     */
    private static final int LEVERED_RESOLUTION = 20;

    /** With this m, (1 / (n sqrt(m)) + sqrt(m) / n^2) / 2 is never under n^-1.5, and is close to it at the usual resolutions. */
    private static final double USUAL_RESOLUTION = 100;

    private static final int BLOCKS = 768;
    private static final RandomKey KEY = RandomKey.of(0, "", "step bias");

    /** The horizons of a name with no surface, in years. */
    private static final double[] HORIZONS = {1 / 16.0, 0.25, 0.5, 1, 2, 4, 8};

    private final Kernels k = Engine.VECTOR.available().kernels();
    private final Heston heston;
    private final boolean levered;
    private final double[] horizons;
    private final double[] deviations;

    /** By horizon: the coarse steps that reach it, and the resolution that they amount to. */
    private final int[] stepsTo;

    private final double[] resolutions;
    private final VarianceStep[] coarse;
    private final VarianceStep[] fine;
    private final double[] fineTimes;

    /** The coarse paths, and then the fine ones. */
    private final float[][] y = Rows.matrix(2);

    private final float[][] v = Rows.matrix(2);
    private final float[][] normals = Rows.matrix(3);
    private final float[][] summed = Rows.matrix(3);
    private final float[][] levels = Rows.matrix(2);
    private final float[][] digital = Rows.matrix(2);
    private final float[][] put = Rows.matrix(2);
    private final float[] ones = Rows.constant(1);

    /** By horizon and strike: the {@link Moments} of a put's difference, and then of a digital's. */
    private final double[][][] sums;

    private SampledBias(VarianceLaw law) {
        heston = law.heston();
        LocalVolatility local = law.local();
        levered = local != null;
        horizons = local == null ? HORIZONS : horizons(local.surface());
        deviations = Arrays.stream(horizons)
                .map(time -> Math.sqrt(
                        local == null
                                ? heston.mean(0, time) * time
                                : local.surface().totalVariance(0, time)))
                .toArray();
        stepsTo = new int[horizons.length];
        resolutions = new double[horizons.length];
        DoubleStream.Builder times = DoubleStream.builder().add(0);
        double cubes = 0;
        for (int i = 0; i < horizons.length; i++) {
            double from = i == 0 ? 0 : StepClock.STOCHASTIC.at(horizons[i - 1]);
            double length = StepClock.STOCHASTIC.at(horizons[i]) - from;
            int steps = (int) Math.max(i == 0 ? 2 : 1, Math.ceil(length * (levered ? LEVERED_RESOLUTION : RESOLUTION)));
            IntStream.rangeClosed(1, 2 * steps)
                    .mapToDouble(half -> from + length * half / (2 * steps))
                    .map(StepClock.STOCHASTIC::time)
                    .forEach(times::add);
            stepsTo[i] = steps + (i == 0 ? 0 : stepsTo[i - 1]);
            cubes += length * length * length / steps / steps;
            resolutions[i] = Math.sqrt((from + length) / cubes);
        }
        fineTimes = times.build().toArray();
        fine = VarianceStep.along(law, fineTimes, (from, to) -> 0);
        coarse = VarianceStep.along(
                law,
                IntStream.rangeClosed(0, fine.length / 2)
                        .mapToDouble(step -> fineTimes[2 * step])
                        .toArray(),
                (from, to) -> 0);

        sums = new double[horizons.length][StepBias.STRIKES.length][2 * Moments.WIDTH];
    }

    /** The expiries, and then doublings of the last up to four years. */
    private static double[] horizons(Surface surface) {
        double last = surface.expiries().max().orElseThrow();
        return DoubleStream.concat(
                        surface.expiries(), DoubleStream.iterate(2 * last, time -> time <= 4, time -> 2 * time))
                .toArray();
    }

    static StepBias measure(VarianceLaw law) {
        SampledBias sample = new SampledBias(law);
        for (int block = 0; block < BLOCKS; block++) {
            sample.add(block);
        }
        return new StepBias(sample.horizons, sample.deviations, sample.sizes(0), sample.sizes(Moments.WIDTH));
    }

    private void add(int block) {
        for (int grid = 0; grid < y.length; grid++) {
            Rows.fill(y[grid], 0);
            Rows.fill(v[grid], heston.v0());
        }
        for (int step = 0, horizon = 0; step < coarse.length; step++) {
            for (int half = 2 * step; half < 2 * step + 2; half++) {
                double share =
                        (fineTimes[half + 1] - fineTimes[half]) / (fineTimes[2 * step + 2] - fineTimes[2 * step]);
                for (int factor = 0; factor < normals.length; factor++) {
                    NormalPool.fill(normals[factor], KEY.bits(block, half, factor));
                    k.combine(summed[factor], half % 2, summed[factor], Math.sqrt(share), normals[factor]);
                }
                k.varianceStep(y[1], v[1], levels[0], normals, fine[half].terms());
            }
            k.varianceStep(y[0], v[0], levels[0], summed, coarse[step].terms());
            if (step + 1 == stepsTo[horizon]) {
                compare(horizon++);
            }
        }
    }

    private void compare(int horizon) {
        k.exp(levels[0], y[0]);
        k.exp(levels[1], y[1]);
        double width = 2 * StepBias.WIDTH * deviations[horizon];
        for (int strike = 0; strike < StepBias.STRIKES.length; strike++) {
            double moneyness = StepBias.STRIKES[strike] * deviations[horizon];
            for (int grid = 0; grid < y.length; grid++) {
                k.affine(digital[grid], -1 / width, y[grid], moneyness / width);
                k.distribution(digital[grid], 1, digital[grid], 0);
                // The forward has no bias, so a hedge in it takes out only noise.
                k.affine(put[grid], -1, levels[grid], StrictMath.exp(moneyness));
                k.clamp(put[grid], put[grid], 0, Float.MAX_VALUE);
                k.combine(put[grid], 1, put[grid], Black.normal(StepBias.STRIKES[strike]), levels[grid]);
            }
            k.combine(put[0], 1, put[0], -1, put[1]);
            k.combine(digital[0], 1, digital[0], -1, digital[1]);
            Moments.add(k, put[0], ones, sums[horizon][strike], 0);
            Moments.add(k, digital[0], ones, sums[horizon][strike], Moments.WIDTH);
        }
    }

    private StepBias.Size[][] sizes(int offset) {
        return IntStream.range(0, horizons.length)
                .mapToObj(i -> Stream.of(sums[i])
                        .map(moments -> Moments.mean(moments, offset))
                        .map(change -> size(Math.max(Math.abs(change.value()), change.error()), resolutions[i]))
                        .toArray(StepBias.Size[]::new))
                .toArray(StepBias.Size[][]::new);
    }

    private StepBias.Size size(double change, double resolution) {
        double bias = change / StepBias.SHARE_SEEN;
        double root = Math.sqrt(USUAL_RESOLUTION);
        return levered
                ? new StepBias.Size(1 / root, root).times(bias * resolution * Math.sqrt(resolution) / 2)
                : new StepBias.Size(0, bias * resolution * resolution);
    }
}
