package backstep.pricing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Black;
import backstep.market.Kind;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.product.Trade;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every feature under both models, by simulation against finite differences or Heston's formula. */
class StochasticVolatilityTest {
    private static final String SKEWED = Ssvi.STEEP.market() + Stochastics.rows("A", Stochastics.ROUGH);
    private static final Pricer HESTON = Stochastics.pricer(Stochastics.MARKET, Stochastics.HESTON);
    private static final Pricer LSV = Stochastics.pricer(SKEWED, Stochastics.LSV);
    private static final String NOTE = Books.NOTE + " underlyings=A";
    private static final ExtraOutputs GREEKS = new ExtraOutputs(false, true, List.of(), false);

    private static Pricer pricer(String model) {
        return model.equals("heston") ? HESTON : LSV;
    }

    private static Estimate price(Pricer pricer, String words, Method method) {
        return Scripts.ok(Stochastics.price(pricer, words, method));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void curvesDividendsQuantosAndCreditAgreeWithFiniteDifferences(String model) {
        String market = (model.equals("lsv") ? SKEWED : Stochastics.MARKET).replace("spot,A,,", "spot,A,EUR,")
                + "rate,EUR,,0.5,,0.01\nrate,EUR,,2,,0.03\nvol,EURUSD,,,,0.2\ncorrelation,A,EURUSD,,,0.6\n"
                + "dividend_cash,A,,0.4,,3\ndividend_fraction,A,,0.7,,0.02\ncredit_spread,BANK,,,,0.03\ndefault_drop,A,BANK,,,0.5\n";
        Pricer pricer = Stochastics.pricer(market, Stochastics.settings(model));
        String script =
                "dates d;scale 100;on d { holder may stop for 105 - spot[1] };on maturity { pay max(105 - spot[1], 0) };on default { pay 0.4 * spot[1] }";
        for (Trade trade : List.of(
                Books.trade(NOTE + " currency=USD issuer=BANK", pricer.market()),
                Scripts.trade(script, "d=every3M currency=USD issuer=BANK", pricer.market()))) {
            Estimate exact = Scripts.ok(pricer.price(trade, "", Method.PDE, Workers.local()));
            Books.assertAgree(Scripts.ok(pricer.price(trade, "", Method.BDNN, Workers.local())), exact);
            Books.assertAgree(Scripts.ok(pricer.price(trade, "", Method.LSMC, Workers.local())), exact);
        }
    }

    @Test
    void aCashDividendUnderQuotesIsInEscrowForEveryMethod() {
        Pricer pricer = Stochastics.pricer(SKEWED + "dividend_cash,A,,0.4,,3\n", Stochastics.HESTON);
        Estimate formula = price(pricer, Books.CALL, Method.ANALYTIC);
        Books.assertAgree(price(pricer, Books.CALL, Method.PDE), formula);
        Books.assertAgree(price(pricer, Books.CALL, Method.FDNN), formula);
    }

    @Test
    void aNoteThatStartsLaterFeelsTheVarianceThen() {
        String later = NOTE + " start_date=2027-06-21 maturity=2028-06-21";
        Books.assertAgree(price(HESTON, later, Method.BDNN), price(HESTON, later, Method.PDE));
    }

    @Tag("full")
    @Test
    void everyProductOfTheLibraryAgreesBetweenTheMethods() throws IOException {
        String quotes = Files.readString(Path.of("../conf/products/market.csv"));
        String parameters = Stream.concat(Books.market(quotes).names(Kind.SPOT).stream(), Stream.of("EURUSD"))
                .map(name -> Stochastics.rows(name, Stochastics.ROUGH))
                .collect(Collectors.joining());
        Pricer pricer = Stochastics.pricer(quotes + parameters, Stochastics.HESTON.with("tolerance", 10));
        for (Row row : Books.rows(
                "trades.csv",
                Files.readString(Path.of("../conf/products/trades.csv")),
                Products.LIBRARY.schema(),
                Books.DEFAULTS)) {
            Trade trade =
                    TradeReader.read(row, pricer.market(), Products.LIBRARY).trade();
            PricingResult priced = pricer.price(trade, row.place(), Method.BDNN, Workers.local());
            if (trade.id().equals("composite")) {
                assertThat(priced.status()).isEqualTo(Status.FAILED);
                assertThat(priced.message()).contains("'EURUSD' sets the quanto drift of 'PARIS'");
            } else {
                Books.assertAgree(
                        Scripts.ok(priced), Scripts.ok(pricer.price(trade, row.place(), Method.LSMC, Workers.local())));
            }
        }
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void boundsHoldThePriceOfFiniteDifferences(String model) {
        Pricer pricer = Stochastics.with(pricer(model), new ExtraOutputs(true, false, List.of(), false));
        Bounds bounds = Stochastics.price(pricer, Books.PUT, Method.BDNN).bounds();
        // A 95% interval may miss by chance: two more standard errors make it four.
        assertThat(price(pricer(model), Books.PUT, Method.PDE).value())
                .isBetween(bounds.lower() - 0.02, bounds.upper() + 0.02);
        assertThat(bounds.upper() - bounds.lower()).isLessThan(0.1);
    }

    @Tag("full")
    @Test
    void boundsOnACallableNoteOnTwentyAssetsAreUnderFifteenBasisPointsWide() {
        List<String> names = IntStream.range(0, 20).mapToObj(i -> "N" + i).toList();
        String market = names.stream()
                .map(name -> SKEWED.replaceAll("(?m)^(kind|rate),.*\n", "").replace(",A,", "," + name + ","))
                .collect(Collectors.joining("", Books.MARKET_HEADER + "rate,USD,,,,0.03\ncorrelation,*,*,,,0.5\n", ""));
        Pricer pricer = Stochastics.with(
                Stochastics.pricer(market, Stochastics.LSV), new ExtraOutputs(true, false, List.of(), false));
        Bounds bounds = Stochastics.price(
                        pricer,
                        Books.NOTE + " coupon=0.1 coupon_barrier=0.7 knock_in_barrier=0.5 underlyings="
                                + String.join("|", names),
                        Method.BDNN)
                .bounds();
        assertThat(bounds.upper() - bounds.lower()).isLessThan(0.0015);
    }

    private static Map<Greek.Type, Greek> greeks(Pricer pricer, String words, Method method) {
        return Stochastics.price(Stochastics.with(pricer, GREEKS), words, method).greeks().stream()
                .collect(Collectors.toMap(Greek::type, greek -> greek));
    }

    /** Bumps cost about 1%. */
    private static void assertNear(Greek found, double expected) {
        assertThat(found.value())
                .as(found.toString())
                .isCloseTo(expected, within(4 * found.error() + 0.015 * Math.abs(expected)));
    }

    @Tag("full")
    @Test
    void hestonsGreeksHoldTheParametersAndHisVegaMovesBothVariances() {
        Map<Greek.Type, Greek> exact = greeks(HESTON, Books.CALL, Method.ANALYTIC);
        assertThat(exact).hasSize(6);
        greeks(HESTON, Books.CALL, Method.PDE)
                .forEach((type, greek) -> assertNear(greek, exact.get(type).value()));
        greeks(HESTON, Books.CALL, Method.BDNN)
                .forEach((type, greek) -> assertNear(greek, exact.get(type).value()));
        DoubleUnaryOperator moved = by -> price(
                        Stochastics.pricer(
                                Stochastics.MARKET
                                        .replace(",,,0.05", ",,," + Math.pow(Math.sqrt(0.05) + by, 2))
                                        .replace(",,,0.07", ",,," + Math.pow(Math.sqrt(0.07) + by, 2)),
                                Stochastics.HESTON),
                        Books.CALL,
                        Method.ANALYTIC)
                .value();
        assertThat(exact.get(Greek.Type.VEGA).value())
                .isCloseTo((moved.applyAsDouble(1e-3) - moved.applyAsDouble(-1e-3)) / 2e-3, within(1e-2));
    }

    /** The leverage is fitted again to quotes that stay at their strikes, so a quoted option has Black's Greeks. */
    @Test
    void underLsvAQuoteHasBlacksDeltaAndVega() {
        Map<Greek.Type, Greek> greeks = greeks(LSV, Books.CALL + " maturity=0.5", Method.LSMC);
        double d1 = 0.3 * Math.sqrt(0.5) / 2;
        assertNear(greeks.get(Greek.Type.DELTA), Black.normal(d1));
        assertNear(greeks.get(Greek.Type.VEGA), 100 * Math.sqrt(0.5) * Math.exp(-d1 * d1 / 2) / Math.sqrt(2 * Math.PI));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void aBermudansGreeksAreThoseOfFiniteDifferences(String model) {
        Map<Greek.Type, Greek> exact = greeks(pricer(model), Books.PUT, Method.PDE);
        assertThat(exact).hasSize(6);
        Map<Greek.Type, Greek> simulated = greeks(pricer(model), Books.PUT, Method.BDNN);
        Greek gamma = simulated.remove(Greek.Type.GAMMA);
        simulated.forEach((type, greek) -> assertNear(greek, exact.get(type).value()));
        // A gamma feels the rule's error at the first order. On a narrow bump, that of finite differences feels every
        // ripple of a surface.
        List<Scenario> moves = DoubleStream.of(-3, 3)
                .mapToObj(move -> new Scenario("by " + move, List.of(Shift.absolute(Kind.SPOT, "A", move))))
                .toList();
        double curvature = Stochastics.price(
                                Stochastics.with(pricer(model), new ExtraOutputs(false, false, moves, false)),
                                Books.PUT,
                                Method.PDE)
                        .scenarios()
                        .stream()
                        .mapToDouble(Repricing::change)
                        .sum()
                / 9;
        assertThat(gamma.value()).isCloseTo(curvature, withinPercentage(10));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"heston", "lsv"})
    void aScenarioAgreesWithFiniteDifferences(String model) {
        Scenario crash = new Scenario(
                "crash",
                List.of(new Shift(Kind.SPOT, "A", Shift.ALL, -0.05, true), Shift.absolute(Kind.VOL, "A", 0.03)));
        Pricer pricer = Stochastics.with(pricer(model), new ExtraOutputs(false, false, List.of(crash), false));
        Repricing simulated =
                Stochastics.price(pricer, NOTE, Method.BDNN).scenarios().get(0);
        Repricing exact =
                Stochastics.price(pricer, NOTE, Method.PDE).scenarios().get(0);
        assertThat(exact.change()).isLessThan(-0.005);
        Books.assertAgree(
                new Estimate(simulated.change(), simulated.error()), new Estimate(exact.change(), exact.error()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "heston,B,rho,,,-70 # cannot be rho, which is from -1 to 1",
                "heston,B,v0,,,20 # a volatility of 20% is a variance of 0.04",
                "heston,B,xi,,,-0.1 # cannot be xi",
                "heston,B,kapa,,,1 # kappa",
                "heston,B,,,,1 # name2",
                "heston,B,xi,1Y,,1 # date",
                "heston,B,xi,,,1;heston,B,XI,,,2 # the xi of 'B' is 2 here and 1",
                "heston,B,xi,,,1 # 'B' has no heston row for kappa, rho, and no smile in its vol rows to fit to"
            })
    void aBadOrMissingParameterFailsOnlyItsOwnNameAndOnlyUnderTheseModels(String rows, String cause) {
        String market = Stochastics.MARKET + "spot,B,,,,100\nvol,B,,,,0.2\n" + rows.replace(";", "\n") + "\n";
        String onB = Books.CALL + " underlyings=B";
        Pricer pricer = Stochastics.pricer(market, Stochastics.HESTON);
        assertThat(Stochastics.price(pricer, onB, Method.BDNN).message()).contains(cause);
        assertThat(Fault.join(pricer.check(Books.trade(onB, Books.AS_OF), "", List.of(Method.BDNN))))
                .contains(cause);
        assertThat(price(pricer, Books.CALL, Method.ANALYTIC)).isEqualTo(price(HESTON, Books.CALL, Method.ANALYTIC));
        Books.assertAgree(
                Books.price(onB, market, Method.ANALYTIC).price(), Books.blackScholes(1, 100, 100, 0.04, 0, 0.2, 1));
    }

    @Test
    void theEnginesGiveTheSameBits() {
        Function<String, Estimate> on = engine -> {
            Settings settings =
                    Stochastics.LSV.with("engine", engine).with("tolerance", 20).with("paths.min", 2048);
            return price(
                    new Pricer(LSV.market(), settings, ExtraOutputs.NONE, LSV.gradients(), LSV.calibrations()),
                    NOTE,
                    Method.LSMC);
        };
        assertThat(on.apply("scalar")).isEqualTo(on.apply("vector"));
    }
}
