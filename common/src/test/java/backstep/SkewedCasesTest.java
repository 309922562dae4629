package backstep;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.risk.Bounds;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The book on skewed markets, whose prices come from independent finite differences. */
class SkewedCasesTest {
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void simulationPassesOnASkewedMarket(Method method) {
        assertSkewPasses(".*", method, method == Method.BDNN ? 1 : 2);
    }

    @Test
    void finiteDifferencesPassOnASkewedMarket() {
        assertSkewPasses("quote.*-[345]|cash.*|bermudan-put|.*[a-z]-1|callable-2", Method.PDE, 1);
    }

    @Tag("full")
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void aSkewedMarketPassesAtAQuarterOfABasisPoint(Method method) {
        assertSkewPasses(".*", method, 0.25);
    }

    private static void assertSkewPasses(String pattern, Method method, double tolerance) {
        Suite skew = Suite.named("skew");
        for (String id : skew.ids(pattern)) {
            PricingResult priced =
                    skew.price(id, method, Books.DEFAULTS.with("tolerance", tolerance), ExtraOutputs.NONE);
            skew.assertPasses(id, priced);
            assertThat(priced.message()).as(id).doesNotContain("time step", "moves its quotes");
        }
    }

    @Tag("full")
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void boundsOnSkewedNotesAreUnderTenBasisPointsWide(Method method) {
        Suite skew = Suite.named("skew");
        for (String id : skew.ids("(autocall|callable|near-barrier|daily)-.")) {
            PricingResult priced =
                    skew.price(id, method, Books.DEFAULTS, new ExtraOutputs(true, false, List.of(), false));
            Bounds bounds = priced.bounds();
            assertThat(bounds.upper() - bounds.lower()).as(id).isLessThan(0.001);
            assertThat(bounds.lower() - 2 * priced.price().error()).as(id).isLessThan(skew.value(id, "high"));
            assertThat(bounds.upper() + 2 * priced.price().error()).as(id).isGreaterThan(skew.value(id, "low"));
        }
    }
}
