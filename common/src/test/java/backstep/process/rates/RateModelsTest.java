package backstep.process.rates;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Curve;
import backstep.market.Market;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Calendar;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Rates;
import backstep.testing.Scripts;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both models keep today's curve, and their fits give back their quotes. */
class RateModelsTest {
    private static final String CURVE = Books.MARKET_HEADER + "rate,USD,,1,,0.03\nrate,USD,,10,,0.045\n";
    private static final String EUROPEAN =
            Rates.SWAP + " product=swaption start_date=2029-12-21 maturity=2034-12-21 exercise_dates=2029-12-21";

    private static String quotes(DoubleBinaryOperator vol) {
        StringBuilder rows = new StringBuilder(CURVE + "hull_white,USD,mean_reversion,,,0.04\n");
        for (int expiry = 1; expiry <= 9; expiry++) {
            for (int tenor : new int[] {1, 2, 5, 7, 10}) {
                rows.append(
                        "swaption_vol,USD," + tenor + "Y," + expiry + "Y,," + vol.applyAsDouble(expiry, tenor) + "\n");
            }
        }
        return rows.toString();
    }

    private static final String QUOTED = quotes((expiry, tenor) -> 0.011 - 0.0002 * expiry - 0.0001 * tenor);

    /** Times that fall between the forwards' own are bonds too. */
    @ParameterizedTest
    @CsvSource({"hull-white,0", "hull-white,-0.03", "hull-white,0.001", "hull-white,0.8", "lmm,0"})
    void everyBondIsWorthItsDiscountFactor(String model, double reversion) {
        String market = CURVE + "hull_white,USD,mean_reversion,,," + reversion
                + "\nhull_white,USD,sigma,2.3,,0.02\nhull_white,USD,sigma,4,,0.008\n"
                + "forward_vol,USD,1,,,0.3\nforward_vol,USD,2,1,,0.15\nforward_vol,USD,2,9,,-0.15\n";
        Market quotes = Books.market(market);
        Settings settings = Books.DEFAULTS.with("model.rates", model).with("tolerance", 0.2);
        String script = "dates d, odd;scale 1;on d {;pay 0 * floating;};on odd {;pay 1;}";
        double paid = Calendar.none(200).payment(Time.of(Books.AS_OF, 7.4));
        Books.assertAgree(
                Scripts.ok(Rates.price(
                        script, "d=every12M odd=7.4 maturity=10 payment_lag=200", market, Method.BDNN, settings)),
                quotes.rate("USD").discount(0, paid));
        Books.assertAgree(
                Scripts.ok(Rates.price(script, "d=every12M odd=7.4 maturity=10", market, Method.BDNN, settings)),
                quotes.rate("USD").discount(0, 7.4));
    }

    /** The growth of the bank account is lognormal, so a cap on compounded interest has Black's formula. */
    @Test
    void aCapletOnCompoundedInterestMatchesItsClosedForm() {
        double a = Rates.REVERSION;
        double variance = Rates.SIGMA
                * Rates.SIGMA
                * (Rates.integral(t -> Math.pow(Rates.duration(a, 4 - t) - Rates.duration(a, 3 - t), 2), 0, 3)
                        + Rates.integral(t -> Math.pow(Rates.duration(a, 4 - t), 2), 3, 4));
        Books.assertAgree(
                Scripts.ok(Rates.price(
                        "scale 1;on maturity {;pay max(floating - 0.045, 0);}",
                        "start_date=3 maturity=4",
                        Rates.MARKET,
                        Method.BDNN,
                        Books.DEFAULTS.with("tolerance", 0.05))),
                Math.exp(-0.16) * Books.blackScholes(1, Math.exp(0.04), 1.045, 0, 0, Math.sqrt(variance), 1));
    }

    /** Bachelier's price at the money. The lognormal model's fit is an approximation, which is allowed half a percent. */
    @ParameterizedTest
    @CsvSource({"hull-white,ANALYTIC,1e-9", "lmm,BDNN,0.005"})
    void aFittedModelRepricesItsSwaption(String model, Method method, double allowed) {
        Curve curve = Books.market(QUOTED).rate("USD");
        double[] times = IntStream.rangeClosed(3, 8)
                .mapToDouble(year ->
                        Time.of(Books.AS_OF, Books.AS_OF.plusYears(year)).years())
                .toArray();
        double annuity = IntStream.range(1, 6)
                .mapToDouble(i -> (times[i] - times[i - 1]) * 365 / 360 * curve.discount(0, times[i]))
                .sum();
        double rate = (curve.discount(0, times[0]) - curve.discount(0, times[5])) / annuity;
        double value = annuity * 0.0099 * Math.sqrt(times[0] / (2 * Math.PI));
        PricingResult priced = Rates.price(
                "",
                EUROPEAN + " fixed_rate=" + rate,
                QUOTED,
                method,
                Books.DEFAULTS.with("model.rates", model).with("tolerance", 0.1));
        assertThat(Scripts.ok(priced).value())
                .isCloseTo(value, within(allowed * value + 4 * priced.price().error()));
        assertThat(priced.solved().problem().model().moving().own().fit().quotes())
                .hasSizeGreaterThanOrEqualTo(3)
                .allSatisfy(quote ->
                        assertThat(quote.model()).isCloseTo(quote.quoted(), within(quote.end() > 7.9 ? 1e-9 : 5e-4)));
    }

