package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.risk.Greek;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Reflection;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuousBarrierTest {
    private static final String PUT =
            "product=continuous-barrier underlyings=A maturity=1 side=-1 strike=100 barrier=80 up=0";
    private static final String NOTE =
            "product=note underlyings=A start_date=2026-12-16 maturity=2027-12-21 initial_levels=100 observation_dates=2027-12-21 "
                    + "coupon=0 knock_in_barrier=0.8 knock_in_watch=continuous calendar=XNYS";
    private static final String CLOSES =
            "fixing,A,,2026-12-16,,100\nfixing,A,,2026-12-17,,95\nfixing,A,,2026-12-18,,97\n";
    private static final String LOOKBACK = "dates d;scale 100;on d { pay spot[1] - low[1] }";
    private static final double VANILLA = Books.blackScholes(-1, 100, 100, 0.05, 0.01, 0.2, 1);

    private static double knockOutPut(double spot, double vol) {
        return Reflection.of(spot, 0.05, 0.01, vol, 1).untouched(80, end -> Math.max(100 - end, 0));
    }

    private static PricingResult price(String words, String market, Method method, Settings settings, boolean greeks) {
        Market quotes = Books.market(market);
        Trade trade = TradeReader.read(Books.row(words, Products.LIBRARY.schema()), quotes, Products.LIBRARY)
                .trade();
        return new Pricer(quotes, settings, new ExtraOutputs(false, greeks, List.of(), false))
                .price(trade, "trades.csv", method, Workers.local());
    }

    private static Estimate price(String words, String market, Method method) {
        return Scripts.ok(price(words, market, method, Books.DEFAULTS, false));
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "PDE"})
    void aNoteHasTheDeltaAndVegaOfItsImages(Method method) {
        PricingResult note = price(NOTE, Books.MARKET + CLOSES, method, Books.DEFAULTS, true);
        DoubleBinaryOperator value = (spot, vol) -> Math.exp(-0.05)
                - (Books.blackScholes(-1, spot, 100, 0.05, 0.01, vol, 1) - knockOutPut(spot, vol)) / 100;
        Books.assertAgree(Scripts.ok(note), value.applyAsDouble(100, 0.2));
        Map.of(
                        Greek.Type.DELTA,
                        (value.applyAsDouble(100.1, 0.2) - value.applyAsDouble(99.9, 0.2)) / 0.2,
                        Greek.Type.VEGA,
                        (value.applyAsDouble(100, 0.2005) - value.applyAsDouble(100, 0.1995)) / 0.001)
                .forEach((type, exact) -> {
                    Greek greek = note.greeks().stream()
                            .filter(one -> one.type() == type)
                            .findFirst()
                            .orElseThrow();
                    Books.assertAgree(
                            new Estimate(greek.value(), greek.error()), new Estimate(exact, 2e-5 * Math.abs(exact)));
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "low,A,,2026-12-17,,79.5",
                "low,A,,2026-12-21,,80",
                "low,A,,2026-12-17,,158\nsplit,A,,2026-12-18,,2\nfixing,A,,2026-12-17,,190"
            })
    void aPastLowKnocksInWhateverTheClosesSay(String rows) {
        String market = Books.MARKET + (rows.contains("split") ? "fixing,A,,2026-12-18,,97\n" : CLOSES) + rows;
        Books.assertAgree(price(NOTE, market, Method.PDE), Math.exp(-0.05) - VANILLA / 100);
        Books.assertAgree(
                price(PUT + " knock_in=1 start_date=2026-12-16 maturity=2027-12-21 calendar=XNYS", market, Method.BDNN),
                VANILLA);
    }

    @Test
    void aLowBeforeTheStartOrAboveTheBarrierDoesNot() {
        assertThat(price(NOTE, Books.MARKET + CLOSES + "low,A,,2026-12-15,,70\nlow,A,,2026-12-17,,80.1", Method.PDE))
                .isEqualTo(price(NOTE, Books.MARKET + CLOSES, Method.PDE));
    }

    @Test
    void aBusinessDayWithNeitherLowNorCloseFailsTheTrade() {
        assertThat(price(NOTE, Books.MARKET + "fixing,A,,2026-12-18,,97\n", Method.BDNN, Books.DEFAULTS, false)
                        .message())
                .contains("no fixing of 'A' on 2026-12-17");
    }

    /** Each period's floating-strike lookback is worth the same share of the forward, and the mean of a minimum is the integral of its tail. */
    @Test
    void theExtremesBeginAgainOnEachDateOfTheirBlock() {
        Reflection half = Reflection.of(100, 0.05, 0.01, 0.2, 0.5);
        double lowest = 30 * Math.exp(-0.025)
                + IntStream.range(0, 280)
                        .mapToDouble(i -> 0.25 * half.untouched(30.125 + 0.25 * i, end -> 1))
                        .sum();
        Books.assertAgree(
                Scripts.ok(Scripts.price(LOOKBACK, "d=0.5|1", Books.MARKET, Method.BDNN)),
                new Estimate((100 * Math.exp(-0.005) - lowest) * (1 + Math.exp(-0.005)), 3e-4));
    }

    /** The lattice absorbs at the barrier and the paths draw a bridge, so they share nothing. */
    @ParameterizedTest
    @CsvSource({"local,surface", "local,dividends", "heston,parameters"})
    void pathsAgreeWithTheLattice(String model, String quotes) {
        String market = switch (quotes) {
            case "surface" -> Ssvi.STEEP.market();
            case "dividends" -> Books.MARKET + "dividend_cash,A,,4M,,3\ndividend_fraction,A,,9M,,0.04\n";
            default -> Stochastics.MARKET;
        };
        for (String trade : List.of(
                PUT + " knock_in=1",
                Books.NOTE + " underlyings=A call_dates= autocall_barrier=1.05 knock_in_watch=continuous")) {
            Settings settings = Stochastics.settings(model).with("tolerance", 2);
            Books.assertAgree(
                    Scripts.ok(price(trade, market, Method.BDNN, settings, false)),
                    Scripts.ok(price(trade, market, Method.PDE, settings, false)));
        }
    }

    @Tag("full")
    @Test
    void soTheyDoUnderLocalStochasticVolatility() {
        pathsAgreeWithTheLattice("lsv", "surface");
    }

    @Tag("full")
    @Test
    void andOnCorrelatedAssets() {
        String note = Books.NOTE + " call_dates= knock_in_watch=continuous";
        String market = Books.MARKET + "correlation,A,B,,,0.85\n";
        Books.assertAgree(price(note, market, Method.BDNN), price(note, market, Method.PDE));
    }
}
