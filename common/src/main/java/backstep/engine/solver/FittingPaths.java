package backstep.engine.solver;

import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Simulation;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Sampling;
import backstep.process.Model;
import java.io.Serializable;

/**
 * The sample that a rule is fitted on. A regression needs no true distribution of the spots, so some paths start away from today's.
 *
 * @param purpose names its random numbers
 */
public record FittingPaths(String purpose, Starts starts, long count) implements Serializable {
    /** By block of a chunk, in deviations to the first stopping date. A boundary far out in a tail would otherwise rest on a handful of paths. */
    private static final double[] OFFSETS = {0, 0, 0, -2.5, 0, 0, 0, 2.5};

    /**
     * Likewise, as shares of the drift that the spots have when one asset is the numeraire. Much of an unbounded contract's value lies there,
     * if that drift is at least as given.
     */
    private static final double[] TILTS = {0, 0, 0.5, 0, 0, 0, 1, 0};

    private static final double LEAST_TILT = 0.25;

    /** In deviations. */
    private static final double SCATTER = 0.8;

    /** Where the paths start. */
    public enum Starts {
        /** At today's spots, and independent, as in the paper. */
        TODAY,
        /** Sobol' points, of which some start in the tails. */
        DISPERSED,
        /** Sobol' points, of which most start with each spot moved apart, for a rule that must serve at any likely spots. */
        SCATTERED
    }

    /** Those of a price. */
    public static FittingPaths of(long count) {
        return new FittingPaths("fit", Starts.DISPERSED, count);
    }

    Sampling sampling() {
        return starts == Starts.TODAY ? Sampling.INDEPENDENT : Sampling.SOBOL;
    }

    /** Puts a block at its start. */
    void start(ForwardPass forward, int block) {
        Simulation simulation = forward.simulation;
        Model model = simulation.model();
        double horizon = simulation.contract().horizon();
        if (starts == Starts.SCATTERED && block % 4 > 0) {
            forward.startScattered(block, SCATTER, horizon * (block % 4) / 3);
        } else if (startsToday(simulation, block)) {
            forward.start();
        } else {
            double first = simulation
                    .contract()
                    .events()
                    .get(simulation.contract().stoppableEvents()[0])
                    .years();
            int numeraire = block / Chunks.BLOCKS % model.size();
            double tilt = TILTS[block % Chunks.BLOCKS] * deviation(model, numeraire, horizon);
            forward.start(asset -> OFFSETS[block % Chunks.BLOCKS] * deviation(model, asset, first)
                    + tilt * model.correlation().matrix()[numeraire][asset] * deviation(model, asset, horizon));
        }
    }

    boolean startsToday(Simulation simulation, int block) {
        int place = block % Chunks.BLOCKS;
        return starts == Starts.TODAY
                || simulation.model().size() == 0
                || (OFFSETS[place] == 0 && (TILTS[place] == 0 || !tilts(simulation)));
    }

    private static boolean tilts(Simulation simulation) {
        double deviation =
                simulation.model().widestDeviation(simulation.contract().horizon());
        return deviation * deviation > LEAST_TILT && simulation.isUnbounded();
    }

    private static double deviation(Model model, int asset, double time) {
        return Model.deviation(model.assets().get(asset).variance(), 0, time);
    }
}
