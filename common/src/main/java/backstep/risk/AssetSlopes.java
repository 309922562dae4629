package backstep.risk;

import backstep.math.kernel.Kernels;
import backstep.process.AssetAdjoint;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Trajectory;

/** Turns the derivatives of a path's value in one asset's spots into its share of each Greek. Threads share it. */
sealed interface AssetSlopes permits ReversedAsset, ReplayedAsset {
    static AssetSlopes of(Slopes slopes, int asset) {
        return AssetAdjoint.of(slopes.model(), asset, slopes.grid().times())
                .<AssetSlopes>map(adjoint -> new ReversedAsset(slopes, asset, adjoint))
                .orElseGet(() -> new ReplayedAsset(slopes, asset));
    }

    /** The paths go into this asset's rows of the trajectory. {@code seeds} are by event. */
    Block open(Kernels kernels, Draws draws, Trajectory paths, float[][] seeds);

    /** One thread's. Sums are by stencil. */
    interface Block {
        void forward();

        void backward(double[] sums);

        /** Adds what {@link #backward} held back. */
        default void flush(double[] sums) {}
    }
}
