package backstep.risk;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Trajectory;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;

/** Turns the derivatives of a path's value in one asset's spots into its share of each Greek. Threads share it. */
sealed interface AssetSlopes permits ReversedAsset, ReplayedAsset {
    /** They go forward in this order. A change of a stochastic variance's shocks or times has no adjoint. */
    static List<AssetSlopes> of(Slopes slopes, int asset) {
        if (!slopes.model().isStochastic()) {
            return List.of(new ReversedAsset(slopes, asset, stencil -> true));
        }
        Model alone = slopes.model().alone(asset);
        IntPredicate replayed = stencil -> slopes.loading(stencil, asset).length > 0
                || (slopes.changes(slopes.stencils().get(stencil), asset)
                        && slopes.stencils().get(stencil).legs().stream()
                                .anyMatch(leg -> leg.passed() != 0
                                        || !Objects.equals(
                                                leg.in(alone).assets().get(0).quanto(),
                                                alone.assets().get(0).quanto())));
        return List.of(new ReversedAsset(slopes, asset, replayed.negate()), new ReplayedAsset(slopes, asset, replayed));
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
