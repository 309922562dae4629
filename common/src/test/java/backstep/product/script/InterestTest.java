package backstep.product.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.table.Fault;
import backstep.market.Market;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.product.Calendar;
import backstep.risk.Greek;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Rates;
import backstep.testing.Scripts;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A script's {@code floating} and {@code accrual}, on frozen and on moving rates. */
class InterestTest {
    private static final String LEG = "dates d;scale 1;on d {;pay floating - 0.04 * accrual;}";
    private static final String TERMS =
            "currency=USD start_date=2026-03-09 maturity=2031-03-09 d=every6M day_count=30/360";
    private static final String MARKET =
            Rates.MARKET + Rates.fixings("USD", 130, 0.05) + "spot,A,,,,100\nvol,A,,,,0.2\n";
    private static final ExtraOutputs GREEKS = new ExtraOutputs(false, true, List.of(), false);

    private static Greek rho(PricingResult result) {
        return result.greeks().stream()
                .filter(greek -> greek.type() == Greek.Type.RHO)
                .findFirst()
                .orElseThrow();
    }

    /** The fixings reach back only to the period that is running. */
    @ParameterizedTest
    @CsvSource({
        "BDNN,hull-white,''",
        "PDE,hull-white,''",
        "LSMC,lmm,''",
        "BDNN,hull-white,' underlyings=A'",
        "PDE,hull-white,' underlyings=A'",
        "BDNN,lmm,' start_date=2028-03-09'",
        "PDE,hull-white,' start_date=2028-03-09'",
        "BDNN,hull-white,' start_date=2026-09-21 maturity=2030-12-21 d=every3M'"
    })
    void aScriptedSwapIsTheSwap(Method method, String model, String more) {
        PricingResult script =
                Rates.price(LEG, TERMS + more, MARKET, method, Books.DEFAULTS.with("model.rates", model), GREEKS);
        PricingResult swap = Rates.price(
                "",
                (TERMS + more).replace(" d=", " fixed_dates=").replace(" underlyings=A", "")
                        + " product=swap side=pay fixed_rate=0.04",
                MARKET,
                method,
                Books.DEFAULTS,
                GREEKS);
        Books.assertAgree(Scripts.ok(script), Scripts.ok(swap).allowingFor(2e-7));
        assertThat(rho(script).value())
                .isCloseTo(rho(swap).value(), within(4 * rho(script).error() + 1e-3));
    }

    /** The interest is high just where the bond that discounts it is low. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE"})
    void aLagInPayingInterestHasItsConvexity(Method method) {
        double lag = Calendar.none(200).payment(Time.of(Books.AS_OF, 9)) - 9;
        double a = Rates.REVERSION;
        double covariance = Rates.SIGMA
                * Rates.SIGMA
                * (Rates.duration(2 * a, 8) * Math.exp(-a) + Rates.duration(a, 1) / 2)
                * Rates.duration(a, 1);
        Books.assertAgree(
                Scripts.ok(Rates.price(
                        "scale 1;on maturity {;pay floating;}",
                        "start_date=8 maturity=9 payment_lag=200",
                        MARKET,
                        method,
                        Books.DEFAULTS.with("tolerance", 0.1))),
                Math.exp(-0.04 * (9 + lag)) * Math.expm1(0.04 - Rates.duration(a, lag) * covariance));
    }

    /** It is a note less its funding, which is worth par whatever the rates. Typed forwards would leave that out of rho. */
    @Test
    void anAutocallSwapHasTheRhoOfItsNote() {
        String terms =
                "currency=USD underlyings=A maturity=8 observation_dates=every6M coupon=0.04 coupon_barrier=0.7 knock_in_barrier=0.6 autocall_barrier=1 product=";
        PricingResult swap = Rates.price("", terms + "autocall-swap", MARKET, Method.BDNN, Books.DEFAULTS, GREEKS);
        PricingResult note = Rates.price("", terms + "note", MARKET, Method.PDE, Books.DEFAULTS, GREEKS);
        Books.assertAgree(Scripts.ok(swap).plus(1), Scripts.ok(note));
        Books.assertAgree(
                swap.greeks(),
                note.greeks().stream()
                        .map(greek -> greek.type() != Greek.Type.THETA
                                ? greek
                                : new Greek(greek.type(), "", "", null, greek.value() - 0.04, greek.error()))
                        .toList(),
                type -> 0);
    }

    /** The holder of a cancellable swap has the swap, and the right to enter its opposite. */
    @ParameterizedTest
    @ValueSource(strings = {"hull-white", "lmm"})
    void aCancellableSwapIsASwapAndASwaption(String model) {
        Settings settings = Books.DEFAULTS.with("model.rates", model);
        String dates = " start_date=2026-12-21 maturity=2034-12-21";
        Estimate cancellable = Scripts.ok(Rates.price(
                "",
                "product=cancellable-swap fixed_rate=0.04 payment_dates=every12M cancel_dates=every12M" + dates,
                MARKET,
                Method.BDNN,
                settings));
        Estimate option = Scripts.ok(Rates.price(
                "",
                Rates.SWAP + dates + " product=swaption side=receive exercise_dates=every12M",
                MARKET,
                Method.BDNN,
                settings));
        Books.assertAgree(
                cancellable,
                option.plus(Rates.price(Rates.SWAP + dates, MARKET, Method.BDNN)
                        .price()
                        .value()));
    }

    @Test
    void aScriptsOwnNamesHideTheLanguages() {
        String script =
                "number floating = 2, day_count = 3;scale 1;on maturity {;let accrual = 5;pay floating * accrual * day_count;}";
        assertThat(Scripts.ok(Scripts.price(script, "day_count=7", Books.MARKET, Method.PDE))
                        .value())
                .isCloseTo(70 * Math.exp(-0.05), within(1e-4));
    }

    @Test
    void whatCannotBeHadIsNamed() {
        Market market = Books.market(MARKET);
        assertThat(Rates.price(LEG, TERMS + " d=every12M", MARKET, Method.BDNN, Books.DEFAULTS)
                        .message())
                .contains("no overnight fixing of 'USD' for 2026-03-09");
        assertThat(Fault.join(Rates.read("scale 1;on maturity {;pay spot[1];}", "maturity=1", market)
                        .faults()))
                .contains("column underlyings: is required");
        assertThat(Fault.join(Rates.read("scale 1;on default {;pay floating;}", "maturity=1", market)
                        .faults()))
                .contains("default has no previous date");
        assertThat(Rates.price(
                                "scale 1;on maturity {;pay max(floating, 0.04);}",
                                "maturity=1",
                                MARKET,
                                Method.PDE,
                                Books.DEFAULTS)
                        .message())
                .contains("pde takes floating only", "used otherwise");
        assertThat(Rates.price(
                                "product=cancellable-swap fixed_rate=0.04 maturity=3 payment_dates=every12M cancel_dates=1.5",
                                MARKET,
                                Method.PDE)
                        .message())
                .contains("running at a right to stop");
    }
}
