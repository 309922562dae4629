package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Valuation;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.testing.Books;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoundsTest {
    private static double exact(Problem problem) {
        return Method.PDE.solve(problem, Workers.local()).value().value();
    }

    private static Bounds bounds(Problem problem, Policy policy) {
        Valuation fresh = Valuation.on(policy, Valuation.PURPOSE, 200_000, Workers.local());
        return Bounds.of(problem, policy, fresh.value(), fresh.variance(), Workers.local());
    }

    @ParameterizedTest
    @ValueSource(strings = {Books.PUT, Books.NOTE})
    void aWildNetworkAndBadRulesStillGiveValidBounds(String trade) {
        Problem problem = Books.problem(
                trade,
                Books.MARKET,
                Books.DEFAULTS
                        .with("bounds.outer-paths", 2048)
                        .with("bounds.inner-paths", 128)
                        .with("network.iterations", 50));
        Policy good = Method.BDNN.solve(problem, Workers.local()).policy();
        Hedge wild = good.hedge().copy();
        Random random = new Random(5);
        Stream.of(wild.network(0).layers()[2])
                .forEach(unit ->
                        IntStream.range(0, unit.length).forEach(i -> unit[i] = (float) (0.2 * random.nextGaussian())));
        ExerciseRule never = ExerciseRule.never(problem.contract());
        ExerciseRule always = never;
        for (int event : problem.contract().stoppableEvents()) {
            always = always.with(event, new double[good.rule().coefficients()[event].length - 1]);
        }
        double exact = exact(problem);
        for (ExerciseRule rule : List.of(never, always)) {
            Policy bad = good.with(wild).with(rule);
            Estimate value = Valuation.on(bad, Valuation.PURPOSE, 200_000, Workers.local())
                    .value();
            assertThat(problem.contract().events().get(0).right().sign() * (exact - value.value()))
                    .as("the rule is bad")
                    .isGreaterThan(4 * value.error());
            Bounds bounds = bounds(problem, bad);
            assertThat(exact).isBetween(bounds.lower(), bounds.upper());
        }
    }

    /** At 95%, more than 10 misses in 80 has a chance of about 1 in 500. */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"BDNN," + Books.PUT, "LSMC," + Books.NOTE})
    void theIntervalCoversTheTruePriceOverSeeds(Method method, String trade) {
        double exact = Books.price(trade, Books.MARKET, Method.PDE).price().value();
        Market market = Books.market(Books.MARKET);
        long misses = IntStream.range(0, 80)
                .mapToObj(seed ->
                        Books.DEFAULTS.with("seed", seed).with("tolerance", 3).with("bounds.outer-paths", 1024))
                .map(settings -> Books.price(
                                trade, market, method, settings, new ExtraOutputs(true, false, List.of(), false))
                        .bounds())
                .filter(bounds -> exact < bounds.lower() || exact > bounds.upper())
                .count();
        assertThat(misses).isLessThanOrEqualTo(10);
    }
}
