package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.List;

/** An asset with a surface, on log-Euler steps. */
final class LocalVolatilityProcess implements AssetProcess {
    private static final int NODES = 241;
    private final Asset asset;
    private final Step[] steps;

    private record Step(
            double first, double spacing, float[] deviations, double quantoDrift, double growth, double cash) {}

    LocalVolatilityProcess(Asset asset, double[] times) {
        this.asset = asset;
        LocalVolatility surface = new LocalVolatility(asset);
        steps = new Step[times.length - 1];
        Arrays.setAll(steps, step -> step(surface, times[step], times[step + 1]));
    }

    private Step step(LocalVolatility surface, double from, double to) {
        double reach = 0.1 + 8 * Model.deviation(asset.variance(), 0, to);
        double spacing = 2 * reach / (NODES - 1);
        float[] deviations = new float[NODES];
        for (int node = 0; node < NODES; node++) {
            deviations[node] = (float) (surface.at(node * spacing - reach, (from + to) / 2) * Math.sqrt(to - from));
        }
        double first = StrictMath.log(asset.forward(from) / asset.unit()) - reach;
        return new Step(
                first,
                spacing,
                deviations,
                asset.quantoDrift(from, to),
                StrictMath.expm1(asset.carry(from, to)),
                asset.cash(from, to) / asset.unit());
    }

    @Override
    public List<String> stateRows() {
        return List.of("spot");
    }

    @Override
    public int factors() {
        return 1;
    }

    @Override
    public Paths open(Kernels k) {
        float[] spot = Rows.row();
        float[] deviation = Rows.row();
        float[] surprise = Rows.row();
        float[] scratch = Rows.row();
        return new Paths() {
            @Override
            public float[][] state() {
                return new float[][] {spot};
            }

            @Override
            public float[] spot() {
                return spot;
            }

            @Override
            public void start(double move) {
                Rows.fill(spot, asset.spot() / asset.unit() * StrictMath.exp(move));
            }

            @Override
            public void step(int index, float[][] shocks) {
                Step step = steps[index];
                k.log(scratch, spot);
                k.affine(scratch, 1 / step.spacing(), scratch, -step.first() / step.spacing());
                Rows.interpolate(deviation, scratch, step.deviations());
                k.combine(scratch, 1, shocks[0], -0.5, deviation);
                k.mul(surprise, scratch, deviation);
                k.exp(surprise, surprise);
                k.affine(surprise, 1, surprise, -1);
                k.affine(scratch, 1 + step.growth(), surprise, step.growth());
                k.mulAdd(spot, spot, scratch, spot);
                if (step.quantoDrift() != 0) {
                    k.affine(scratch, step.quantoDrift(), deviation, 0);
                    k.mulAdd(spot, spot, scratch, spot);
                }
                if (step.cash() > 0) {
                    k.affine(spot, 1, spot, -step.cash());
                    k.clamp(spot, spot, Asset.FLOOR, Float.MAX_VALUE);
                }
            }

            @Override
            public void observe(int done) {
                // The state is the spot.
            }

            @Override
            public void beginPeriod() {
                // A period is one step.
            }

            @Override
            public void surprise(float[] out) {
                Rows.copy(out, surprise);
            }
        };
    }
}
