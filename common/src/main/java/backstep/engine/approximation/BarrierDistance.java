package backstep.engine.approximation;

import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.process.Model;
import java.util.List;
import java.util.Optional;

/**
 * How far each asset is above a barrier at a later time, as the z for which N(z) is about its chance of being above it
 * then. With d the logarithm of the forward over the barrier, z = slope x d + offset on a flat volatility. Under a skew the
 * local volatility near the barrier is taken as s (1 + skew x d), and ln(1 + skew x d) / skew takes the place of d: in
 * that coordinate, Lamperti's, the asset moves as its Brownian motion does. All arrays are by asset.
 *
 * @param shifts d less the logarithm of the spot
 * @param skews zero where the volatility is taken as flat
 * @param shares the part of the deviation to the barrier's time that falls in the coming period
 * @param lasting the f of {@link Variances} up to the barrier's time, with {@code lastingInPeriod} up to the period's end
 */
record BarrierDistance(
        double[] shifts,
        double[] slopes,
        double[] offsets,
        double[] skews,
        double[] shares,
        double[] lasting,
        double[] lastingInPeriod) {
    static final double LEAST_REMAINING = 1e-4;

    /** Beyond this change in the volatility, a straight line is no guide to it. */
    private static final double FLATTEST = 0.2;

    /** Makes distances from one note's performances. */
    static final class Source {
        private final Model model;
        private final double[] scales;
        private final ForwardMoments.Source forwards;
        private final List<Optional<Surface>> surfaces;

        /** Without {@code skewed}, every asset is taken at its volatility at the money. */
        Source(Model model, double[] scales, boolean skewed) {
            this.scales = scales;
            this.model = model;
            forwards = new ForwardMoments.Source(model);
            surfaces = model.assets().stream()
                    .map(asset -> skewed && asset.hasSurface()
                            ? Optional.of(asset.localVolatility().surface())
                            : Optional.<Surface>empty())
                    .toList();
        }

        /** At one time, for a barrier at a later one. */
        Optional<BarrierDistance> of(double barrier, double from, double to) {
            return over(barrier, from, /* periodEnd= */ from, to);
        }

        /** Over a period, for a barrier at a time no earlier than its end. Empty where no path can cross the barrier. */
        Optional<BarrierDistance> over(double barrier, double from, double periodEnd, double time) {
            if (barrier <= 0 || Double.isInfinite(barrier)) {
                return Optional.empty();
            }
            int n = scales.length;
            BarrierDistance distance = new BarrierDistance(
                    new double[n],
                    new double[n],
                    new double[n],
                    new double[n],
                    new double[n],
                    Variances.lasting(model, from, time),
                    Variances.lasting(model, from, periodEnd));
            ForwardMoments whole = forwards.between(from, time);
            double[] overPeriod = forwards.between(from, periodEnd).deviation();
            for (int i = 0; i < n; i++) {
                double deviation = Math.max(whole.deviation()[i], ForwardMoments.LEAST_DEVIATION);
                distance.shares[i] = Math.min(overPeriod[i] / deviation, Math.sqrt(1 - LEAST_REMAINING));
                distance.shifts[i] = StrictMath.log(scales[i] * whole.growth()[i] / barrier);
                if (surfaces.get(i).isPresent() && time > from) {
                    double y = -distance.shifts[i] - StrictMath.log(whole.start()[i]);
                    Surface surface = surfaces.get(i).get();
                    deviation = localDeviation(surface, y, from, time);
                    double above = localDeviation(surface, y + deviation / 2, from, time);
                    double below = localDeviation(surface, y - deviation / 2, from, time);
                    double skew = (above - below) / (deviation * deviation);
                    distance.skews[i] = Math.abs(skew * deviation) < 0.01
                            ? 0
                            : Math.max(-1, Math.min(1, skew * deviation)) / deviation;
                }
                distance.slopes[i] = 1 / deviation;
                distance.offsets[i] = -deviation * (1 + distance.skews[i]) / 2;
            }
            return Optional.of(distance);
        }

        /** By Gauss's rule on two times. */
        static double localDeviation(Surface surface, double y, double from, double to) {
            double early = surface.localVolatility(y, from + 0.21 * (to - from));
            double late = surface.localVolatility(y, from + 0.79 * (to - from));
            return Math.max(Math.sqrt((early * early + late * late) / 2 * (to - from)), ForwardMoments.LEAST_DEVIATION);
        }
    }

    void read(Kernels k, int asset, float[] logSpot, float[] z) {
        if (skews[asset] == 0) {
            k.affine(z, slopes[asset], logSpot, slopes[asset] * shifts[asset] + offsets[asset]);
            return;
        }
        relativeVolatility(k, asset, logSpot, z);
        k.log(z, z);
        k.affine(z, slopes[asset] / skews[asset], z, offsets[asset]);
    }

    /** The local volatility over that at the barrier. */
    void relativeVolatility(Kernels k, int asset, float[] logSpot, float[] out) {
        k.affine(out, skews[asset], logSpot, 1 + skews[asset] * shifts[asset]);
        k.clamp(out, out, FLATTEST, Float.MAX_VALUE);
    }
}
