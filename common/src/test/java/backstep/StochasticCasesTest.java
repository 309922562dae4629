package backstep;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.market.Kind;
import backstep.market.heston.Heston;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.testing.Stochastics;
import backstep.testing.Suite;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The books under stochastic volatility, whose prices come from publications, QuantLib and Black's formula. */
class StochasticCasesTest {
    private static final Map<String, Suite> SUITES = Map.of("heston", Suite.named("heston"), "lsv", Suite.named("lsv"));

    @ParameterizedTest
    @CsvSource({
        "heston,european|bermudan|autocall,BDNN,2",
        "heston,andersen-I|bermudan,PDE,1",
        "heston,andersen.*|european|fitted-forward,ANALYTIC,1",
        "lsv,.*365d-4|autocall,BDNN,2",
        "lsv,.*365d-4,PDE,1"
    })
    void theCasesPass(String model, String pattern, Method method, double tolerance) {
        Suite suite = SUITES.get(model);
        for (String id : suite.ids(pattern)) {
            PricingResult priced = suite.price(
                    id, method, Stochastics.settings(model).with("tolerance", tolerance), ExtraOutputs.NONE);
            suite.assertPasses(id, priced);
            assertThat(priced.message()).as(id).doesNotContain("time step", "poorly");
        }
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({
        "heston,andersen.*,BDNN,1",
        "heston,andersen.*,LSMC,1",
        "heston,(?!andersen).*,BDNN,0.25",
        "heston,(?!andersen).*,LSMC,0.25",
        "heston,(?!worst).*,PDE,1",
        "lsv,.*,BDNN,0.5",
        "lsv,.*,LSMC,0.5",
        "lsv,.*,PDE,1"
    })
    void everyCasePassesAtASmallerError(String model, String pattern, Method method, double tolerance) {
        theCasesPass(model, pattern, method, tolerance);
    }

    @Tag("full")
    @Test
    void asXiVanishesLsvIsLocalVolatility() {
        assertLocal("quote-N00-365d-4|bermudan-put|autocall-1", Method.BDNN, 0);
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"BDNN,0.001", "LSMC,0"})
    void asXiVanishesEverySkewedCasePasses(Method method, double xi) {
        assertLocal(".*", method, xi);
    }

    private static void assertLocal(String pattern, Method method, double xi) {
        Suite skew = Suite.named("skew");
        Suite levered = Suite.on(
                "skew",
                Suite.text("skew/market.csv")
                        + skew.market().names(Kind.SPOT).stream()
                                .map(name -> Stochastics.rows(name, new Heston(0.03, 2, 0.08, xi, -0.6)))
                                .collect(Collectors.joining()));
        levered.ids(pattern)
                .forEach(id -> levered.assertPasses(id, levered.price(id, method, Stochastics.LSV, ExtraOutputs.NONE)));
    }
}
