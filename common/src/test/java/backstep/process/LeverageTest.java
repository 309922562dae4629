package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.market.heston.Heston;
import backstep.pricing.Pricer;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LeverageTest {
    private static final Pricer FITTED = Stochastics.pricer(Ssvi.STEEP.market(), Stochastics.LSV);

    private static Asset asset(Pricer pricer) {
        return new Underlyings(pricer.market(), pricer.calibrations()).one("A", "USD", 1);
    }

    /** The backward equation has another grid than the fit, and extrapolates. */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"0.1,-1.9", "0.1,1.9", "1,-1.9", "1,0", "1,1.9", "3,0.6"})
    void quotesWithinTwoDeviationsAreRepricedToATenthOfAPoint(double time, double deviations) {
        double strike = Ssvi.STEEP.strike(time, deviations);
        double vol = Ssvi.STEEP.implied(time, strike);
        assertThat(Scripts.ok(Stochastics.price(
                                FITTED, Books.CALL + " maturity=" + time + " strike=" + strike, Method.PDE))
                        .value())
                .isBetween(
                        Books.blackScholes(1, 100, strike, 0, 0, vol - 0.001, time),
                        Books.blackScholes(1, 100, strike, 0, 0, vol + 0.001, time));
    }

    @Test
    void theFitReportsEveryQuoteAndNoMiss() {
        assertThat(asset(FITTED).varianceLaw().quotes()).hasSize(Ssvi.EXPIRIES.length * Ssvi.DEVIATIONS.length);
        assertThat(asset(FITTED).stochastic().calibration().remark("A")).isEmpty();
    }

    @Tag("full")
    @Test
    void aHardNameGetsAFinerGrid() {
        Pricer hard = Stochastics.pricer(
                Ssvi.STEEP.market() + Stochastics.rows("A", new Heston(0.04, 2, 0.04, 2, -0.5)), Stochastics.LSV);
        assertThat(asset(hard).stochastic().calibration().remark("A")).isEmpty();
    }

    @Tag("full")
    @Test
    void longAfterTheLastExpiryTheFlatVolatilityStillHolds() {
        Pricer flat = Stochastics.pricer(Stochastics.MARKET + "vol,A,,,,0.25\n", Stochastics.LSV);
        assertThat(Scripts.ok(Stochastics.price(flat, Books.CALL + " right=put strike=70 maturity=12", Method.PDE))
                        .value())
                .isBetween(
                        Books.blackScholes(-1, 100, 70, 0.04, 0.01, 0.249, 12),
                        Books.blackScholes(-1, 100, 70, 0.04, 0.01, 0.251, 12));
    }

    /** With a rho of -1 the spot cannot rise once its variance is spent. */
    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void aPoorFitIsReportedByNameAndExpiry(String model) {
        Pricer pricer = Stochastics.pricer(
                Ssvi.STEEP.market() + Stochastics.rows("A", new Heston(0.04, 0.3, 0.04, 3, -1)),
                Stochastics.settings(model));
        assertThat(Stochastics.price(pricer, Books.CALL, Method.ANALYTIC).message())
                .contains(model + " fits the quotes of 'A' poorly at ", "0.5, 1, 2", "volatility points");
    }
}
