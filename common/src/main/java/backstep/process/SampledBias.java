package backstep.process;

import backstep.market.Black;
import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.NormalPool;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.process.variance.Decorrelation;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures a name's {@link StepBias} under stochastic volatility. The simulation's own steps are taken on one grid and on its halves, along
 * the same Brownian paths, and puts and digitals across the smile are compared at each horizon. The halves are taken twice, with the
 * Brownian bridge reflected, which cancels much of the noise. The paths are the same for every run. A
 * difference counts as no less than its standard error, and its largest neighbour stands for it, so noise asks for more steps.
 * Where the leverage is steep, a difference is carried far at the first order, and its standard error is added to it. There the bias may fall more slowly still, which shows in how far the halves' puts are from the surface's.
 */
final class SampledBias {
    private static final int RESOLUTION = 10;

    /** On coarser steps than these, a leverage function's errors at early and at late times cancel. */
    private static final int LEVERED_RESOLUTION = 20;

    /**
     * A leverage function whose logarithm changes by this much over a deviation of the spot changes so much within a step's reach that
     * its bias falls only as 1 / n. A flatter one has that order in proportion.
     */
    private static final double STEEP = 2;

    /** The finest steps that a price takes, as a multiple of the halves. */
    private static final double FINEST = 100;

    /** Of the forward: what a put may hold in outcomes that no path met, or in the leverage's own miss. */
    private static final double UNSEEN = 2e-4;

    private static final int BLOCKS = 768;
    private static final RandomKey KEY = RandomKey.of(0, "", "step bias");

    /** The horizons of a name with no surface, in years. */
    private static final double[] HORIZONS = {1 / 16.0, 0.25, 0.5, 1, 2, 4, 8};

    private final Kernels k = Engine.VECTOR.available().kernels();
    private final Heston heston;
    private final VarianceLaw law;
    private final double[] horizons;
    private final double[] deviations;

    /** By horizon: the coarse steps that reach it, and the resolution that they amount to. */
    private final int[] stepsTo;

    private final double[] resolutions;
    private final VarianceStep[] coarse;
    private final VarianceStep[] fine;
    private final double[] fineTimes;

    /** The coarse paths, and then the two sets of fine ones. */
    private final float[][] y = Rows.matrix(3);

    private final float[][] v = Rows.matrix(3);
    private final float[][] normals = Rows.matrix(3);
    private final float[][] summed = Rows.matrix(3);
    private final float[][] bridge = Rows.matrix(2);
    private final float[][] levels = Rows.matrix(3);
    private final float[][] digital = Rows.matrix(3);
    private final float[][] put = Rows.matrix(3);
    private final float[] halves = Rows.row();
    private final float[] ones = Rows.constant(1);

    /** By horizon and strike: the {@link Moments} of a put's difference, of a digital's, and of the put itself on the halves. */
    private final double[][][] sums;

    private SampledBias(VarianceLaw given) {
        // One asset's law is the same without the noise, which would only part the paths.
        law = new VarianceLaw(given.heston(), Decorrelation.NONE, given.local(), given.leverage(), given.quotes());
        heston = law.heston();
        LocalVolatility local = law.local();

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
            int steps = (int)
                    Math.max(i == 0 ? 2 : 1, Math.ceil(length * (local == null ? RESOLUTION : LEVERED_RESOLUTION)));
            IntStream.rangeClosed(1, 2 * steps)
                    .mapToDouble(half -> from + length * half / (2 * steps))
                    .map(StepClock.STOCHASTIC::time)
                    .forEach(times::add);
            stepsTo[i] = steps + (i == 0 ? 0 : stepsTo[i - 1]);
            cubes += length * length * length / steps / steps;
            resolutions[i] = Math.sqrt((from + length) / cubes);
        }
        fineTimes = times.build().toArray();
        fine = VarianceStep.along(law, fineTimes);
        coarse = VarianceStep.along(
                law,
                IntStream.rangeClosed(0, fine.length / 2)
                        .mapToDouble(step -> fineTimes[2 * step])
                        .toArray());

