package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.risk.Greek;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Suite;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HonestErrorsTest {
    private static final int SEEDS = 60;

    /** The spread of 60 prices has a relative error of 1 / sqrt(118). */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({
        "BDNN," + Books.PUT,
        "LSMC," + Books.PUT,
        "BDNN," + Books.NOTE,
        "LSMC," + Books.NOTE,
        "FDNN," + Books.CALL
    })
    void theSpreadOverSeedsIsTheReportedError(Method method, String trade) {
        Market market = Books.market(Books.MARKET);
        List<Estimate> prices = IntStream.range(0, SEEDS)
                .mapToObj(seed -> Books.price(
                                trade,
                                market,
                                method,
                                Books.DEFAULTS.with("seed", seed).with("tolerance", 2),
                                ExtraOutputs.NONE)
                        .price())
                .toList();
        assertThat(spreadOverError(prices)).isCloseTo(1, within(3.5 / Math.sqrt(2.0 * (SEEDS - 1))));
        Books.assertAgree(
                mean(prices), Books.price(trade, Books.MARKET, Method.PDE).price());
    }

    /** Nearly every path of this note is called at its first date, so its value rests on a rule in a far tail. */
    @Test
    void soItIsForARareOutcome() {
        assertSpread("paper", "note-1", Method.LSMC, 1);
    }

    /** About one path in 20,000 is knocked in, so the least sample often has none. */
    @Test
    void soItIsForABarrierThatIsAlmostNeverMet() {
        String script =
                "state hit = 0;scale 1;on daily {;hit = hit or min(performance) <= 0.725;};on maturity {;pay 1 - hit;}";
        String terms = "start_date=" + Books.AS_OF + " maturity=2M";
        ExtraOutputs greeks = new ExtraOutputs(false, true, List.of(), false);
        PricingResult exact = Scripts.price(script, terms, Books.MARKET, Method.PDE, Books.DEFAULTS, greeks);
        for (int seed = 0; seed < 6; seed++) {
            PricingResult priced =
                    Scripts.price(script, terms, Books.MARKET, Method.BDNN, Books.DEFAULTS.with("seed", seed), greeks);
            assertThat(Scripts.ok(priced).value())
                    .isCloseTo(
                            Scripts.ok(exact).value(),
                            within(4
                                    * Math.hypot(
                                            priced.price().error(),
                                            exact.price().error())));
            assertThat(vega(priced).value())
                    .isCloseTo(
                            vega(exact).value(),
                            within(4
                                    * Math.hypot(
                                            vega(priced).error(), vega(exact).error())));
        }
    }

    private static Greek vega(PricingResult result) {
        return result.greeks().stream()
                .filter(greek -> greek.type() == Greek.Type.VEGA)
                .findFirst()
                .orElseThrow();
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({
        "paper,(note|bermudan)-[135],1",
        "published,max-call-even-2,1",
        "skew,quote-N00-365d-8|bermudan-put|.*[a-z]-1,1",
        "skew,(autocall|callable|daily)-2,2"
    })
    void soItIsOnTheReferenceCases(String name, String pattern, double tolerance) {
        assertSpread(name, pattern, Method.BDNN, tolerance);
        assertSpread(name, pattern, Method.LSMC, tolerance);
    }

    @Tag("full")
    @Test
    void soItIsForTheForwardNetwork() {
        assertSpread("paper", "european-[15]", Method.FDNN, 1);
        assertSpread("skew", "quote-N00-365d-8|near-barrier-1", Method.FDNN, 1);
    }

    private static void assertSpread(String name, String pattern, Method method, double tolerance) {
        Suite suite = Suite.named(name);
        for (String id : suite.ids(pattern)) {
            List<Estimate> prices = IntStream.range(0, 100)
                    .parallel()
                    .mapToObj(seed -> suite.price(
                                    id,
                                    method,
                                    Books.DEFAULTS.with("seed", seed).with("tolerance", tolerance),
                                    ExtraOutputs.NONE)
                            .price())
                    .toList();
            double ratio = spreadOverError(prices);
            System.out.println("spread over error: " + id + " by " + method + ": " + ratio);
            assertThat(ratio).as(id + " by " + method).isBetween(0.75, 1.3);
        }
    }

    private static Estimate mean(List<Estimate> prices) {
        return Estimate.ofMean(
                prices.size(),
                prices.stream().mapToDouble(Estimate::value).sum(),
                prices.stream().mapToDouble(p -> p.value() * p.value()).sum());
    }

    private static double spreadOverError(List<Estimate> prices) {
        return mean(prices).error()
                * prices.size()
                / Math.sqrt(
                        prices.stream().mapToDouble(p -> p.error() * p.error()).sum());
    }
}
