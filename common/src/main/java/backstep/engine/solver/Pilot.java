package backstep.engine.solver;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.RandomKey;
import backstep.math.network.Network;
import backstep.math.sampling.Workers;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Limits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A first look at a trade, on a few thousand paths: a rough rule, the size of its features, and two hedges by least squares. A
 * network starts from the best constant holdings. The control variates of lsmc are those too, or, where each asset has features
 * of its own, the best holdings that are linear in them.
 *
 * @param scaled holds the constants, with the sizes of the features and of the holdings
 */
record Pilot(ExerciseRule rule, Hedge scaled, Fit linear, double mean, double plainVariance) implements Serializable {
    static final int PATHS = 4096;

    private static final int MANY_DATES = 200;
    private static final double WELL_EXPLAINED = 0.25;

    /** A hedge with no hidden layer, and the variance that it leaves. */
    record Fit(Hedge hedge, double variance) implements Serializable {}

    /** A path with many stopping dates costs as much as many paths with few. */
    static int paths(Contract contract) {
        return contract.stoppableEvents().length > MANY_DATES ? PATHS / 2 : PATHS;
    }

    static Pilot run(Simulation given, boolean perStep) {
        Simulation simulation = given.linear().withContractBasis();
        Contract contract = simulation.contract();
        ExerciseRule rule = contract.stoppableEvents().length == 0
                ? ExerciseRule.never(contract)
                : RuleFit.of(
                                simulation,
                                null,
                                new FittingPaths("pilot rule", FittingPaths.Starts.DISPERSED, paths(contract)),
                                Workers.local())
                        .rule();
        return run(simulation, perStep, rule);
    }

    /** Under a rule that is known. */
    static Pilot run(Simulation simulation, boolean perStep, ExerciseRule rule) {
        return new PilotSample(simulation, perStep).summarise(rule);
    }

    /** Networks of a width that start from the constant holdings. */
    Hedge initialHedge(Problem problem, int periods, int automaticWidth) {
        int inputs = scaled.means().length;
        int width = (int) Settings.orAuto(problem.settings().network().width(), automaticWidth);
        double[] holdings = Stream.of(scaled.network(0).layers()[0])
                .mapToDouble(output -> output[0])
                .toArray();
        int count = scaled.perStep() ? periods : 1;
        Limits.requireMemory(16.0 * count * width * (inputs + width + holdings.length), "the networks");
        RandomKey key = RandomKey.of(problem.settings().seed(), problem.subject(), "weights");
        Random random = new Random((long) key.k0() << 32 ^ key.k1());
        return scaled.with(Stream.generate(() -> Network.initial(inputs, width, isByAsset() ? 1 : 0, holdings, random))
                .limit(count)
                .toList());
    }

    /** A network that runs for each of many assets is kept narrow, where the features leave it little to find. */
    Hedge initialHedge(Problem problem, int periods) {
        int assets = Math.max(problem.model().size(), 1);
        if (scaled.perStep()) {
            return initialHedge(problem, periods, assets + 10);
        }
        boolean narrow = isByAsset() && linear.variance() < WELL_EXPLAINED * plainVariance;
        Hedge hedge = initialHedge(problem, periods, narrow ? Math.max(4, Math.min(16, 160 / assets / 4 * 4)) : 16);
        if (!isByAsset()) {
            return hedge;
        }
        Stream.of(hedge.network(0).layers()[2]).forEach(output -> Arrays.fill(output, 0));
        return hedge.addingTo(
                linear.hedge().network(0),
                Math.min(1, 2 * Math.sqrt(linear.variance() / Math.max(plainVariance, Double.MIN_NORMAL))));
    }

    /** Whether the network runs for each asset, on features of its own. */
    boolean isByAsset() {
        return linear.hedge().network(0).inputs(0) > 0;
    }
}