        sums = new double[horizons.length][StepBias.STRIKES.length][3 * Moments.WIDTH];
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
            for (int factor = 0; factor < bridge.length; factor++) {
                NormalPool.fill(summed[factor], KEY.bits(block, 2 * step, factor));
                NormalPool.fill(bridge[factor], KEY.bits(block, 2 * step + 1, factor));
            }
            k.varianceStep(y[0], v[0], levels[0], summed, coarse[step].terms);
            double share =
                    (fineTimes[2 * step + 1] - fineTimes[2 * step]) / (fineTimes[2 * step + 2] - fineTimes[2 * step]);
            for (int grid = 1, sign = 1; grid < y.length; grid++, sign = -sign) {
                halfStep(grid, 2 * step, Math.sqrt(share), sign * Math.sqrt(1 - share));
                halfStep(grid, 2 * step + 1, Math.sqrt(1 - share), -sign * Math.sqrt(share));
            }
            if (step + 1 == stepsTo[horizon]) {
                compare(horizon++);
            }
        }
    }

    private void halfStep(int grid, int half, double ofSum, double ofBridge) {
        for (int factor = 0; factor < bridge.length; factor++) {
            k.combine(normals[factor], ofSum, summed[factor], ofBridge, bridge[factor]);
        }
        k.varianceStep(y[grid], v[grid], levels[0], normals, fine[half].terms);
    }

    private void compare(int horizon) {
        for (int grid = 0; grid < y.length; grid++) {
            k.exp(levels[grid], y[grid]);
        }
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
            k.combine(halves, 0.5, put[1], 0.5, put[2]);
            Moments.add(k, halves, ones, sums[horizon][strike], 2 * Moments.WIDTH);
            for (int grid = 1; grid < y.length; grid++) {
                k.combine(put[0], 1, put[0], -0.5, put[grid]);
                k.combine(digital[0], 1, digital[0], -0.5, digital[grid]);
            }
            Moments.add(k, put[0], ones, sums[horizon][strike], 0);
            Moments.add(k, digital[0], ones, sums[horizon][strike], Moments.WIDTH);
        }
    }

    private StepBias.Size[][] sizes(int offset) {
        return IntStream.range(0, horizons.length)
                .mapToObj(i -> {
                    double share = Math.min(1, Math.max(steepness(horizons[i] / 4), steepness(horizons[i])) / STEEP);
                    double slow = slowPart(i);
                    return Stream.of(sums[i])
                            .map(moments -> Moments.mean(moments, offset))
                            .map(change -> Math.max(Math.abs(change.value()) + share * change.error(), change.error()))
                            .map(change -> StepBias.Size.of(share * change, (1 - share) * change, resolutions[i])
                                    .plus(new StepBias.Size(slow * change, 0, 0)))
                            .toArray(StepBias.Size[]::new);
                })
                .toArray(StepBias.Size[][]::new);
    }

    /**
     * At the first order, halving the steps takes away as much bias as it leaves. Where more is left, the ratio gives the order. This is the
     * weight of 1 / root n, for each unit of what halving changes, that adds what that order leaves on the finest steps in use.
     */
    private double slowPart(int horizon) {
        LocalVolatility local = law.local();
        double left = 0;
        double taken = Double.MIN_NORMAL;
        for (int strike = 0; local != null && strike < StepBias.STRIKES.length; strike++) {
            double moneyness = StepBias.STRIKES[strike] * deviations[horizon];
            double exact = Black.normal(StepBias.STRIKES[strike])
                    + Black.value(
                            -1,
                            1,
                            StrictMath.exp(moneyness),
                            Math.sqrt(local.surface().totalVariance(moneyness, horizons[horizon])));
            Estimate simulated = Moments.mean(sums[horizon][strike], 2 * Moments.WIDTH);
            left += Math.max(Math.abs(simulated.value() - exact) - 3 * simulated.error() - UNSEEN, 0);
            taken += Math.abs(Moments.mean(sums[horizon][strike], 0).value());
        }
        if (left <= taken) {
            return 0;
        }
        double order = StrictMath.log1p(taken / left) / StrictMath.log(2);
        return left
                / taken
                * (StrictMath.pow(FINEST, -order) - 1 / FINEST)
                * Math.sqrt(FINEST * 2 * resolutions[horizon]);
    }

    /** The most by which the leverage's logarithm changes for a deviation of the spot, within two of the forward. */
    private double steepness(double time) {
        LocalVolatility local = law.local();
        if (local == null) {
            return 0;
        }
        double gap = 0.2;
        double deviation = Math.sqrt(local.surface().totalVariance(0, time));
        double[] squares = law.variances(
                        IntStream.rangeClosed(-10, 10)
                                .mapToDouble(i -> i * gap * deviation)
                                .toArray(),
                        time)
                .at(time);
        return IntStream.range(1, squares.length)
                .mapToDouble(i -> Math.abs(StrictMath.log(squares[i] / squares[i - 1])) / 2 / gap)
                .max()
                .orElseThrow();
    }
}