    /** Its volatility is about that of the first quote, 107 basis points. */
    @ParameterizedTest
    @ValueSource(strings = {"hull-white", "lmm"})
    void aTradeThatEndsBeforeTheFirstExpiryIsStillPriced(String model) {
        String words = Rates.SWAP
                + " product=swaption start_date=0.25 maturity=0.5 exercise_dates=0.25 day_count=Act/365F fixed_rate="
                + 4 * Math.expm1(0.03 / 4);
        double value = 0.25 * Math.exp(-0.015) * 0.0107 * Math.sqrt(0.25 / (2 * Math.PI));
        assertThat(Scripts.ok(Rates.price(
                                "",
                                words,
                                QUOTED.replace(",1Y,1Y,", ",1,1Y,"),
                                Method.BDNN,
                                Books.DEFAULTS.with("model.rates", model).with("tolerance", 0.02)))
                        .value())
                .isCloseTo(value, within(0.05 * value));
    }

    @Test
    void aSmileIsReadAtTheMoney() {
        String struck = QUOTED.replaceAll("(?m)^(swaption_vol,USD,\\w+,\\w+),,(.*)$", "$1,-0.01,$2\n$1,0,$2\n$1,9%,$2");
        assertThat(Rates.price(EUROPEAN, struck, Method.ANALYTIC).price().value())
                .isCloseTo(
                        Rates.price(EUROPEAN, QUOTED, Method.ANALYTIC).price().value(), within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"0.002,cannot be fitted", "95,write 95 basis points as 0.0095"})
    void aBadQuoteFailsOnlyTheTradesThatReachIt(String value, String cause) {
        String market = QUOTED.replaceAll("(?m)^(swaption_vol,USD,\\w+,6Y,,).*$", "$1" + value);
        assertThat(Rates.price(EUROPEAN, market, Method.ANALYTIC).price())
                .isEqualTo(Rates.price(EUROPEAN, QUOTED, Method.ANALYTIC).price());
        assertThat(Rates.price(EUROPEAN + " exercise_dates=2029-12-21|2032-12-21", market, Method.PDE)
                        .message())
                .contains("column currency", cause);
        assertThat(Rates.price(Rates.SWAP, market, Method.BDNN).status()).isEqualTo(Status.OK);
    }

    @Test
    void whatAModelCannotTakeIsNamed() {
        assertThat(Rates.price("", Rates.BERMUDAN, Rates.MARKET.replace("0.04", "-0.01"), Method.BDNN, Rates.LMM)
                        .message())
                .contains("lmm is lognormal");
        assertThat(Rates.price(
                                "",
                                Rates.BERMUDAN + " maturity=2040-12-21 float_dates=every1M",
                                Rates.MARKET,
                                Method.BDNN,
                                Rates.LMM)
                        .message())
                .contains("at most 120 forwards");
        assertThat(Rates.price(Rates.BERMUDAN, CURVE + "hull_white,USD,sigma,,,0.01\n", Method.BDNN)
                        .message())
                .contains("no hull_white mean_reversion for 'USD'");
    }

    @Test
    void aHundredAndTwentyForwardsArePriced() {
        String words = Rates.SWAP + " product=swaption start_date=10 maturity=30 fixed_dates=every3M exercise_dates=10";
        Estimate payer = Scripts.ok(Rates.price("", words, Rates.MARKET, Method.BDNN, Rates.LMM));
        Estimate receiver = Scripts.ok(Rates.price("", words + " side=receive", Rates.MARKET, Method.BDNN, Rates.LMM));
        Books.assertAgree(
                payer.minus(receiver),
                Rates.price(Rates.SWAP + " start_date=10 maturity=30 fixed_dates=every3M", Rates.MARKET, Method.BDNN)
                        .price());
    }

    /** With no volatility the best date is known today. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE"})
    void aStillRateLeavesTheIntrinsicValue(Method method) {
        String market = CURVE + Rates.hullWhite("USD", 0.03, 0);
        double best = IntStream.range(2027, 2032)
                .mapToDouble(year -> Rates.price(Rates.SWAP + " start_date=" + year + "-12-21", market, method)
                        .price()
                        .value())
                .max()
                .orElseThrow();
        assertThat(Scripts.ok(Rates.price(Rates.BERMUDAN, market, method)).value())
                .isCloseTo(best, within(2e-6));
    }
}
