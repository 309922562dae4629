package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.testing.Books;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HonestErrorsTest {
    private static final int SEEDS = 60;

    /** The spread of 60 prices has a relative error of 1 / sqrt(118). */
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
        Estimate mean = Estimate.ofMean(
                SEEDS,
                prices.stream().mapToDouble(Estimate::value).sum(),
                prices.stream().mapToDouble(p -> p.value() * p.value()).sum());
        double reported = Math.sqrt(
                prices.stream().mapToDouble(p -> p.error() * p.error()).sum() / SEEDS);
        assertThat(mean.error() * Math.sqrt(SEEDS) / reported).isCloseTo(1, within(3.5 / Math.sqrt(2.0 * (SEEDS - 1))));
        Books.assertAgree(mean, Books.price(trade, Books.MARKET, Method.PDE).price());
    }
}
