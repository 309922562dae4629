package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The skewed reference cases, with bid-offer noise on every quote. */
class NoisyQuotesTest {
    private static final String NOTES = "(autocall|callable|near-barrier|daily)-.";

    private static Estimate price(Suite suite, String id, Method method, double tolerance) {
        PricingResult priced = suite.price(id, method, Books.DEFAULTS.with("tolerance", tolerance), ExtraOutputs.NONE);
        assertThat(priced.message()).contains("moves its quotes by");
        return priced.price();
    }

    private static void assertMethodsAgree(Suite suite, String pattern) {
        for (String id : suite.ids(pattern)) {
            Estimate exact = price(suite, id, Method.PDE, 1);
            Books.assertAgree(price(suite, id, Method.BDNN, 1), exact);
            Books.assertAgree(price(suite, id, Method.LSMC, 1), exact);
        }
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(doubles = {0.15, 0.3})
    void theMethodsAgreeOnAnAutocall(double points) {
        assertMethodsAgree(Suite.noisy("skew", points, 1), "autocall-2");
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(doubles = {0.15, 0.3})
    void theMethodsAgreeOnEveryCase(double points) {
        assertMethodsAgree(Suite.noisy("skew", points, 2), ".*");
    }

    @Tag("full")
    @Test
    void notesStayNearTheirCleanValues() {
        List<Double> moves = new ArrayList<>();
        for (int seed = 0; seed < 5; seed++) {
            Suite suite = Suite.noisy("skew", 0.15, seed);
            suite.ids(NOTES)
                    .forEach(id -> moves.add(
                            1e4 * Math.abs(price(suite, id, Method.BDNN, 1).value() - suite.value(id, "low"))));
        }
        Collections.sort(moves);
        System.out.println(
                "moves in bp: median " + moves.get(moves.size() / 2) + ", largest " + moves.get(moves.size() - 1));
        assertThat(moves.get(moves.size() / 2)).isLessThan(15);
        assertThat(moves.get(moves.size() - 1)).isLessThan(50);
    }
}
