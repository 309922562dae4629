package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Market;
import backstep.pricing.ExtraOutputs;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.Suite;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BucketsTest {
    private static final ExtraOutputs BUCKETS = new ExtraOutputs(false, true, true, List.of(), false);
    private static final String CURVES = Books.MARKET_HEADER
            + "rate,USD,,0.5,,0.02\nrate,USD,,2,,0.05\nrate,USD,,9,,0.05\nspot,A,,,,100\nvol,A,,0.5,,0.2\nvol,A,,2,,0.3\n"
            + "dividend_cash,A,,0.6,,2\ncredit_spread,BANK,,,,0.01\ndefault_drop,A,BANK,,,0.4\n";

    private static double sum(List<Greek> greeks, Greek.Type type, String factor) {
        return greeks.stream()
                .filter(greek -> greek.type() == type && greek.factor().equals(factor))
                .mapToDouble(Greek::value)
                .sum();
    }

    private static void assertBucketsAddUp(List<Greek> greeks) {
        for (Greek greek : greeks) {
            if (greek.type() == Greek.Type.VEGA || greek.type() == Greek.Type.RHO) {
                assertThat(sum(greeks, Greek.Type.valueOf(greek.type() + "_BUCKET"), greek.factor()))
                        .isCloseTo(greek.value(), within(1e-9));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"autocall", "quote-N01-547d-5"})
    void theyMatchTheCheckedValues(String id) {
        List<Greek> greeks = Suite.named("nightly")
                .price(id, Method.BDNN, Books.DEFAULTS, BUCKETS)
                .greeks();
        assertBucketsAddUp(greeks);
        List<String[]> expected = Suite.text("nightly/greeks.csv")
                .lines()
                .filter(line -> line.startsWith(id + ","))
                .map(line -> line.split(","))
                .toList();
        assertThat(expected).isNotEmpty().allSatisfy(cells -> {
            List<Greek> kind = greeks.stream()
                    .filter(greek -> Words.lower(greek.type()).equals(cells[1]))
                    .toList();
            Greek found = kind.stream()
                    .filter(greek -> greek.factor().equals(cells[2])
                            && greek.factor2().equals(cells[3])
                            && (cells[4].isEmpty()
                                    || Math.abs(greek.time().years() - Double.parseDouble(cells[4])) < 1e-5))
                    .findFirst()
                    .orElseThrow();
            double value = Double.parseDouble(cells[5]);
            double largest = kind.stream()
                    .mapToDouble(greek -> Math.abs(greek.value()))
                    .max()
                    .orElseThrow();
            assertThat(found.value())
                    .as(String.join(" ", cells))
                    .isCloseTo(
                            value,
                            within(Math.max(
                                    (cells[1].endsWith("gamma") ? 0.1 : 0.02) * Math.abs(value), 0.01 * largest)));
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {Books.CALL + " maturity=1.5", Books.NOTE + " underlyings=A call_dates= autocall_barrier=1.05"})
    void theAdjointAgreesWithRepricingByFiniteDifferences(String trade) {
        Market market = Books.market(CURVES);
        List<Greek> exact = Books.price(
                        trade + " issuer=BANK", market, Method.PDE, Books.DEFAULTS.with("pde.points", 801), BUCKETS)
                .greeks();
        List<Greek> simulated = Books.price(trade + " issuer=BANK", market, Method.LSMC, Books.DEFAULTS, BUCKETS)
                .greeks();
        assertBucketsAddUp(simulated);
        assertThat(simulated)
                .hasSameSizeAs(exact)
                .extracting(Greek::type)
                .contains(Greek.Type.CREDIT)
                .doesNotContain(Greek.Type.SKEW);
        for (int i = 0; i < exact.size(); i++) {
            Greek greek = simulated.get(i);
            assertThat(greek.value())
                    .as(greek.toString())
                    .isCloseTo(
                            exact.get(i).value(),
                            within(4 * Math.hypot(greek.error(), exact.get(i).error())
                                    + (greek.type() == Greek.Type.GAMMA ? 0.02 : 0.005) * Math.abs(greek.value())));
        }
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"bermudan-20", "bermudan-50", "note-20", "note-50"})
    void gammasOnManyAssetsAreUsable(String id) {
        List<Greek> gammas = Suite.named("paper").price(id, Method.BDNN, Books.DEFAULTS, BUCKETS).greeks().stream()
                .filter(greek -> greek.type() == Greek.Type.GAMMA)
                .toList();
        double largest = gammas.stream()
                .mapToDouble(gamma -> Math.abs(gamma.value()))
                .max()
                .orElseThrow();
        assertThat(gammas).allMatch(gamma -> gamma.error() < largest / 10);
    }
}
