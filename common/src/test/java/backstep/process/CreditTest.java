package backstep.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.ScenarioReader;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CreditTest {
    /** The spread to two years, from its pillars. */
    private static final double SPREAD = (0.02 + 0.09) / 2 / 2;

    @ParameterizedTest
    @EnumSource(Method.class)
    void aSpreadDiscountsAndADropRaisesTheDrift(Method method) {
        String call = Books.CALL + " maturity=2 Issuer=BANK";
        Books.assertAgree(
                Scripts.ok(Books.price(call, Scripts.CREDIT, method)),
                Books.blackScholes(1, 100, 100, 0.05 + SPREAD, 0.01 + 0.3 * SPREAD, 0.2, 2));
        Books.assertAgree(
                Scripts.ok(Books.price(call + " underlyings=C", Scripts.CREDIT, method)),
                Math.exp(-2 * SPREAD) * Books.blackScholes(1, 120, 100, 0.05, 0, 0.25, 2));
    }

    @Test
    void anIssuerIsOnlyATagWhereTheMarketHasNoSpreads() {
        double plain =
                Books.price(Books.NOTE, Books.MARKET, Method.LSMC).price().value();
        assertThat(Books.price(Books.NOTE + " issuer=BANK", Books.MARKET, Method.LSMC)
                        .price()
                        .value())
                .isEqualTo(plain);
        assertThat(Books.price(Books.NOTE, Scripts.CREDIT, Method.LSMC).price().value())
                .isEqualTo(plain);
        assertThat(Books.price(Books.NOTE + " issuer=BNAK", Scripts.CREDIT, Method.LSMC)
                        .message())
                .contains("column issuer", "did you mean 'BANK'");
        assertThat(Books.price(Books.NOTE + " issuer=X", Scripts.CREDIT + "credit_spread,X,,,,70\n", Method.LSMC)
                        .message())
                .contains("column issuer", "needs a bad quote");
    }

    /** The drift makes up for the drop, so a claim to the share, default or not, is worth the share. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "FDNN", "LSMC", "PDE"})
    void aShareIsWorthItsSpotWhateverItsIssuersCredit(Method method) {
        String script = "scale 100;on maturity { pay spot[1] };on default { pay spot[1] }";
        String credit = "credit_spread,BANK,,,,0.08\ndefault_drop,A,BANK,,,0.7\n";
        for (String market : List.of(Books.MARKET, Ssvi.STEEP.market())) {
            Problem problem = Scripts.problem(
                    script, "issuer=BANK", market.replaceAll("dividend_yield,A.*\n", "") + credit, Books.DEFAULTS);
            Estimate value = method.solve(problem, Workers.local()).value();
            // The rule for the time of default is good to a twentieth of a basis point.
            assertThat(value.value()).isCloseTo(1, within(4 * value.error() + 5e-6));
        }
    }

    @Test
    void scenariosMoveTheSpread() {
        Market market = Books.market(Scripts.CREDIT);
        List<Scenario> wider = ScenarioReader.read(
                Books.rows(
                        "s.csv",
                        "scenario,kind,name,shift,unit\nwider,credit_spread,BANK,70bp,absolute",
                        ScenarioReader.SCHEMA,
                        Books.DEFAULTS),
                market);
        String bond = "scale 1;on maturity { pay 1 };on default { pay 0.4 }";
        DoubleUnaryOperator value =
                spread -> Math.exp(-0.05 - spread) - 0.4 * spread / (0.05 + spread) * Math.expm1(-0.05 - spread);
        for (Method method : List.of(Method.BDNN, Method.PDE)) {
            PricingResult result = Scripts.price(
                    bond,
                    "issuer=BANK",
                    Scripts.CREDIT,
                    method,
                    Books.DEFAULTS,
                    new ExtraOutputs(false, false, wider, false));
            assertThat(result.scenarios().get(0).change())
                    .isCloseTo(
                            value.applyAsDouble(0.027) - value.applyAsDouble(0.02),
                            within(1e-6 + 4 * result.scenarios().get(0).error()));
        }
    }

    /**
     * Ayache, Forsyth and Vetzal (2003), whose rights are continuous. A call that waits for its next date costs the issuer, by an amount that
     * falls at least as the root of the wait. So the value lies between the finer schedule's and their extrapolation in that root.
     */
    @Tag("full")
    @ParameterizedTest
    @CsvSource({"0,0,125.9529", "0.02,0,124.9178", "0.02,1,122.7316"})
    void theConvertibleHasItsPublishedValues(double spread, double drop, double published) {
        String market = Books.MARKET_HEADER + "rate,USD,,,,0.05\nspot,A,,,,100\nvol,A,,,,0.2\ncredit_spread,X,,,,"
                + spread + "\ndefault_drop,A,X,,," + drop;
        double[] prices = IntStream.of(100, 400)
                .mapToDouble(perYear -> {
                    String words =
                            "product=convertible issuer=X maturity=5 ratio=1 coupon=4 call_price=110 put_price=105 put_dates=3 coupon_dates=every6M"
                                    + " conversion_dates=" + dates(1, 5 * perYear, perYear) + " call_dates="
                                    + dates(2 * perYear + 1, 5 * perYear, perYear);
                    return Scripts.ok(Scripts.price("", words, market, Method.PDE))
                            .value();
                })
                .toArray();
        assertThat(published).isBetween(2 * prices[1] - prices[0], prices[1]).isCloseTo(prices[1], within(0.05));
    }

    private static String dates(int first, int last, int perYear) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(i -> Double.toString((double) i / perYear))
                .collect(Collectors.joining("|"));
    }
}
