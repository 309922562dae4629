package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import org.jspecify.annotations.Nullable;

/**
 * A rough chance that every asset is above a barrier at a later time: a power of the product of their own chances N(z).
 * Over a period that takes the share r of an asset's deviation, N((z + r e) / sqrt(1 - r^2)) has the mean N(z) for a
 * standard normal e. So each chance gives an exact martingale with the shape of a digital. It serves one thread.
 */
final class BarrierDigital {
    /** Each chance is mixed with this much certainty, so that none divides by zero. */
    private static final double FLOOR = 0.01;

    final float[] survival = Rows.row();

    private final Kernels k;
    private final double power;

    /** By asset: z, and N(z) with the floor. */
    private final float[][] distances;

    private final float[][] chances;

    private final float[] scratch = Rows.row();
    private final float[] spare = Rows.row();
    private @Nullable BarrierDistance distance;

    BarrierDigital(Model model, Kernels kernels) {
        k = kernels;
        // Correlated assets fall together, so they survive more often than the product says.
        power = 1 / (1 + Math.max(model.correlation().mean(), 0) * StrictMath.log(model.size()));
        distances = Rows.matrix(model.size());
        chances = Rows.matrix(model.size());
    }

    void read(@Nullable BarrierDistance target, float[][] logSpots) {
        distance = target;
        if (target == null) {
            Rows.fill(survival, 1);
            return;
        }
        float[] product = chances[0];
        for (int i = 0; i < distances.length; i++) {
            target.read(k, i, logSpots[i], distances[i]);
            k.distribution(chances[i], 1 - FLOOR, distances[i], FLOOR);
            if (i > 0) {
                k.mul(survival, product, chances[i]);
                product = survival;
            }
        }
        if (power < 1) {
            k.log(survival, product);
            k.affine(survival, power, survival, 0);
            k.exp(survival, survival);
        } else {
            Rows.copy(survival, product);
        }
    }

    /** The gain over a period: the survival times the sum of the relative changes in the chances. */
    void gain(float[] out, float[][] shocks) {
        Rows.fill(out, distance == null ? 0 : -distances.length);
        if (distance == null) {
            return;
        }
        for (int i = 0; i < distances.length; i++) {
            double share = distance.shares()[i];
            double remaining = Math.sqrt(1 - share * share);
            k.combine(scratch, 1 / remaining, distances[i], share / remaining, shocks[i]);
            k.distribution(scratch, 1 - FLOOR, scratch, FLOOR);
            k.div(scratch, scratch, chances[i]);
            k.combine(out, 1, out, 1, scratch);
        }
        k.mul(out, out, survival);
    }

    /** Adds the money in one asset that a holding of the gain amounts to. */
    void addPosition(float[] out, int asset, float[] logSpot, float[] holding) {
        if (distance != null) {
            k.normal(spare, scratch, distances[asset]);
            k.div(scratch, scratch, chances[asset]);
            k.mul(scratch, scratch, survival);
            k.mul(scratch, scratch, holding);
            distance.relativeVolatility(k, asset, logSpot, spare);
            k.div(scratch, scratch, spare);
            k.combine(out, 1, out, (1 - FLOOR) * distance.slopes()[asset], scratch);
        }
    }
}
