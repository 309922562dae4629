package backstep.risk;

import backstep.engine.paths.Grid;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Stepper;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** For the stencils that have no adjoint, an asset is simulated again, alone, under each leg. */
final class ReplayedAsset implements AssetSlopes {
    private final Grid grid;
    private final int asset;
    private final Model alone;
    private final MarketProcess base;
    private final List<Moved> legs = new ArrayList<>();

    /** {@code loading} is the asset's row of the correlation's factor, where the leg moves that. */
    private record Moved(int stencil, double weight, MarketProcess process, float @Nullable [] loading) {}

    ReplayedAsset(Slopes slopes, int asset, IntPredicate takes) {
        grid = slopes.grid();
        this.asset = asset;
        alone = slopes.model().alone(asset);
        base = new MarketProcess(alone, grid.times(), false);
        for (int i = 0; i < slopes.stencils().size(); i++) {
            Stencil stencil = slopes.stencils().get(i);
            boolean changes = slopes.changes(stencil, asset);
            boolean loads = slopes.loading(i, asset).length > 0;
            for (Stencil.Leg leg : takes.test(i) ? stencil.legs() : List.<Stencil.Leg>of()) {
                legs.add(new Moved(
                        i,
                        leg.weight(),
                        changes ? new MarketProcess(leg.in(alone), slopes.times(leg), false) : base,
                        loads ? leg.in(slopes.model()).correlation().factor()[asset] : null));
            }
        }
    }

    @Override
    public Block open(Kernels kernels, Draws draws, Trajectory paths, float[][] seeds) {
        return new Replays(kernels, draws, paths, seeds);
    }

    private final class Replays implements Block {
        private final Kernels k;
        private final Draws draws;
        private final Trajectory paths;
        private final float[][] seeds;
        private final Stepper unmoved;
        private final List<Stepper> steppers;
        private final Trajectory own;
        private final float[][] brownian = Rows.matrix(1);
        private final float[] change = Rows.row();

        Replays(Kernels kernels, Draws draws, Trajectory paths, float[][] seeds) {
            k = kernels;
            this.draws = draws;
            this.paths = paths;
            this.seeds = seeds;
            unmoved = new Stepper(base, k);
            steppers = legs.stream()
                    .map(leg -> new Stepper(leg.process(), kernels))
                    .toList();
            own = Trajectory.of(seeds.length, alone);
        }

        @Override
        public void forward() {
            own.simulateAlone(unmoved, grid, draws, asset);
            for (int event = 0; event < seeds.length; event++) {
                Rows.copy(paths.spots()[event][asset], own.spots()[event][0]);
                Rows.copy(paths.variances()[event][asset], own.variances()[event][0]);
            }
        }

        @Override
        public void backward(double[] sums) {
            for (int i = 0; i < legs.size(); i++) {
                Moved leg = legs.get(i);
                float[] loading = leg.loading();
                if (loading == null) {
                    own.simulateAlone(steppers.get(i), grid, draws, asset);
                } else {
                    own.simulate(steppers.get(i), grid, step -> loaded(step, loading));
                }
                for (int event = 0; event < seeds.length; event++) {
                    // The legs' weights add up to zero, so the base can be taken off first, where floats lose nothing.
                    k.combine(change, 1, own.spots()[event][0], -1, paths.spots()[event][asset]);
                    sums[leg.stencil()] += leg.weight() * Rows.dot(change, seeds[event]);
                }
            }
        }

        private float[][][] loaded(int step, float[] loading) {
            k.linear(brownian, new float[][] {loading}, draws.independent[step], loading.length - 1, false);
            float[][] factors = draws.correlated[step][asset].clone();
            factors[0] = brownian[0];
            return new float[][][] {factors};
        }
    }
}
