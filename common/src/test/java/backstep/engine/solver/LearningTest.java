package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The variance that a script's network leaves, against that of the pilot's hedges. */
class LearningTest {
    @ParameterizedTest
    @ValueSource(strings = {"asian-5", "asian-20", "best-of-5"})
    void theNetworkLearnsTheHedge(String id) {
        assertLearns(id);
    }

    @Tag("full")
    @Test
    void theNetworkLearnsTheHedgeOfFiftyAssets() {
        assertLearns("best-of-50");
    }

    private static void assertLearns(String id) {
        Suite suite = Suite.named("scripts");
        Problem problem = suite.pricer(Books.DEFAULTS.with("network.width", 16), ExtraOutputs.NONE)
                .problem(suite.read(id).trade());
        Solution solution = Method.BDNN.solve(problem, Workers.local());
        Policy trained = solution.policy();
        Pilot pilot = Pilot.run(trained.simulation(), false);
        ToDoubleFunction<Policy> variance = policy ->
                Valuation.on(policy, "compared", 16_384, Workers.local()).variance();
        assertThat(variance.applyAsDouble(trained))
                .isLessThan(variance.applyAsDouble(
                                trained.with(Hedge.linear(pilot.scaled().network(0), false)))
                        / 5)
                .isLessThan(variance.applyAsDouble(trained.with(pilot.linear().hedge())));
    }
}
