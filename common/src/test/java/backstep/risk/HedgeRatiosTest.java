package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.approximation.Approximation;
import backstep.engine.paths.Policy;
import backstep.engine.pde.PdeSolver;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.WarmStart;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.math.network.Network;
import backstep.math.network.Passes;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A saved network's ratios against the delta of finite differences, as money in each asset for a unit of scale. */
class HedgeRatiosTest {
    private static final String BEST = "dates d;scale max(spot);on d { holder may stop for max(max(spot) - 115, 0) }";
    private static final String SPREAD = "scale spot[1];on maturity { pay max(spot[1] - spot[2] - 20, 0) }";
    private static final String WORST =
            "dates d;scale 1;on d { pay 0.02 * (min(performance) >= 0.6) };on maturity { pay 1 - (min(performance) <= 0.6) * (1 - min(performance)) }";
    private static final String BASKET =
            "dates d;scale mean(spot);on d { holder may stop for max(100 - mean(spot), 0) }";
    private static final Map<String, String> SCRIPTS =
            Map.of("best", BEST, "spread", SPREAD, "worst", WORST, "basket", BASKET);

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"spread,A|B", "best,A|B", "worst,A|B", "best,A|B|C", "worst,A|B|C", "basket,A|B|C"})
    void onTwoAndThreeAssets(String name, String assets) {
        assertThat(worstMiss(name, assets, assets.length() > 3 ? 12 : 32)).isLessThan(0.02);
    }

    private static String words(String assets, double time) {
        String dates = DoubleStream.of(0.25, 0.5, 0.75, 1)
                .filter(date -> date > time)
                .mapToObj(date -> Double.toString(date - time))
                .collect(Collectors.joining("|"));
        return "underlyings=" + assets + " initial_levels="
                + assets.replace("A", "100").replace("B", "80").replace("C", "120") + " maturity=" + (1 - time) + " d="
                + dates;
    }

    private static double worstMiss(String name, String assets, int states) {
        Problem problem = Scripts.problem(SCRIPTS.get(name), words(assets, 0), Books.MARKET, Books.DEFAULTS);
        Solution priced = Method.BDNN.solve(problem, Workers.local());
        Policy saved =
                WarmStart.forReuse(problem, priced.policy(), priced.checks()).policy();
        Random random = new Random(5);
        int n = problem.model().size();
        double worst = 0;
        for (int state = 0; state < states; state++) {
            double time = new double[] {0.1, 0.3, 0.6, 0.8}[state % 4];
            double[] spots = problem.model().assets().stream()
                    .mapToDouble(asset -> asset.forward(time)
                            * Math.exp((4 * random.nextDouble() - 2) * Model.deviation(asset.variance(), 0, time)))
                    .toArray();
            if (name.equals("worst")
                    && IntStream.range(0, n)
                            .anyMatch(i ->
                                    Math.abs(Math.log(spots[i] / problem.model().spots()[i] / 0.6)) < 0.15)) {
                continue;
            }
            double[] ratios = ratios(problem, saved, time, spots);
            double[] exact = deltas(name, assets, time, spots);
            for (int i = 0; i < n; i++) {
                double miss = Math.abs(ratios[i] - exact[i])
                        * problem.model().spots()[i]
                        / problem.contract().scale();
                worst = Math.max(worst, miss);
            }
        }
        return worst;
    }

    private static double[] ratios(Problem problem, Policy saved, double time, double[] spots) {
        Kernels k = Engine.VECTOR.kernels();
        HedgeRatios ratios = new HedgeRatios(
                problem.contract(), Approximation.of(problem.contract(), problem.model()), problem.model(), time, k);
        List<HedgeRatios.State> states =
                List.of(new HedgeRatios.State(spots, saved.simulation().state()));
        Network network = saved.hedge().network(0);
        float[][] outputs = Stream.of(ratios.features(states)[0])
                .map(features -> {
                    float[][] in = IntStream.range(0, features.length)
                            .mapToObj(i -> Rows.constant(features[i]))
                            .toArray(float[][]::new);
                    saved.hedge().standardise(k, Members.one(in.length, 0), in);
                    float[][] out = Rows.matrix(network.outputs(2));
                    new Passes(network, k).forward(network, in, out);
                    return Rows.weights(out.length, o -> out[o][0]);
                })
                .toArray(float[][]::new);
        return ratios.deltas(states, new float[][][] {outputs})[0];
    }

    private static double[] deltas(String name, String assets, double time, double[] spots) {
        String market = Books.MARKET;
        for (int i = 0; i < spots.length; i++) {
            market = market.replaceAll("(spot," + (char) ('A' + i) + ",,,,).*", "$1" + spots[i]);
        }
        // At a barrier, 49 points an axis would themselves miss the delta by about the tolerance.
        int points = spots.length == 2 ? 101 : name.equals("worst") ? 75 : 49;
        Problem later = Scripts.problem(
                SCRIPTS.get(name),
                words(assets, time),
                market,
                Books.DEFAULTS.with("pde.points", points).with("pde.steps", 24));
        PdeSolver solver = new PdeSolver(later.contract(), later.model(), later.settings(), later.deadline());
        // A narrower bump would magnify the coarse grid's noise at a barrier.
        return IntStream.range(0, spots.length)
                .mapToDouble(i -> {
                    Shift up = Shift.absolute(
                            Kind.SPOT, later.model().assets().get(i).name(), 0.02 * spots[i]);
                    return (solver.solve(later.model().shifted(up)).value()
                                    - solver.solve(later.model().shifted(up.times(-1)))
                                            .value())
                            * later.contract().unit()
                            / (2 * up.size());
                })
                .toArray();
    }
}
