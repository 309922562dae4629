package backstep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Solution;
import backstep.exposure.SetExposure;
import backstep.io.input.Products;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.testing.Books;
import backstep.testing.ExposureCases;
import backstep.testing.Rates;
import backstep.testing.SetRun;
import backstep.testing.Suite;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The books on moving rates, whose prices come from closed forms, from quadrature and from independent simulations. */
class RateCasesTest {
    private static final Suite RATES = Suite.named("rates");

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void hullWhitePasses(Method method) {
        RATES.ids(".*")
                .forEach(id -> RATES.assertPasses(id, RATES.price(id, method, Books.DEFAULTS, ExtraOutputs.NONE)));
    }

    @Test
    void soDoTheLibrarysOwnScriptsAndJamshidiansFormula() {
        Suite library =
                new Suite(RATES.market(), RATES.trades(), RATES.expected(), RATES.calibrations(), Products.LIBRARY);
        library.ids("ca.*")
                .forEach(id ->
                        library.assertPasses(id, library.price(id, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE)));
        RATES.ids(".*european.*")
                .forEach(id ->
                        RATES.assertPasses(id, RATES.price(id, Method.ANALYTIC, Books.DEFAULTS, ExtraOutputs.NONE)));
    }

    /** A date's cash feels where the boundary lies at the first order, so it is allowed 2% of the largest. */
    @ParameterizedTest
    @ValueSource(strings = {"payer-10nc1", "callable-bond", "cancellable-swap"})
    void theLatticesCashByDateIsThatOfThePaths(String id) {
        Solution exact = RATES.price(id, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE)
                .solved()
                .solution();
        List<Estimate> paths = RATES.price(
                        id, Method.BDNN, Books.DEFAULTS.with("bdnn.fit-paths", 200_000), ExtraOutputs.NONE)
                .solved()
                .solution()
                .paid();
        double largest = exact.paid().stream()
                .mapToDouble(paid -> Math.abs(paid.value()))
                .max()
                .orElseThrow();
        assertThat(exact.paid().stream().mapToDouble(Estimate::value).sum())
                .isCloseTo(exact.value().value(), within(1e-4));
        IntStream.range(0, paths.size())
                .forEach(event -> assertThat(exact.paid().get(event).value())
                        .isCloseTo(
                                paths.get(event).value(),
                                within(4 * paths.get(event).error() + 0.02 * largest)));
    }

    @Test
    void theLatticeIsWithinATenthOfABasisPoint() {
        for (String id : RATES.ids(".*(nc|eur|berm|neg).*")) {
            assertThat(RATES.price(id, Method.PDE, Books.DEFAULTS, ExtraOutputs.NONE)
                            .price()
                            .value())
                    .as(id)
                    .isCloseTo((RATES.value(id, "low") + RATES.value(id, "high")) / 2, within(1e-5));
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void forwardRatesAndHybridsPass(Method method) {
        Map.of("lmm", Rates.LMM, "hybrid", Rates.HYBRID).forEach((name, settings) -> {
            Suite suite = Suite.named(name);
            suite.ids(".*").forEach(id -> suite.assertPasses(id, suite.price(id, method, settings, ExtraOutputs.NONE)));
        });
    }

    @Tag("full")
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void boundsOnForwardRatesAreUnderThreeBasisPointsWide(Method method) {
        Suite suite = Suite.named("lmm");
        for (String id : suite.ids(".*")) {
            PricingResult priced = suite.price(id, method, Rates.LMM, new ExtraOutputs(true, false, List.of(), false));
            assertThat(priced.bounds().upper() - priced.bounds().lower()).as(id).isLessThan(3e-4);
            assertThat(priced.bounds().upper() + 2 * priced.price().error())
                    .as(id)
                    .isGreaterThan(suite.value(id, "low"));
        }
    }

    @ParameterizedTest
    @CsvSource({"swap,swap-10y,BDNN", "swaption,payer-10nc1,BDNN", "swaption,payer-10nc1,LSMC"})
    void exposuresAreWithinTheirAllowances(String set, String id, Method method) {
        List<double[]> rows = ExposureCases.rows("rates/exposure.csv", set);
        SetExposure exposure = SetRun.of(
                        List.of(RATES.read(id).trade()),
                        rows.stream().map(row -> Time.of(Books.AS_OF, row[0])).toList(),
                        RATES.pricer(Books.DEFAULTS, ExtraOutputs.NONE),
                        method)
                .exposure();
        assertThat(exposure.remarks()).isEmpty();
        for (int i = 0; i < rows.size(); i++) {
            SetExposure.Point point = exposure.profile().get(i + 1);
            double[] row = rows.get(i);
            assertThat(point.positive().value()).as("epe at " + row[0]).isCloseTo(row[1], within(row[4]));
            assertThat(point.negative().value()).as("ene at " + row[0]).isCloseTo(row[2], within(row[4]));
            assertThat(point.potential()).as("pfe at " + row[0]).isCloseTo(row[3], within(row[5]));
        }
    }
}
