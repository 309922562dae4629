package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Scripts;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Exercise rules against finite differences, over the whole range of ordinary terms. */
class CheckedRuleTest {
    private static final String CONVERTIBLE =
            "product=convertible underlyings=A issuer=BANK ratio=1 coupon=3 recovery=0.3 coupon_dates=every6M conversion_dates=every6M maturity=10";
    private static final String VOLATILE = market(0.02, 0.12, 0.5, 0.65, 0.06, 0.3, 0, 0);

    private static String market(
            double rate,
            double spread,
            double drop,
            double vol,
            double yield,
            double otherVol,
            double otherYield,
            double correlation) {
        return Books.MARKET_HEADER + "rate,USD,,,," + rate + "\ncredit_spread,BANK,,,," + spread
                + "\ndefault_drop,A,BANK,,," + drop
                + "\nspot,A,,,,100\nvol,A,,,," + vol + "\ndividend_yield,A,,,," + yield
                + "\nspot,B,,,,100\nvol,B,,,," + otherVol + "\ndividend_yield,B,,,," + otherYield
                + "\ncorrelation,A,B,,," + correlation + "\n";
    }

    private static PricingResult price(String words, String quotes, Method method, Settings settings) {
        Market market = Books.market(quotes);
        Trade trade = TradeReader.read(Books.row(words, Products.LIBRARY.schema()), market, Products.LIBRARY)
                .trade();
        return new Pricer(market, settings, ExtraOutputs.NONE).price(trade, "here", method, Workers.local());
    }

    /** In basis points, beyond three errors. */
    private static double miss(PricingResult priced, PricingResult exact) {
        Estimate gap = Scripts.ok(priced).minus(Scripts.ok(exact));
        return 1e4
                * (Math.abs(gap.value()) - 3 * gap.error())
                / exact.solved().problem().contract().scale();
    }

    private static void assertSound(String words, String market, Method... methods) {
        PricingResult exact = price(words, market, Method.PDE, Books.DEFAULTS);
        for (Method method : methods) {
            PricingResult priced = price(words, market, method, Books.DEFAULTS);
            assertThat(miss(priced, exact))
                    .as(method + " " + words + "\n" + market)
                    .isLessThan(priced.message().contains("rule") ? 10 : 2);
        }
    }

    @Tag("full")
    @Test
    void aVolatileConvertibleOfTenYears() {
        assertSound(CONVERTIBLE, VOLATILE, Method.BDNN, Method.LSMC);
    }

    @Test
    void aBestOfOnUnlikeAssets() {
        assertSound(
                "product=option underlyings=A|B payoff=max right=call strike=61 exercise=bermudan exercise_dates=every6M maturity=5",
                market(0.05, 0, 0, 0.68, 0, 0.29, 0.06, 0.55),
                Method.BDNN);
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.04})
    void aConvertibleWithRightsOnEveryDay(double yield) {
        assertSound(
                CONVERTIBLE
                        + " maturity=2Y conversion_dates=every1D call_dates=every1D call_price=100 call_trigger=130",
                market(0.04, 0.05, 1, 0.3, yield, 0.3, 0, 0),
                Method.BDNN,
                Method.LSMC);
    }

    @ParameterizedTest
    @CsvSource({"lsmc.basis,quadratic", "lsmc.fit-paths,300"})
    void aRuleThatTheSettingsSpoilSaysHowMuchItMayLose(String key, String value) {
        String put = Books.PUT + " underlyings=B maturity=5";
        PricingResult priced = price(
                put,
                VOLATILE.replace("0.02", "0.07"),
                Method.LSMC,
                Books.DEFAULTS.with(key, value).with("tolerance", 0.5));
        double lost = 100
                * (price(put, VOLATILE.replace("0.02", "0.07"), Method.PDE, Books.DEFAULTS)
                                .price()
                                .value()
                        - priced.price().value());
        Matcher size = Pattern.compile("rule may lose ([\\d.]+) bp, which would leave the price too low")
                .matcher(priced.message());
        assertThat(size.find()).as(priced.message()).isTrue();
        assertThat(Double.parseDouble(size.group(1))).isBetween(lost / 4, 4 * lost);
    }

    @Test
    void anOrdinaryRuleSaysNothing() {
        Stream.of(Books.PUT, Books.NOTE)
                .forEach(words -> assertThat(
                                Books.price(words, Books.MARKET, Method.BDNN).message())
                        .isEmpty());
    }

    @Tag("full")
    @TestFactory
    Stream<DynamicTest> aSweep() {
        Random random = new Random(2020);
        return IntStream.range(0, 120).mapToObj(i -> {
            String market = market(
                    random.nextDouble(-0.01, 0.08),
                    random.nextDouble(0.005, 0.12),
                    random.nextInt(1, 3) / 2.0,
                    random.nextDouble(0.1, 0.7),
                    random.nextInt(4) * 0.02,
                    random.nextDouble(0.1, 0.7),
                    random.nextInt(4) * 0.02,
                    random.nextDouble(-0.3, 0.9));
            String words = swept(i % 8, random) + " trade_id=" + i;
            return DynamicTest.dynamicTest(words, () -> assertSound(words, market, Method.BDNN, Method.LSMC));
        });
    }

    private static String swept(int kind, Random random) {
        int years = new int[] {1, 2, 3, 5, 7, 10}[random.nextInt(6)];
        int months = years < 7 ? 1 + 2 * random.nextInt(2) : 3 + 3 * random.nextInt(2);
        String every = "every" + months + "M";
        String option = "product=option underlyings=A right=" + (random.nextBoolean() ? "call" : "put") + " strike="
                + random.nextInt(60, 141) + " exercise=bermudan exercise_dates=" + every;
        String convertible = CONVERTIBLE + " ratio=" + random.nextInt(50, 121) + "% coupon=" + random.nextInt(4)
                + " conversion_dates=" + every;
        return switch (kind) {
                    case 0 -> option;
                    case 1 -> option + " exercise=american exercise_dates=";
                    case 2 -> option + " underlyings=A|B payoff=max";
                    case 3 -> option + " underlyings=A|B weights=1|-1 strike=" + random.nextInt(-20, 21);
                    case 4 ->
                        Books.NOTE + " observation_dates=" + every + " call_dates=" + every + " coupon="
                                + random.nextInt(30, 200) * months + "bp underlyings="
                                + (random.nextBoolean() ? "A" : "A|B");
                    case 5 -> convertible + " call_price=100 call_trigger=130% call_dates=" + every;
                    default -> convertible;
                }
                + " maturity=" + Math.min(years, kind == 1 ? 3 : years) + "Y";
    }
}
