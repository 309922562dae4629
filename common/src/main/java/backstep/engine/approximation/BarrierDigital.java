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

    /** By asset, under stochastic volatility: the deviation to come, as a multiple of the usual. */
    private final float[][] multiples;

    private final float[] share = Rows.row();
    private final float[] hazard = Rows.row();
    private final float[] scratch = Rows.row();
    private final float[] spare = Rows.row();
    private @Nullable BarrierDistance distance;

    BarrierDigital(Model model, Kernels kernels) {
        k = kernels;
        // Correlated assets fall together, so they survive more often than the product says.
        power = 1 / (1 + Math.max(model.correlation().mean(), 0) * StrictMath.log(model.size()));
        distances = Rows.matrix(model.size());
        chances = Rows.matrix(model.size());
        multiples = Rows.matrix(model.variances());
    }

    void read(@Nullable BarrierDistance target, float[][] logSpots, float[][] variances) {
        distance = target;
        if (target == null) {
            Rows.fill(survival, 1);
            return;
        }
        float[] product = chances[0];
        for (int i = 0; i < distances.length; i++) {
            target.read(k, i, logSpots[i], distances[i]);
            if (multiples.length > 0) {
                Variances.multiple(k, multiples[i], target.lasting()[i], variances[i]);
                k.sqrt(multiples[i], multiples[i]);
                k.div(distances[i], distances[i], multiples[i]);
            }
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

    /**
     * The same under stochastic volatility, where each path has its own r. The spot's move is then only roughly a multiple of e, so the
     * gain's linear part is swapped for the spot's own. {@code vega} is the first-order gain from the variances' own motions.
     */
    void gain(float[] out, float[] vega, float[][] logSpots, float[][] variances, Innovations innovations) {
        Rows.fill(out, distance == null ? 0 : -distances.length);
        Rows.fill(vega, 0);
        if (distance == null) {
            return;
        }
        for (int i = 0; i < distances.length; i++) {
            Variances.multiple(k, share, distance.lastingInPeriod()[i], variances[i]);
            k.sqrt(share, share);
            k.div(share, share, multiples[i]);
            k.affine(share, distance.shares()[i], share, 0);
            k.clamp(share, share, 0, Math.sqrt(1 - BarrierDistance.LEAST_REMAINING));
            k.mul(spare, share, share);
            k.affine(spare, -1, spare, 1);
            k.sqrt(spare, spare);
            k.mul(share, share, innovations.shocks()[i]);
            k.combine(scratch, 1, distances[i], 1, share);
            k.div(scratch, scratch, spare);
            k.distribution(scratch, 1 - FLOOR, scratch, FLOOR);
            k.div(scratch, scratch, chances[i]);
            k.combine(out, 1, out, 1, scratch);

            k.hazard(hazard, distances[i], chances[i], FLOOR);
            distance.relativeVolatility(k, i, logSpots[i], spare);
            k.mul(spare, spare, multiples[i]);
            k.div(scratch, innovations.excessReturns()[i], spare);
            k.combine(scratch, distance.slopes()[i], scratch, -1, share);
            k.mulAdd(out, hazard, scratch, out);

            k.mul(spare, multiples[i], multiples[i]);
            k.div(scratch, innovations.variances()[i], spare);
            k.mul(hazard, hazard, distances[i]);
            k.mul(scratch, scratch, hazard);
            k.combine(vega, 1, vega, -distance.lasting()[i] / 2, scratch);
        }
        k.mul(out, out, survival);
        k.mul(vega, vega, survival);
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
            if (multiples.length > 0) {
                k.div(scratch, scratch, multiples[asset]);
            }
            k.combine(out, 1, out, (1 - FLOOR) * distance.slopes()[asset], scratch);
        }
    }
}
