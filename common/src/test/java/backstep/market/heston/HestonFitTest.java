package backstep.market.heston;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Black;
import backstep.market.HestonParameter;
import backstep.market.Smile;
import backstep.market.surface.Expiry;
import backstep.testing.Books;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HestonFitTest {
    private static final double[] TIMES = {0.1, 0.5, 1, 3};

    /** The quotes that some parameters give, within two and a half deviations. */
    private static List<Expiry> quotes(Heston heston) {
        return DoubleStream.of(TIMES)
                .mapToObj(time -> {
                    double deviation = Math.sqrt(heston.mean(0, time) * time);
                    double[] strikes = DoubleStream.of(-2.5, -1.5, -0.7, 0, 0.7, 1.4)
                            .map(x -> Math.exp(x * deviation))
                            .toArray();
                    double[] vols = DoubleStream.of(strikes)
                            .map(strike -> Black.impliedDeviation(
                                            1, 1, strike, new HestonFormula(heston, time).value(1, strike), deviation)
                                    / Math.sqrt(time))
                            .toArray();
                    return new Expiry(new Smile(time, "", strikes, vols), 1, 0);
                })
                .toList();
    }

    @Property(tries = 6, seed = "1")
    void aFitRecoversTheParametersThatMadeTheQuotesAndKeepsThoseGiven(@ForAll long seed) {
        Random random = new Random(seed);
        Heston made = new Heston(
                random.nextDouble(0.01, 0.2),
                random.nextDouble(0.4, 4),
                random.nextDouble(0.02, 0.2),
                random.nextDouble(0.2, 1.5),
                random.nextDouble(-0.85, 0.4));
        HestonParameter given = HestonParameter.values()[random.nextInt(5)];
        for (Map<HestonParameter, Double> known :
                List.of(Map.<HestonParameter, Double>of(), Map.of(given, made.get(given)))) {
            Heston fitted = new HestonFit(known, quotes(made)).run();
            Stream.of(HestonParameter.values())
                    .forEach(parameter -> assertThat(fitted.get(parameter))
                            .as(made + " " + parameter)
                            .isCloseTo(made.get(parameter), within(2e-3)));
            known.forEach(
                    (parameter, value) -> assertThat(fitted.get(parameter)).isEqualTo(value));
        }
    }

    @ParameterizedTest
    @CsvSource({"0,2", "1e-9,2", "0,0"})
    void withNoVolatilityOfVarianceTheFormulaIsBlacks(double xi, double kappa) {
        double variance = kappa == 0 ? 0.09 : 0.04 + 0.05 * (1 - Math.exp(-kappa * 1.5)) / (kappa * 1.5);
        assertThat(new HestonFormula(new Heston(0.09, kappa, 0.04, xi, -0.7), 1.5).value(-1, 0.8))
                .isCloseTo(Books.blackScholes(-1, 1, 0.8, 0, 0, Math.sqrt(variance), 1.5), within(1e-7));
    }

    /** Lewis's reference prices, for a spot of 100, a year, a rate of 1% and a yield of 2%. */
    @ParameterizedTest
    @CsvSource({"80,26.774758743998854", "100,16.070154917028834", "120,9.024913483457835"})
    void theFormulaGivesLewissPrices(double strike, double call) {
        double forward = 100 * Math.exp(-0.01);
        assertThat(Math.exp(-0.01)
                        * forward
                        * new HestonFormula(new Heston(0.04, 4, 0.25, 1, -0.5), 1).value(1, strike / forward))
                .isCloseTo(call, within(1e-8));
    }
}
