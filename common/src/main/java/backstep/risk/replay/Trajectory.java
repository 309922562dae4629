package backstep.risk.replay;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.Grid;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.process.Stepper;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * What a block of paths shows at each event.
 *
 * @param spots by event and asset
 * @param variances likewise, with no rows unless they are stochastic
 */
public record Trajectory(float[][][] spots, float[][][] variances) {
    public static Trajectory of(int events, Model model) {
        return new Trajectory(new float[events][model.size()][LANES], new float[events][model.variances()][LANES]);
    }

    /** Takes every step, on the shocks that a function gives for it. */
    public void simulate(Stepper stepper, Grid grid, IntFunction<float[][][]> shocks) {
        stepper.start();
        for (int step = 0; step < grid.steps(); step++) {
            stepper.step(step, shocks.apply(step));
            int event = grid.eventAfter()[step];
            if (event >= 0) {
                stepper.observe(step + 1);
                Rows.copy(spots[event], stepper.spots);
                Rows.copy(variances[event], stepper.variances);
            }
        }
    }

    /** For a stepper of one asset of several. */
    public void simulateAlone(Stepper stepper, Grid grid, Draws draws, int asset) {
        float[][][] own = new float[1][][];
        simulate(stepper, grid, step -> {
            own[0] = draws.correlated[step][asset];
            return own;
        });
    }

    /** The same rows, but for one asset, which takes those of a trajectory of its own. */
    public Trajectory with(int asset, Trajectory alone) {
        return new Trajectory(replaced(spots, asset, alone.spots), replaced(variances, asset, alone.variances));
    }

    private static float[][][] replaced(float[][][] all, int asset, float[][][] alone) {
        float[][][] rows = Stream.of(all).map(float[][]::clone).toArray(float[][][]::new);
        for (int event = 0; event < rows.length; event++) {
            if (rows[event].length > 0) {
                rows[event][asset] = alone[event][0];
            }
        }
        return rows;
    }
}
