package backstep.risk.replay;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.NormalPool;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Sampling;
import backstep.process.Correlation;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.support.Limits;

/** One block's normals, kept so that any number of processes can take them. It serves one thread. */
public final class Draws implements Shocks {
    /** By step, then as a {@link Stepper} numbers them. */
    public final float[][][] independent;

    /** By step, asset and factor. */
    public final float[][][][] correlated;

    private final Kernels k;
    private final Shocks source;
    private final Correlation correlation;

    /** By step and asset: the first of its correlated factors. */
    private final float[][][] brownian;

    /** The paths are those of {@code drawn}, which is the simulation's grid, or the one that it is {@linkplain Grid#halved halved} from. */
    public Draws(Simulation simulation, Grid drawn, String purpose, Kernels kernels) {
        k = kernels;
        source = drawn.steps() == simulation.grid().steps()
                ? simulation.shocks(purpose, Sampling.SOBOL)
                : halves(simulation.with(simulation.model(), drawn), purpose);
        Model model = simulation.model();
        correlation = model.correlation();
        int assets = model.size();
        int steps = simulation.grid().steps();
        Limits.requireMemory((model.normals() + 6.0) * assets * steps * LANES * Float.BYTES, "one block of paths");
        independent = new float[steps][assets * model.normals()][LANES];
        brownian = new float[steps][assets][LANES];
        correlated = new float[steps][assets][model.normals()][];
        for (int step = 0; step < steps; step++) {
            for (int factor = 0; factor < independent[step].length; factor++) {
                correlated[step][factor % assets][factor / assets] =
                        (factor < assets ? brownian : independent)[step][factor];
            }
        }
    }

    /** Each step's normal is split in two by a Brownian bridge. */
    private static Shocks halves(Simulation whole, String purpose) {
        Shocks sums = whole.shocks(purpose, Sampling.SOBOL);
        RandomKey key = whole.randomness().scrambling(purpose + " halves");
        float[][] second = Rows.matrix(whole.model().size() * whole.model().normals());
        return (k, out, block, step, factor) -> {
            if (step % 2 == 1) {
                Rows.copy(out, second[factor]);
                return;
            }
            sums.fill(k, second[factor], block, step / 2, factor);
            NormalPool.fill(out, key.bits(block, step, factor));
            k.combine(out, Math.sqrt(0.5), second[factor], Math.sqrt(0.5), out);
            k.combine(second[factor], Math.sqrt(2), second[factor], -1, out);
        };
    }

    public void next(int block) {
        for (int step = 0; step < independent.length; step++) {
            for (int factor = 0; factor < independent[step].length; factor++) {
                source.fill(k, independent[step][factor], block, step, factor);
            }
            k.triangular(brownian[step], correlation.factor(), independent[step]);
        }
    }

    /** Those of the latest block, whichever is asked for. */
    @Override
    public void fill(Kernels kernels, float[] out, int block, int step, int factor) {
        Rows.copy(out, independent[step][factor]);
    }
}
