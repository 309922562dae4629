package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.risk.StepBias;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurfaceTest {
    private static final String FLAT = Books.MARKET_HEADER + "rate,USD,,,,0.02\nspot,A,,,,100\n";

    private static String smile(String expiry, double... vols) {
        return IntStream.range(0, vols.length)
                .mapToObj(i -> "vol,A,," + expiry + "," + (80 + 10 * i) + "," + vols[i] + "\n")
                .collect(Collectors.joining());
    }

    @Test
    void aNegativeButterflyIsNamed() {
        assertThat(Books.price(Books.CALL, FLAT + smile("1Y", 0.25, 0.23, 0.3, 0.2, 0.19), Method.BDNN)
                        .message())
                .contains("arbitrage", "strike 100", "expiry 2027-12-21", "butterfly");
    }

    @Test
    void fallingTotalVarianceIsNamedUnlessItIsAfterMaturity() {
        String market = FLAT + smile("0.5", 0.4, 0.4, 0.4, 0.4) + smile("1", 0.25, 0.25, 0.25, 0.25);
        assertThat(Books.price(Books.CALL, market, Method.LSMC).message())
                .contains("arbitrage", "strike 90", "expiry 1", "expiry 0.5");
        Books.assertAgree(
                Books.price(Books.CALL + " maturity=0.5", market, Method.PDE).price(),
                Books.blackScholes(1, 100, 100, 0.02, 0, 0.4, 0.5));
    }

    @ParameterizedTest
    @CsvSource({"80,0.28", "100,0.22", "120,0.19"})
    void localVolatilityReturnsTheQuotes(double strike, double vol) {
        String market = FLAT + smile("0.5", 0.3, 0.26, 0.225, 0.2, 0.185) + smile("1", 0.28, 0.247, 0.22, 0.201, 0.19);
        assertThat(Books.price(Books.CALL + " strike=" + strike, market, Method.PDE)
                        .price()
                        .value())
                .isCloseTo(Books.blackScholes(1, 100, strike, 0.02, 0, vol, 1), within(0.005));
    }

    @Test
    void theStatedBiasOfTheTimeStepIsTheRealOne() {
        Suite book = Suite.named("book");
        Settings coarse = Books.DEFAULTS.with("model.local-vol-steps", 50).with("tolerance", 0.1);
        Problem problem = new Pricer(book.market(), coarse, ExtraOutputs.NONE)
                .problem(book.read("skew-put-70").trade());
        Solution solution = Method.BDNN.solve(problem, Workers.local());
        Estimate stated = StepBias.of(problem, solution.policy(), Workers.local());
        assertThat(Math.abs(stated.value())).isGreaterThan(4 * stated.error());
        Books.assertAgree(
                stated,
                solution.value()
                        .plus(-book.value("skew-put-70", "low")
                                / problem.contract().unit()));
        PricingResult priced =
                book.price("skew-put-70", Method.BDNN, coarse, new ExtraOutputs(true, false, List.of(), false));
        assertThat(priced.message()).contains("time step");
        assertThat(book.value("skew-put-70", "low"))
                .isBetween(priced.bounds().lower(), priced.bounds().upper());
    }
}
