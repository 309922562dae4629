package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;
import static java.util.Objects.requireNonNull;

import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Adam;
import backstep.math.network.Gradients;
import backstep.math.network.Network;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Sampling;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Trains a network for its ratios at any time and any likely spots, which paths from today's spots seldom reach. Each iteration starts
 * at one period, and each lane from a state of its own. So the loss is the variance among a few continuations of the same state.
 */
final class ScatteredTraining {
    private static final int CONTINUATIONS = 3;

    /** In each iteration. */
    static final int PATHS = CONTINUATIONS * LANES;

    /** Each spot's own move, in deviations up to the starting period, on top of the model's correlated ones. */
    private static final double SPREAD = 0.8;

    /** The deviations are taken this share of the trade's life later, so that the first period has a neighbourhood too. */
    private static final double HEAD_START = 0.05;

    private final Policy policy;
    private final Hedge hedge;
    private final Grid grid;
    private final Kernels k;
    private final ForwardPass unhedged;

    private final ForwardPass forward;
    private final BackwardRecursion recursion;
    private final Gradients gatherer;
    private final Tape[] tapes = new Tape[CONTINUATIONS];
    private final float[][] values = Rows.matrix(CONTINUATIONS);
    private final float[] mean = Rows.row();

    ScatteredTraining(Problem problem, Policy policy) {
        this.policy = policy;
        hedge = requireNonNull(policy.hedge());
        grid = policy.simulation().grid();
        unhedged = new ForwardPass(policy.simulation(), null);

        forward = new ForwardPass(policy.simulation(), hedge);
        k = forward.k;
        recursion = new BackwardRecursion(forward);
        gatherer = problem.gradients()
                .open(
                        hedge.network(0),
                        policy.simulation().instruments(false, k).members(),
                        k);
        Arrays.setAll(tapes, i -> forward.newTape(true));
    }

    void train(int iterations, double learningRate) {
        Adam optimiser = new Adam(hedge.network(0), hedge.sizes());
        Network gradient = hedge.network(0).zeros();
        int[] starts = IntStream.range(0, grid.periods())
                .filter(period -> grid.length(period) > 0)
                .toArray();
        for (int iteration = 0; iteration < iterations; iteration++) {
            // The golden ratio visits the periods evenly, and never two neighbours in a row.
            gather(iteration, starts[(int) (starts.length * (iteration * 0.6180339887498949 % 1))]);
            gatherer.drain(gradient);
            optimiser.step(gradient, learningRate * Adam.oneCycle(iteration, iterations));
        }
    }

    private void gather(int iteration, int from) {
        BrownianMotion motion = policy.simulation().motion(Trainer.purpose(iteration + 1), Sampling.INDEPENDENT, k);
        // The spots are moved today, and not at the period itself, so that the contract's state agrees with them.
        unhedged.startScattered(
                iteration,
                SPREAD,
                grid.start(from) + HEAD_START * policy.simulation().contract().horizon());
        unhedged.run(motion, 0, 0, from, policy.rule(), null);
        Rows.fill(mean, 0);
        for (int i = 0; i < CONTINUATIONS; i++) {
            Rows.copy(forward.snapshot, unhedged.snapshot);
            forward.resume(from);
            forward.run(motion, i, from, grid.periods(), policy.rule(), tapes[i]);
            Rows.fill(values[i], 0);
            recursion.run(tapes[i], from, grid.periods(), values[i]);
            k.combine(mean, 1, mean, 1.0 / CONTINUATIONS, values[i]);
        }
        double weight = 2.0 / (CONTINUATIONS - 1) / LANES;
        for (int i = 0; i < CONTINUATIONS; i++) {
            k.combine(values[i], weight, values[i], -weight, mean);
            if (!Double.isFinite(Rows.dot(values[i], values[i]))) {
                throw Trainer.diverged(iteration + 1);
            }
            recursion.differentiate(tapes[i], from, values[i], 0);
            for (int period = grid.periods() - 1; period >= from; period--) {
                tapes[i].holdingGradient(
                        period, (features, gradient) -> gatherer.add(hedge.network(0), features, gradient));
            }
        }
    }
}
