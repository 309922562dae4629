package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.network.Network;
import backstep.math.regression.LeastSquares;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.Shocks;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A first look at a trade, on a few thousand paths: a rough rule, the size of its features, and the best constant
 * holdings of its instruments. Those are the control variates of lsmc, and where a network starts.
 *
 * @param constant the hedge that keeps those holdings
 */
record Pilot(
        ExerciseRule rule, Hedge constant, double[] holdings, double mean, double plainVariance, double hedgedVariance)
        implements Serializable {
    static final int PATHS = 4096;

    static Pilot run(Simulation given, boolean perStep) {
        Simulation simulation = given.linear().withContractBasis();
        Contract contract = simulation.contract();
        ExerciseRule rule = contract.stoppableEvents().length == 0
                ? ExerciseRule.never(contract)
                : RuleFit.of(simulation, null, "pilot rule", Sampling.SOBOL, PATHS, Workers.local())
                        .rule();
        int size =
                simulation.instruments(perStep, simulation.engine().kernels()).size();
        Hedge empty = new Hedge(List.of(Network.constant(new double[size])), perStep, new double[0], new double[0]);
        ForwardPass forward = new ForwardPass(simulation, empty);
        Tape tape = forward.newTape(true);
        BackwardRecursion recursion = new BackwardRecursion(forward);
        Shocks shocks = simulation.randomness().stream("pilot");
        Kernels k = forward.k;
        // The terms are 1 and each instrument's discounted gains until the path stops. The target is its value.
        float[][] terms = Rows.matrix(size + 2);
        float[] ones = Rows.constant(1);
        Gram gram = new Gram(terms.length, k);
        double[][] features = new double[tape.features[0].length][Moments.WIDTH];
        int periods = simulation.grid().periods();
        for (int block = 0; block < PATHS / LANES; block++) {
            forward.start();
            forward.run(tape, shocks, block, 0, periods, rule);
            recursion.values(tape, periods, terms[size + 1]);
            Rows.fill(terms[0], -1);
            recursion.differentiate(tape, terms[0], 0);
            for (int i = 0; i <= size; i++) {
                Rows.fill(terms[i], i == 0 ? 1 : 0);
            }
            for (int period = 0; period < periods; period++) {
                for (int i = 0; i < size; i++) {
                    k.mulAdd(terms[i + 1], tape.gains[period], tape.instruments[period][i], terms[i + 1]);
                }
                for (int i = 0; i < features.length && block < 2; i++) {
                    Moments.add(k, tape.features[period][i], ones, features[i], 0);
                }
            }
            gram.add(terms, ones);
        }
        double[] equations = new double[Gram.packedLength(terms.length)];
        gram.drainTo(equations);
        return summarise(rule, empty, equations, size, features);
    }

    private static Pilot summarise(ExerciseRule rule, Hedge empty, double[] equations, int size, double[][] features) {
        if (!Arrays.stream(equations).allMatch(Double::isFinite)) {
            throw new Refusal("the simulation diverged: a pilot path is not a finite number");
        }
        // An instrument that hardly moves on the pilot, such as a far barrier's, would get a huge holding from noise.
        int targetRow = Gram.packedLength(size + 1);
        double squares = equations[equations.length - 1];
        double mean = equations[targetRow] / PATHS;
        double plain = Math.max(squares / PATHS - mean * mean, 0);
        double[] ridged = equations.clone();
        for (int i = 1; i <= size; i++) {
            ridged[Gram.packedLength(i + 1) - 1] += plain + 1e-9;
        }
        double[] fitted = LeastSquares.solve(ridged, size + 1, size + 1);
        double[] holdings = Arrays.copyOfRange(fitted, 1, size + 1);
        double[] means = Stream.of(features)
                .mapToDouble(sums -> Moments.mean(sums, 0).value())
                .toArray();
        double[] deviations = Stream.of(features)
                .mapToDouble(sums -> Moments.mean(sums, 0).error() * Math.sqrt(sums[0]))
                .map(deviation -> deviation > 1e-5 ? Math.max(deviation, 0.01) : 1)
                .toArray();
        Hedge constant = new Hedge(List.of(Network.constant(holdings)), empty.perStep(), means, deviations);
        return new Pilot(
                rule, constant, holdings, fitted[0], plain, LeastSquares.unexplained(equations, fitted) / PATHS);
    }

    /** Networks that start from the constant holdings. */
    Hedge initialHedge(Problem problem, int periods) {
        int inputs = constant.means().length;
        int automatic = constant.perStep() ? problem.model().size() + 10 : Math.max(16, inputs + 6);
        int width = (int) Settings.orAuto(problem.settings().network().width(), automatic);
        int count = constant.perStep() ? periods : 1;
        Limits.requireMemory(16.0 * count * width * (inputs + width + holdings.length), "the networks");
        RandomKey key = RandomKey.of(problem.settings().seed(), problem.tradeId(), "weights");
        Random random = new Random((long) key.k0() << 32 ^ key.k1());
        return constant.with(Stream.generate(() -> Network.initial(inputs, width, holdings, random))
                .limit(count)
                .toList());
    }
}
