package backstep.process;

import backstep.math.kernel.Kernels;
import java.util.Arrays;

/**
 * What turns y, the logarithm of an asset's martingale, into its spot: certain + risky x exp(y).
 *
 * @param certain by number of steps taken, in the asset's unit: the escrow
 * @param risky the rest of the forward
 * @param start y at today's spot, which is zero unless the grid starts after some time has passed
 */
record SpotLevels(double[] certain, double[] risky, double start) {
    static SpotLevels of(Asset asset, double[] times) {
        Escrow escrow = new Escrow(asset);
        double[] certain =
                Arrays.stream(times).map(time -> escrow.at(time) / asset.unit()).toArray();
        double[] risky = new double[times.length];
        Arrays.setAll(risky, i -> asset.forward(times[i]) / asset.unit() - certain[i]);
        return new SpotLevels(certain, risky, StrictMath.log((asset.spot() / asset.unit() - certain[0]) / risky[0]));
    }

    void spots(Kernels k, int steps, float[] y, float[] out) {
        k.exp(out, y);
        k.affine(out, risky[steps], out, certain[steps]);
    }

    /** The share of each spot that is at risk. */
    void exposure(Kernels k, int steps, float[] spots, float[] out) {
        k.affine(out, 1, spots, -certain[steps]);
        k.div(out, out, spots);
    }
}
