package backstep.market.surface;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.process.Calibrations;
import backstep.process.Underlyings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class FittedSurfaceTest {
    private static FittedSurface fit(String market, double limit) {
        return new Underlyings(
                        Books.market(market),
                        new Calibrations(Books.DEFAULTS
                                .with("model.max-quote-move", 100 * limit)
                                .model()))
                .one("A", "USD", 1)
                .localVolatility()
                .fit();
    }

    private static FittedSurface fit(String market) {
        FittedSurface fitted = fit(market, 0.01);
        fitted.require("A", 100);
        return fitted;
    }

    private static double put(Surface surface, double time, double strike) {
        return Books.blackScholes(
                -1, 100, strike, 0, 0, Math.sqrt(surface.totalVariance(Math.log(strike / 100), time) / time), time);
    }

    /** By the prices themselves, at and between the expiries, and well beyond the quotes. */
    private static void assertNoArbitrage(Surface surface, Ssvi truth) {
        for (double time = 0.02; time < 3; time *= 1.3) {
            for (double deviations = -6; deviations < 3.5; deviations += 0.11) {
                double strike = truth.strike(time, deviations);
                double middle = put(surface, time, strike);
                assertThat(put(surface, time, 0.998 * strike) + put(surface, time, 1.002 * strike) - 2 * middle)
                        .isGreaterThan(-1e-12);
                assertThat(put(surface, Math.min(1.01 * time, 3), strike)).isGreaterThan(middle - 1e-12);
            }
        }
    }

    @Property(tries = 12, seed = "1")
    void cleanQuotesAreMatchedAndSoIsTheSmileBetweenThem(
            @ForAll @DoubleRange(min = 0.1, max = 0.6) double vol,
            @ForAll @DoubleRange(min = -0.75, max = 0.3) double rho,
            @ForAll @DoubleRange(min = 0.1, max = 1.1) double eta) {
        Ssvi truth = new Ssvi(vol, rho, eta);
        FittedSurface fitted = fit(truth.market());
        assertThat(fitted.quotes()).hasSize(90).allMatch(quote -> quote.move() < 1e-6);
        assertThat(fitted.remark("A")).isEmpty();
        Surface surface = fitted.surface().orElseThrow();
        for (double deviations = -3.9; deviations < 2.5; deviations += 0.17) {
            double strike = truth.strike(1, deviations);
            assertThat(Math.sqrt(surface.totalVariance(Math.log(strike / 100), 1)))
                    .isCloseTo(truth.implied(1, strike), within(1e-4));
        }
        assertNoArbitrage(surface, truth);
    }

    @Property(tries = 12, seed = "2")
    void noiseIsSmoothedAwayAndLeavesNoSpike(
            @ForAll long seed, @ForAll @DoubleRange(min = 0.05, max = 0.3) double points) {
        Random random = new Random(seed);
        Ssvi truth = Ssvi.STEEP;
        FittedSurface fitted = fit(truth.market(place -> points / 100 * random.nextGaussian()));
        double missed = fitted.quotes().stream()
                .mapToDouble(quote ->
                        Math.pow(quote.fitted() - truth.implied(quote.smile().time(), quote.strike()), 2))
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(missed))
                .as("nearer to the truth than the quotes are")
                .isLessThan(points / 100);
        assertThat(fitted.remark("A").orElseThrow()).contains("'A' moves its quotes by", "at most", "strike");
        Surface surface = fitted.surface().orElseThrow();
        Surface clean = fit(truth.market()).surface().orElseThrow();
        for (double time : new double[] {0.09, 0.2, 0.7, 1.5, 2.9}) {
            for (double deviations = -3; deviations < 2; deviations += 0.1) {
                double k = deviations * truth.vol() * Math.sqrt(time);
                assertThat(surface.localVolatility(k, time))
                        .isCloseTo(clean.localVolatility(k, time), withinPercentage(20));
            }
        }
        assertNoArbitrage(surface, truth);
    }

    @Test
    void staleQuotesAreLeftBehindAndTheRestAreMatched() {
        Map<Integer, Double> stale = Map.of(8, 0.008, 47, -0.005, 70, 0.003);
        List<FittedSurface.FittedQuote> quotes =
                fit(Ssvi.STEEP.market(place -> stale.getOrDefault(place, 0.0))).quotes();
        for (int place = 0; place < quotes.size(); place++) {
            assertThat(quotes.get(place).quoted() - quotes.get(place).fitted())
                    .isCloseTo(stale.getOrDefault(place, 0.0), within(1e-4));
        }
    }

    @Test
    void quotesRoundedToATenthOfAPointMoveByAboutTheirRounding() {
        String rounded = Ssvi.STEEP.market().replaceAll("(?m)^(vol.*,0\\.\\d{3})\\d*$", "$1");
        assertThat(fit(rounded).quotes()).allMatch(quote -> quote.move() < 0.001);
    }

    @Test
    void aQuotePastTheLimitFailsTheTradesThatNeedItsExpiry() {
        String market = Ssvi.STEEP.market(place -> place == 53 ? 0.03 : 0);
        FittedSurface fitted = fit(market, 0.01);
        fitted.require("A", 0.5);
        assertThat(fitted.quotes()).hasSize(45);
        assertThatThrownBy(() -> fitted.require("A", 0.6))
                .hasMessageContainingAll(
                        "'A'", "strike 100, expiry 1 by 3 volatility points", "model.max-quote-move is 1");
        assertThat(fit(market, 0.04).quotes()).hasSize(90);
    }

    @Test
    void aSmallCalendarArbitrageIsSharedByItsTwoExpiries() {
        String rows = Stream.of(
                        "1,90,0.27", "1,100,0.25", "1,110,0.24", "1.02,90,0.266", "1.02,100,0.246", "1.02,110,0.236")
                .map(row -> "vol,A,," + row + "\n")
                .collect(Collectors.joining());
        FittedSurface fitted = fit(Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,100\n" + rows);
        assertThat(fitted.quotes()).allMatch(quote -> quote.move() > 2e-4 && quote.move() < 0.002);
        Surface surface = fitted.surface().orElseThrow();
        assertThat(surface.totalVariance(0, 1.02)).isGreaterThan(surface.totalVariance(0, 1));
    }

    /** A chain as an exchange lists it: the same strikes at every expiry, so that the first reach thirty deviations. */
    @Test
    void aWideListedChainIsFitted() {
        Random random = new Random(3);
        StringBuilder market = new StringBuilder(Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,100\n");
        for (double days : new double[] {2, 4, 7, 9, 11, 14, 21, 28, 35, 60, 90, 120, 180, 270, 365, 730}) {
            for (int strike = 50; strike <= 150; strike += 2) {
                market.append("vol,A,," + days / 365 + "," + strike + ","
                        + (Ssvi.STEEP.implied(days / 365, strike) + 0.001 * random.nextGaussian()) + "\n");
            }
        }
        FittedSurface fitted = fit(market.toString());
        assertThat(fitted.quotes())
                .allMatch(quote -> Math.abs(quote.fitted()
                                - Ssvi.STEEP.implied(quote.smile().time(), quote.strike()))
                        < 0.003);
        assertNoArbitrage(fitted.surface().orElseThrow(), Ssvi.STEEP);
    }
}
