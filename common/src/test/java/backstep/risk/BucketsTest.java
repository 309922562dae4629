package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.market.Market;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.Solved;
import backstep.settings.Settings;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import backstep.testing.Suite;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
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
        assertThat(expected)
                .isNotEmpty()
                .allSatisfy(cells -> assertAccurate(
                        greeks,
                        cells[1],
                        cells[2],
                        cells[3],
                        cells[4].isEmpty() ? 0 : Double.parseDouble(cells[4]),
                        Double.parseDouble(cells[5])));
    }

    /** To 2%, or 10% for a gamma, or else to 1% of the largest of its kind. The time is zero where it has none. */
    private static void assertAccurate(
            List<Greek> greeks, String type, String factor, String factor2, double time, double value) {
        List<Greek> kind = greeks.stream()
                .filter(greek -> Words.lower(greek.type()).equals(type))
                .toList();
        Greek found = kind.stream()
                .filter(greek -> greek.factor().equals(factor)
                        && greek.factor2().equals(factor2)
                        && (time == 0 || Math.abs(greek.time().years() - time) < 1e-5))
                .findFirst()
                .orElseThrow();
        double largest = kind.stream()
                .mapToDouble(greek -> Math.abs(greek.value()))
                .max()
                .orElseThrow();
        assertThat(found.value())
                .as(found.toString())
                .isCloseTo(
                        value,
                        within(Math.max((type.endsWith("gamma") ? 0.1 : 0.02) * Math.abs(value), 0.01 * largest)));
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
                .extracting(Greek::type)
                .contains(Greek.Type.CREDIT)
                .doesNotContain(Greek.Type.SKEW);
        Books.assertAgree(simulated, exact, BucketsTest::bias);
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {Books.PUT, Books.NOTE + " underlyings=A maturity=1.5"})
    void theyAddUpBeforeAnythingIsSharedOut(String trade) {
        Market market = Books.market(
                Ssvi.STEEP.market().replace("rate,USD,,,,0\n", "rate,USD,,0.5,,0.02\nrate,USD,,2,,0.04\n"));
        // On coarser steps, the parallel Greeks alone would be corrected for them.
        Settings loose = Books.DEFAULTS.with("tolerance", 4).with("model.local-vol-steps", 100);
        Solved solved = Books.price(trade, market, Method.LSMC, loose, ExtraOutputs.NONE)
                .solved();
        Problem problem = solved.problem();
        List<Greek> greeks = Greeks.measured(
                        problem,
                        Method.LSMC,
                        solved.solution(),
                        new Buckets(market, problem.model(), problem.contract()),
                        Workers.local())
                .values();
        assertThat(sum(greeks, Greek.Type.VEGA_BUCKET, "A"))
                .isCloseTo(sum(greeks, Greek.Type.VEGA, "A"), withinPercentage(0.5));
        assertThat(sum(greeks, Greek.Type.RHO_BUCKET, "USD"))
                .isCloseTo(sum(greeks, Greek.Type.RHO, "USD"), withinPercentage(0.1));
    }

    private static double bias(Greek.Type type) {
        return type == Greek.Type.GAMMA ? 0.02 : 0.005;
    }

    @Test
    void aQuantoOnASurfaceHasAnAdjointToo() {
        Market market = Books.market(Ssvi.STEEP.market().replace("spot,A,,", "spot,A,EUR,")
                + "rate,EUR,,,,0.01\nvol,EURUSD,,0.5,,0.15\nvol,EURUSD,,2,,0.2\ncorrelation,A,EURUSD,,,0.8\n");
        String put = Books.CALL + " right=put maturity=0.8 currency=USD";
        Books.assertAgree(
                Books.price(put, market, Method.LSMC, Books.DEFAULTS.with("model.local-vol-steps", 200), BUCKETS)
                        .greeks(),
                Books.price(put, market, Method.PDE, Books.DEFAULTS, BUCKETS).greeks(),
                BucketsTest::bias);
    }

    /** The formula is Heston's, or under lsv Black's on the surface, which has no theta. */
    private static void assertThoseOfTheFormula(Settings model) {
        Pricer pricer = Stochastics.with(
                Stochastics.pricer(
                        Ssvi.STEEP.market().replace("rate,USD,,,,0\n", "rate,USD,,0.2,,0.01\nrate,USD,,1,,0.02\n"),
                        model),
                BUCKETS);
        String put = Books.CALL + " right=put strike=95 maturity=0.4";
        List<Greek> simulated = Stochastics.price(pricer, put, Method.LSMC).greeks();
        assertBucketsAddUp(simulated);
        List<Greek> exact = Stochastics.price(pricer, put, Method.ANALYTIC).greeks();
        assertThat(exact)
                .extracting(Greek::type)
                .contains(Greek.Type.SKEW, Greek.Type.VEGA_BUCKET, Greek.Type.RHO_BUCKET);
        for (Greek greek : exact) {
            if (greek.type() == Greek.Type.THETA) {
                Books.assertAgree(
                        simulated.stream()
                                .filter(found -> found.type() == greek.type())
                                .toList(),
                        List.of(greek),
                        type -> 0);
            } else {
                assertAccurate(
                        simulated,
                        Words.lower(greek.type()),
                        greek.factor(),
                        "",
                        greek.time() == null ? 0 : greek.time().years(),
                        greek.value());
            }
        }
    }

    @Tag("full")
    @Test
    void underHestonTheyAreThoseOfHisFormula() {
        assertThoseOfTheFormula(Stochastics.HESTON);
    }

    @Tag("full")
    @Test
    void underLsvTheyAreBlacks() {
        assertThoseOfTheFormula(Stochastics.LSV);
    }

    @Tag("full")
    @Test
    void aStochasticVarianceWithCashDividendsAndCreditAgreesWithFiniteDifferences() {
        Pricer pricer = Stochastics.with(
                Stochastics.pricer(
                        Stochastics.MARKET
                                + "dividend_cash,A,,0.3,,4\ncredit_spread,BANK,,,,0.01\ndefault_drop,A,BANK,,,0.4\n",
                        Stochastics.HESTON),
                BUCKETS);
        String call = Books.CALL + " issuer=BANK";
        Books.assertAgree(
                Stochastics.price(pricer, call, Method.LSMC).greeks(),
                Stochastics.price(pricer, call, Method.PDE).greeks(),
                BucketsTest::bias);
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
