package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import org.jspecify.annotations.Nullable;

/**
 * A rough chance that every asset is above a barrier at a later time: a power of the product of their own chances N(z).
 * Over a step that takes the share r of an asset's deviation, N((z + r e) / sqrt(1 - r^2)) has the mean N(z) for a
 * standard normal e. So each chance gives an exact martingale with the shape of a digital. It serves one thread.
 */
final class BarrierDigital {
    /** Each chance is mixed with this much certainty, so that none divides by zero. */
    private static final double FLOOR = 0.01;

    private static final double LEAST_REMAINING = 1e-4;

    final float[] survival = Rows.row();

    private final Kernels k;
    private final double power;
    /** By asset: z, N(z) with the floor, and n(z). */
    private final float[][] distances;

    private final float[][] chances;
    private final float[][] densities;
    private final float[] scratch = Rows.row();
    private final float[] spare = Rows.row();
    private @Nullable Distance distance;

    /** z = slope x ln(spot) + offset, by asset. */
    record Distance(double[] slopes, double[] offsets) {
        /** Null where no path can cross the barrier. */
        static @Nullable Distance at(double barrier, double[] scales, ForwardMoments moments) {
            if (barrier <= 0 || Double.isInfinite(barrier)) {
                return null;
            }
            Distance distance = new Distance(new double[scales.length], new double[scales.length]);
            for (int i = 0; i < scales.length; i++) {
                double deviation = Math.max(moments.deviation()[i], ForwardMoments.LEAST_DEVIATION);
                distance.slopes[i] = 1 / deviation;
                distance.offsets[i] =
                        StrictMath.log(scales[i] * moments.growth()[i] / barrier) / deviation - deviation / 2;
            }
            return distance;
        }
    }

    BarrierDigital(Model model, Kernels kernels) {
        k = kernels;
        // Correlated assets fall together, so they survive more often than the product says.
        power = 1 / (1 + Math.max(model.correlation().mean(), 0) * StrictMath.log(model.size()));
        distances = Rows.matrix(model.size());
        chances = Rows.matrix(model.size());
        densities = Rows.matrix(model.size());
    }

    void read(@Nullable Distance target, float[][] logSpots) {
        distance = target;
        Rows.fill(survival, 1);
        if (target == null) {
            return;
        }
        for (int i = 0; i < distances.length; i++) {
            k.affine(distances[i], target.slopes()[i], logSpots[i], target.offsets()[i]);
            k.normal(chances[i], densities[i], distances[i]);
            k.affine(chances[i], 1 - FLOOR, chances[i], FLOOR);
            k.mul(survival, survival, chances[i]);
        }
        k.log(survival, survival);
        k.affine(survival, power, survival, 0);
        k.exp(survival, survival);
    }

    /** The gain over a step: the survival times the sum of the relative changes in the chances. */
    void gain(float[] out, double[] stepDeviations, float[][] shocks) {
        Rows.fill(out, 0);
        if (distance == null) {
            return;
        }
        for (int i = 0; i < distances.length; i++) {
            double share = Math.min(stepDeviations[i] * distance.slopes()[i], Math.sqrt(1 - LEAST_REMAINING));
            double remaining = Math.sqrt(1 - share * share);
            k.combine(scratch, 1 / remaining, distances[i], share / remaining, shocks[i]);
            k.normal(scratch, spare, scratch);
            k.affine(scratch, 1 - FLOOR, scratch, FLOOR);
            k.combine(scratch, 1, scratch, -1, chances[i]);
            k.div(scratch, scratch, chances[i]);
            k.combine(out, 1, out, 1, scratch);
        }
        k.mul(out, out, survival);
    }

    /** Adds the money in one asset that a holding of the gain amounts to. */
    void addPosition(float[] out, int asset, float[] holding) {
        if (distance != null) {
            k.div(scratch, densities[asset], chances[asset]);
            k.mul(scratch, scratch, survival);
            k.mul(scratch, scratch, holding);
            k.combine(out, 1, out, (1 - FLOOR) * distance.slopes()[asset], scratch);
        }
    }
}
