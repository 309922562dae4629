package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;

/**
 * One asset's steps, run forward and then differentiated backward in their own constants. Any change of the market is then
 * a change of those constants, whose effect is a dot product. Threads share it.
 */
public sealed interface AssetAdjoint permits LocalVolatilityAdjoint, LognormalAdjoint, StochasticAdjoint {

    static AssetAdjoint of(Model model, int index, double[] times) {
        Asset asset = model.assets().get(index);
        Curve drift = model.defaultDrift(index);
        if (asset.stochastic() != null) {
            return new StochasticAdjoint(asset, drift, times);
        }
        return asset.hasSurface()
                ? new LocalVolatilityAdjoint(asset, drift, times)
                : new LognormalAdjoint(asset, drift, times);
    }

    /** By step: the constants of the same asset in a shifted market, or on times that have aged. */
    double[][] constants(Asset shifted, Curve defaultDrift, double[] times);

    Sweep open(Kernels kernels);

    /** One thread's block of paths. Arrays are by step. Shocks are then by factor, and those of spots have rows only where an event ends the step. */
    interface Sweep {
        void forward(float[][][] shocks, float[][] spots);

        /**
         * Follows {@link #forward}, and adds to the {@link #gradient}.
         *
         * @param seeds the value's derivatives in the spots
         * @param shockAdjoints is given its derivatives in the shocks
         */
        void backward(float[][][] shocks, float[][] seeds, float[][] shockAdjoints);

        /** The derivatives in the {@link #constants}, summed over the paths so far. The caller may zero them. */
        double[][] gradient();
    }
}
