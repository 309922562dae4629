package backstep.market.surface;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.math.sampling.Estimate;
import backstep.pricing.Pricer;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.ListedChain;
import backstep.testing.Scripts;
import backstep.testing.Stochastics;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListedChainTest {
    private static void assertInsideItsSpread(Pricer pricer, ListedChain.Listed option, Method method) {
        Estimate price = Scripts.ok(Stochastics.price(pricer, option.words(), method));
        assertThat(price.value())
                .as(option.toString())
                .isBetween(option.bid() - 3 * price.error(), option.offer() + 3 * price.error());
    }

    private static Stream<ListedChain.Listed> nearTheMoney(ListedChain chain) {
        return Stream.of(21, 350, 1050)
                .flatMap(days -> chain.options().stream()
                        .filter(option -> option.days() == days && option.strike() >= 6800)
                        .limit(1));
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource({"1,0", "2,0.01"})
    void everyOptionIsPricedBetweenItsBidAndOffer(long seed, double stale) {
        ListedChain chain = ListedChain.drawn(seed, stale);
        Pricer pricer = Stochastics.pricer(chain.market(), Books.DEFAULTS);
        assertThat(chain.options())
                .hasSizeGreaterThan(2200)
                .allSatisfy(option -> assertInsideItsSpread(pricer, option, Method.ANALYTIC));
        nearTheMoney(chain).forEach(option -> assertInsideItsSpread(pricer, option, Method.PDE));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(longs = {3, 4, 5})
    void soItIsBySimulationUnderBothModels(long seed) {
        ListedChain chain = ListedChain.drawn(seed, 0.005);
        for (Settings settings : List.of(Books.DEFAULTS, Stochastics.LSV)) {
            Pricer pricer = Stochastics.pricer(chain.market(), settings);
            nearTheMoney(chain).forEach(option -> assertInsideItsSpread(pricer, option, Method.BDNN));
        }
    }

    /** They show no term structure, so nothing but the first guess holds Heston's parameters. */
    @Tag("full")
    @Test
    void twoCloseExpiriesGiveASoundLeverageThatIsNotBlamedForTheirNoise() {
        ListedChain chain = new ListedChain(ListedChain.drawn(6, 0.01).options().stream()
                .filter(option -> option.days() == 322 || option.days() == 350)
                .toList());
        Pricer pricer = Stochastics.pricer(chain.market(), Stochastics.LSV);
        ListedChain.Listed option = nearTheMoney(chain).findFirst().orElseThrow();
        assertInsideItsSpread(pricer, option, Method.PDE);
        assertThat(Stochastics.price(pricer, option.words(), Method.ANALYTIC).message())
                .contains("moves its quotes")
                .doesNotContain("poorly");
    }
}
