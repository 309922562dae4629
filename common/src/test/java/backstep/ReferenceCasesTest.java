package backstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.risk.Bounds;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The books with checked prices. The largest trades, and most by the benchmark, run in the full profile. */
class ReferenceCasesTest {
    private static final String LARGE =
            "note-[25]0|max-call-even-(20|50|100)|reverse-convertible-(5|10)|american-99-years|best-of-50|convertible-partial";

    @TestFactory
    Stream<DynamicTest> simulationPassesAndMeetsItsTolerance() {
        return simulated(ReferenceCasesTest::isQuick);
    }

    @Tag("full")
    @TestFactory
    Stream<DynamicTest> simulationPassesOnTheRest() {
        return simulated((id, method) -> !isQuick(id, method));
    }

    private static boolean isQuick(String id, Method method) {
        return !id.matches(LARGE + "|funded.*") && (method == Method.BDNN || id.matches("(bermudan|note)-[1-5]"));
    }

    private static Stream<DynamicTest> simulated(BiPredicate<String, Method> chosen) {
        return Stream.of("paper", "published", "edges", "risk", "book", "field", "scripts", "convertibles", "day")
                .flatMap(name -> {
                    Suite suite = Suite.named(name);
                    Settings settings = Books.DEFAULTS.with("tolerance", name.equals("paper") ? 0.5 : 1);
                    return suite.ids(".*").stream()
                            .flatMap(id -> Stream.of(Method.BDNN, Method.LSMC)
                                    .filter(method -> chosen.test(id, method))
                                    .filter(method -> method == Method.BDNN || !id.startsWith("funded"))
                                    .map(method -> DynamicTest.dynamicTest(id + " by " + method, () -> {
                                        PricingResult priced = suite.price(id, method, settings, ExtraOutputs.NONE);
                                        suite.assertPasses(id, priced);
                                        if (priced.status() == Status.OK) {
                                            double scale = new Pricer(suite.market(), settings, ExtraOutputs.NONE)
                                                    .problem(suite.read(id).trade())
                                                    .contract()
                                                    .scale();
                                            assertThat(priced.price().error())
                                                    .isLessThanOrEqualTo(settings.tolerance() * scale);
                                        }
                                    })));
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"european-1", "european-2", "bermudan-1", "bermudan-2", "note-1", "note-2"})
    void finiteDifferencesAreWithinTwoBasisPoints(String id) {
        Suite paper = Suite.named("paper");
        assertThat(paper.price(id, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE)
                        .price()
                        .value())
                .isBetween(paper.value(id, "low") * (1 - 2e-4), paper.value(id, "high") * (1 + 2e-4));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"european-3", "bermudan-3", "note-3"})
    void soTheyAreOnThreeAssets(String id) {
        finiteDifferencesAreWithinTwoBasisPoints(id);
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({
        "edges,.*",
        "convertibles,.*",
        "field,.*",
        "day,.*",
        "scripts,(down|part|put|conv|unknown).*",
        "book,(?!reverse-convertible-(5|10)).*",
        "published,put.*|max-call-even-[23]"
    })
    void finiteDifferencesPassTheOtherBooks(String name, String pattern) {
        Suite suite = Suite.named(name);
        suite.ids(pattern)
                .forEach(id -> suite.assertPasses(id, suite.price(id, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE)));
    }

    @ParameterizedTest
    @CsvSource({"paper,european-1", "edges,three-days", "book,quanto", "book,skew-put-70", "book,skew-call-120"})
    void formulasPass(String name, String id) {
        Suite suite = Suite.named(name);
        assertThat(suite.price(id, Method.ANALYTIC, Books.DEFAULTS, ExtraOutputs.NONE)
                        .price()
                        .value())
                .isBetween(suite.value(id, "low"), suite.value(id, "high"));
    }

    @Test
    void theForwardNetworkIsWithinThirtyBasisPointsOnEuropeans() {
        Suite paper = Suite.named("paper");
        for (String id : paper.ids("european.*")) {
            PricingResult priced =
                    paper.price(id, Method.FDNN, Books.DEFAULTS.with("tolerance", 0.2), ExtraOutputs.NONE);
            paper.assertPasses(id, priced);
            assertThat(priced.price().value()).isCloseTo(paper.value(id, "low"), withinPercentage(0.3));
        }
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"paper,bermudan.*,0.2,0.003", "paper,note.*,0.2,0.001", "published,max-call-even-(?!100).*,0.5,0.006"})
    void boundsAreNarrowAndMeetTheCheckedRange(String name, String pattern, double tolerance, double width) {
        Suite suite = Suite.named(name);
        for (String id : suite.ids(pattern)) {
            for (Method method : id.matches(LARGE) ? List.of(Method.BDNN) : List.of(Method.BDNN, Method.LSMC)) {
                PricingResult priced = suite.price(
                        id,
                        method,
                        Books.DEFAULTS.with("tolerance", tolerance),
                        new ExtraOutputs(true, false, List.of(), false));
                Bounds bounds = priced.bounds();
                assertThat(bounds.upper() - bounds.lower())
                        .as(id)
                        .isLessThan(width * priced.price().value());
                // A 95% interval may miss by chance: two more standard errors make it four.
                assertThat(bounds.lower() - 2 * priced.price().error()).as(id).isLessThan(suite.value(id, "high"));
                assertThat(bounds.upper() + 2 * priced.price().error()).as(id).isGreaterThan(suite.value(id, "low"));
            }
        }
    }
}
