package backstep.risk;

import backstep.engine.paths.Grid;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.AssetAdjoint;
import backstep.process.Model;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Trajectory;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An asset whose steps are differentiated backward. One sweep serves every stencil, and a path's cost does not depend on their number. */
final class ReversedAsset implements AssetSlopes {
    /** Of a constant's rate of change, in any unit that a Greek is in. */
    private static final double NEGLIGIBLE = 1e-7;

    private final Grid grid;
    private final int asset;
    private final AssetAdjoint adjoint;

    /** By stencil and step: the rates of change of the step's constants. They are empty where none changes. */
    private final float[][][] directions;

    /** By stencil: those of the asset's row of the correlation's factor, or empty. */
    private final double[][] loadings;

    ReversedAsset(Slopes slopes, int asset, IntPredicate takes) {
        grid = slopes.grid();
        this.asset = asset;
        adjoint = AssetAdjoint.of(slopes.model(), asset, grid.times());
        Model alone = slopes.model().alone(asset);
        directions = IntStream.range(0, slopes.stencils().size())
                .mapToObj(i -> takes.test(i) && slopes.changes(slopes.stencils().get(i), asset)
                        ? direction(slopes, slopes.stencils().get(i), alone)
                        : new float[0][])
                .toArray(float[][][]::new);
        loadings = IntStream.range(0, directions.length)
                .mapToObj(i -> takes.test(i) ? slopes.loading(i, asset) : new double[0])
                .toArray(double[][]::new);
    }

    private float[][] direction(Slopes slopes, Stencil stencil, Model alone) {
        double[][][] sides = stencil.legs().stream()
                .map(leg -> {
                    Model moved = leg.in(alone);
                    return adjoint.constants(moved.assets().get(0), moved.defaultDrift(0), slopes.times(leg));
                })
                .toArray(double[][][]::new);
        float[][] direction = new float[grid.steps()][];
        double weight = stencil.legs().get(0).weight();
        for (int step = 0; step < direction.length; step++) {
            float[] rates = new float[sides[0][step].length];
            boolean felt = false;
            for (int i = 0; i < rates.length; i++) {
                rates[i] = (float) (weight * (sides[0][step][i] - sides[1][step][i]));
                felt |= Math.abs(rates[i]) > NEGLIGIBLE;
            }
            direction[step] = felt ? rates : new float[0];
        }
        return direction;
    }

    @Override
    public Block open(Kernels kernels, Draws draws, Trajectory paths, float[][] seeds) {
        return new Sweeps(kernels, draws, paths, seeds);
    }

    private float[][] byStep(IntFunction<float[]> byEvent) {
        return Arrays.stream(grid.eventAfter())
                .mapToObj(event -> event < 0 ? new float[0] : byEvent.apply(event))
                .toArray(float[][]::new);
    }

    private final class Sweeps implements Block {
        private final Kernels k;
        private final Draws draws;
        private final AssetAdjoint.Sweep sweep;
        private final float[][][] shocks;
        private final float[][] spots;
        private final float[][] seeds;
        private final float[][] shockAdjoints = Rows.matrix(grid.steps());

        /** For each independent motion that the asset's is made of: the derivative in its weight. */
        private final float[][] inLoadings = Rows.matrix(
                Stream.of(loadings).mapToInt(row -> row.length).max().orElse(0));

        private final float[] ones = Rows.constant(1);

        Sweeps(Kernels kernels, Draws draws, Trajectory paths, float[][] byEvent) {
            k = kernels;
            this.draws = draws;
            sweep = adjoint.open(kernels);
            shocks = Stream.of(draws.correlated).map(step -> step[asset]).toArray(float[][][]::new);
            spots = byStep(event -> paths.spots()[event][asset]);
            seeds = byStep(event -> byEvent[event]);
        }

        @Override
        public void forward() {
            sweep.forward(shocks, spots);
        }

        @Override
        public void backward(double[] sums) {
            sweep.backward(shocks, seeds, shockAdjoints);
            for (int step = 0; step < shocks.length; step++) {
                for (int motion = 0; motion < inLoadings.length; motion++) {
                    k.mulAdd(
                            inLoadings[motion],
                            shockAdjoints[step],
                            draws.independent[step][motion],
                            inLoadings[motion]);
                }
            }
        }

        @Override
        public void flush(double[] sums) {
            double[][] gradient = sweep.gradient();
            double[] totals = Stream.of(inLoadings)
                    .mapToDouble(row -> Rows.dot(row, ones))
                    .toArray();
            for (int stencil = 0; stencil < directions.length; stencil++) {
                for (int step = 0; step < directions[stencil].length; step++) {
                    sums[stencil] += dot(directions[stencil][step], gradient[step]);
                }
                for (int motion = 0; motion < loadings[stencil].length; motion++) {
                    sums[stencil] += loadings[stencil][motion] * totals[motion];
                }
            }
            Stream.of(gradient).forEach(row -> Arrays.fill(row, 0));
            Stream.of(inLoadings).forEach(row -> Rows.fill(row, 0));
        }
    }

    private static double dot(float[] rates, double[] gradient) {
        double sum = 0;
        for (int i = 0; i < rates.length; i++) {
            sum += rates[i] * gradient[i];
        }
        return sum;
    }
}
