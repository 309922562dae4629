package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.math.network.Network;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.settings.SettingsBuilder;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Suite;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainingTest {
    /** It has a joint jump, a single one, kinks and a right. */
    private static final String SCRIPT =
            "dates d;scale 1;on d {;pay 0.02 * (min(performance) > 0.8);issuer may stop for 1.02;};on maturity {;pay max(mean(performance), 0.9) + 0.1 * (spot[1] < 1.2 * spot[2]);}";

    /** The whole loss, through the hedge's gains, the discounting and a frozen rule. */
    @ParameterizedTest
    @CsvSource({"false,put", "true,put", "false,note", "false,script"})
    void gradientsAgreeWithFiniteDifferences(boolean perStep, String trade) {
        Settings settings = Books.DEFAULTS.with("network.in-sample", true).with("network.paths", 200);
        Problem problem = trade.equals("script")
                ? Scripts.problem(SCRIPT, "underlyings=A|B|C d=every3M", Books.MARKET, settings)
                : Books.problem(
                        trade.equals("put") ? Books.PUT + " underlyings=A|B" : Books.NOTE, Books.MARKET, settings);
        Simulation simulation = problem.simulation(4, false, Settings.BasisKind.CONTRACT);
        Pilot pilot = Pilot.run(simulation, perStep);
        Hedge hedge = pilot.initialHedge(problem, 4);
        Random random = new Random(1);
        float[][][] layers = hedge.network(2).layers();
        Stream.of(layers[1], layers[2])
                .flatMap(Stream::of)
                .forEach(unit ->
                        IntStream.range(0, unit.length).forEach(i -> unit[i] += (float) (0.1 * random.nextGaussian())));
        Trainer trainer = new Trainer(problem, new Policy(simulation, hedge, pilot.rule()));
        trainer.gather(1, pilot.rule(), 0);
        float[][][] gradient = trainer.gradients().get(perStep ? 2 : 0).copy().layers();
        for (int layer = 0; layer < 3; layer++) {
            // Along the layer's own gradient, the slope is the gradient's length.
            double length = Math.sqrt(Stream.of(gradient[layer])
                    .mapToDouble(unit -> IntStream.range(0, unit.length)
                            .mapToDouble(i -> unit[i] * unit[i])
                            .sum())
                    .sum());
            double[] losses = new double[2];
            for (int side = 0; side < 3; side++) {
                move(layers[layer], gradient[layer], (side == 1 ? -2 : 1) * 2e-3 / length);
                if (side < 2) {
                    losses[side] = trainer.gather(1, pilot.rule(), 0).loss();
                }
            }
            assertThat((losses[0] - losses[1]) / 4e-3).isPositive().isCloseTo(length, withinPercentage(1));
        }
    }

    private static void move(float[][] weights, float[][] direction, double step) {
        for (int o = 0; o < weights.length; o++) {
            for (int i = 0; i < weights[o].length; i++) {
                weights[o][i] += (float) (step * direction[o][i]);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                Books.PUT + " underlyings=A|B weights=1|-1 strike=20",
                Books.PUT + " underlyings=A|B|C payoff=geometric",
                Books.PUT + " underlyings=A|B|C payoff=min",
                Books.NOTE + " autocall_barrier=1.05 memory=true knock_in_watch=observation",
                Books.NOTE + " knock_in_watch=daily maturity=0.3 autocall_barrier=1"
            })
    void everyInstrumentHasMeanZero(String trade) {
        String others = Books.MARKET.replaceAll("(?m)^(kind|rate|spot,A|vol,A).*\n", "");
        for (String market : List.of(Books.MARKET, Ssvi.STEEP.market() + others)) {
            assertMeansAreZero(
                    Books.problem(trade, market + "dividend_cash,A,,0.4,,3\n", Books.DEFAULTS.with("tolerance", 20)));
        }
    }

    @Test
    void everyInstrumentOfAScriptHasMeanZero() {
        String others = Books.MARKET.replaceAll("(?m)^(kind|rate|spot,A|vol,A).*\n", "");
        for (String market : List.of(Scripts.CREDIT + "correlation,A,B,,,-0.4\n", Ssvi.STEEP.market() + others)) {
            assertMeansAreZero(Scripts.problem(
                    SCRIPT, "underlyings=A|B|C issuer=BANK d=every3M", market, Books.DEFAULTS.with("tolerance", 20)));
        }
    }

    private static void assertMeansAreZero(Problem problem) {
        Simulation simulation = problem.simulation(4, false, Settings.BasisKind.CONTRACT);
        Members members = simulation.instruments(false, Engine.VECTOR.kernels()).members();
        int size = members.outputRows();
        ForwardPass forward =
                new ForwardPass(simulation, Hedge.linear(Network.constant(new double[members.outputs()]), false));
        Tape tape = forward.newTape(true);
        BrownianMotion motion = simulation.motion("test", Sampling.INDEPENDENT, forward.k);
        double[][] sums = new double[size][Moments.WIDTH];
        for (int block = 0; block < 1000; block++) {
            forward.start();
            forward.run(motion, block, 0, simulation.grid().periods(), ExerciseRule.never(problem.contract()), tape);
            for (float[][] gains : tape.instruments) {
                IntStream.range(0, size).forEach(i -> Moments.add(forward.k, gains[i], Rows.constant(1), sums[i], 0));
            }
        }
        for (double[] instrument : sums) {
            assertThat(Moments.mean(instrument, 0).error()).isPositive();
            Books.assertAgree(Moments.mean(instrument, 0), 0);
        }
    }

    @Test
    void theHedgeCutsTheVarianceOfFiftyAssetsAHundredfold() {
        Suite paper = Suite.named("paper");
        Problem problem = new Pricer(paper.market(), Books.DEFAULTS.with("network.steps", 100), ExtraOutputs.NONE)
                .problem(paper.read("european-50").trade());
        Solution hedged = Method.BDNN.solve(problem, Workers.local());
        Valuation plain =
                Valuation.on(hedged.policy().with((Hedge) null), Valuation.PURPOSE, hedged.paths(), Workers.local());
        assertThat(Math.pow(plain.value().error() / hedged.value().error(), 2)).isGreaterThan(100);
    }

    @Tag("full")
    @Test
    void thePaperPresetTakesThePapersSettingsAndSaysItIsInSample() {
        Settings settings = new SettingsBuilder()
                .preset("paper")
                .set("network.iterations", "120")
                .build();
        Problem problem = Books.problem(Books.PUT, Books.MARKET, settings);
        Solution solution = Method.BDNN.solve(problem, Workers.local());
        assertThat(solution.policy().hedge().networks())
                .hasSize(100)
                .allMatch(network -> network.outputs(0) == 11 && network.outputs(1) == 11);
        assertThat(solution.checks())
                .extracting(TrainingPoint::iteration)
                .startsWith(10, 20)
                .hasSize(12);
        double best = solution.checks().stream()
                .sorted(Comparator.comparingDouble(TrainingPoint::loss))
                .limit(10)
                .mapToDouble(TrainingPoint::value)
                .average()
                .orElseThrow();
        assertThat(solution.value().value()).isCloseTo(best, within(1e-12));
        assertThat(solution.remarks().get(0)).contains("fitted on the paths that it valued");
        // Euler steps and a quadratic rule each cost a few tenths of a percent.
        assertThat(best)
                .isCloseTo(Method.PDE.solve(problem, Workers.local()).value().value(), withinPercentage(1));
    }

    @Test
    void theLinearPartIsDiscountedExactlyUnlessThePapersStepIsAskedFor() {
        String market = Books.MARKET_HEADER + "rate,USD,,,,0.2\nspot,A,,,,100\nvol,A,,,,0\n";
        String bond = "product=note underlyings=A maturity=2 observation_dates=2 coupon=0 knock_in_barrier=0";
        Settings coarse = Books.DEFAULTS.with("network.steps", 2);
        Books.assertAgree(
                Books.price(bond, Books.market(market), Method.BDNN, coarse, ExtraOutputs.NONE)
                        .price(),
                Math.exp(-0.4));
        Books.assertAgree(
                Books.price(
                                bond,
                                Books.market(market),
                                Method.BDNN,
                                coarse.with("network.euler", true),
                                ExtraOutputs.NONE)
                        .price(),
                1 / 1.44);
    }

    @Test
    void aPriceThatNeedsNoNetworkKeepsItsBitsWhenOneIsTrainedToBeSaved() {
        Market market = Books.market(Books.MARKET);
        PricingResult plain = Books.price(Books.CALL, market, Method.BDNN, Books.DEFAULTS, ExtraOutputs.NONE);
        PricingResult saved = Books.price(
                Books.CALL, market, Method.BDNN, Books.DEFAULTS, new ExtraOutputs(false, false, List.of(), true));
        assertThat(plain.training()).extracting(TrainingPoint::iteration).containsExactly(0);
        assertThat(saved.training().get(saved.training().size() - 1).iteration())
                .isGreaterThanOrEqualTo(50);
        assertThat(saved.network().hedge().isLinear()).isFalse();
        assertThat(saved.price()).isEqualTo(plain.price());
    }
}
