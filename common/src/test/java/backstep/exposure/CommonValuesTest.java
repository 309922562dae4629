package backstep.exposure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.SetRun;
import backstep.testing.Stochastics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sets whose exposure follows from a parity or from Black's formula. */
class CommonValuesTest {
    private static final List<Time> DATES = DoubleStream.of(0.2, 0.5, 0.8, 1, 1.2)
            .mapToObj(years -> Time.of(Books.AS_OF, years))
            .toList();
    private static final Settings QUICK =
            Books.DEFAULTS.with("tolerance", 3).with("exposure.paths", 8192).with("exposure.fit-paths", 16384);
    private static final String FX = Books.MARKET
            + "rate,EUR,,,,0.02\nrate,CHF,,,,0\nfx,EURUSD,,,,1.1\nfx,CHFUSD,,,,1.2\nvol,EURUSD,,,,0.1\nvol,CHFUSD,,,,0.1\n"
            + "vol,EURCHF,,,,0.1\ncorrelation,EURUSD,CHFUSD,,,0.5\nspot,E,EUR,,,100\nvol,E,,,,0.3\ncorrelation,E,EURUSD,,,-0.6\n";

    private static SetExposure exposure(String quotes, Settings settings, Collateral collateral, String... trades) {
        Market market = Books.market(quotes);
        return SetRun.of(
                        new NettingSet(
                                "set",
                                "",
                                IntStream.range(0, trades.length).boxed().toList(),
                                collateral,
                                List.of(),
                                List.of()),
                        Stream.of(trades)
                                .map(words -> TradeReader.read(
                                                Books.row("currency=USD " + words, Products.LIBRARY.schema()),
                                                market,
                                                Products.LIBRARY)
                                        .trade())
                                .toList(),
                        DATES,
                        new Pricer(market, settings, ExtraOutputs.NONE),
                        Method.BDNN)
                .exposure();
    }

    private static List<SetExposure.Point> profile(String quotes, Settings settings, String... trades) {
        return exposure(quotes, settings, Collateral.NONE, trades).profile();
    }

    /** On its last day no regression is left, so only the paths could tell the three apart. Steps on whole days are shared. */
    @ParameterizedTest
    @CsvSource({"local,barrier", "local,continuous-barrier", "heston,barrier"})
    void aKnockInAndAKnockOutCancelTheVanillaPathByPath(String model, String product) {
        String barrier = "product=" + product + " underlyings=A maturity=" + Books.AS_OF.plusDays(365)
                + " calendar=XNYS side=-1 strike=100 barrier=85 up=0 knock_in=";
        List<SetExposure.Point> profile = profile(
                model.equals("local") ? Books.MARKET : Stochastics.MARKET,
                QUICK.with("model.volatility", model).with("tolerance", 10),
                barrier + 0,
                barrier + 1,
                Books.CALL + " right=put quantity=-1");
        assertThat(profile.get(4).potential() + profile.get(4).negative().value())
                .isLessThan(1e-3);
        assertThat(profile)
                .allMatch(point ->
                        point.positive().value() < 0.1 && point.negative().value() < 0.1);
    }

    /** Each is never worth less than nothing, so its discounted exposure is its price until it has been paid. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "underlyings=E currency=EUR",
                "underlyings=E",
                "underlyings=EURCHF currency=CHF strike=0.9",
                "underlyings=USDEUR currency=EUR strike=0.9",
                "underlyings=A payment_lag=60"
            })
    void aBoughtCallIsAMartingaleInAnyCurrency(String terms) {
        List<SetExposure.Point> profile = profile(FX, QUICK, Books.CALL + " " + terms);
        profile.subList(1, terms.contains("lag") ? 6 : 5)
                .forEach(point ->
                        Books.assertAgree(point.positive(), profile.get(0).positive()));
        assertThat(profile.get(5).potential() > 0).isEqualTo(terms.contains("lag"));
    }

    /** A euro share less 100 euros is a forward in that currency, whatever the rate does. The share alone is lognormal in dollars. */
    @Test
    void aForeignShareMovesWithItsRate() {
        double deviation = Math.sqrt(0.09 + 0.01 - 2 * 0.6 * 0.03);
        SetExposure.Point last = profile(
                        FX,
                        QUICK,
                        Books.CALL + " underlyings=E currency=EUR strike=0",
                        Books.CALL + " underlyings=EURUSD strike=0 quantity=-100")
                .get(4);
        Books.assertAgree(last.positive(), 1.1 * Books.blackScholes(1, 100, 100, 0.02, 0, 0.3, 1));
        assertThat(profile(FX, QUICK, Books.CALL + " underlyings=E currency=EUR strike=0")
                        .get(4)
                        .potential())
                .isCloseTo(110 * Math.exp(0.05 + 1.645 * deviation - deviation * deviation / 2), withinPercentage(1));
    }

    @Test
    void anIssuersTradeIsWorthItsValueGivenSurvivalTimesTheChanceOfThat() {
        List<SetExposure.Point> profile =
                profile(Books.MARKET + "credit_spread,BANK,,,,0.1\n", QUICK, Books.CALL + " issuer=BANK");
        Books.assertAgree(
                profile.get(2).positive(), Math.exp(-0.1) * Books.blackScholes(1, 100, 100, 0.05, 0.01, 0.2, 1));
        assertThat(profile.get(2).potential())
                .isCloseTo(
                        Math.exp(-0.1)
                                * Books.blackScholes(
                                        1,
                                        100 * Math.exp(0.01 + 1.645 * 0.2 * Math.sqrt(0.5)),
                                        100,
                                        0.05,
                                        0.01,
                                        0.2,
                                        0.5),
                        withinPercentage(1.5));
    }

    /** Fifty forwards on one common factor. Their sum is the basket, whose exposure at maturity is a call that the pricer knows. */
    @Tag("full")
    @Test
    void fiftyNamesHaveTheExposureOfTheirBasket() {
        List<String> names = IntStream.range(0, 50).mapToObj(i -> "N" + i).toList();
        String market = Books.MARKET
                + names.stream()
                        .map(name -> "spot," + name + ",,,,100\nvol," + name + ",,,,0.3\n")
                        .collect(Collectors.joining());
        Estimate call = Books.price(
                        Books.CALL + " strike=105 underlyings=" + String.join("|", names), market, Method.BDNN)
                .price();
        List<SetExposure.Point> profile = profile(
                market,
                Books.DEFAULTS,
                names.stream()
                        .flatMap(name -> Stream.of("call quantity=0.02", "put quantity=-0.02")
                                .map(side -> Books.CALL + " strike=105 underlyings=" + name + " right=" + side))
                        .toArray(String[]::new));
        Books.assertAgree(profile.get(4).positive(), call);
        assertThat(profile.get(4).positive().error()).isLessThan(0.005 * call.value());
    }

    @Test
    void aMinimumTransferThatIsNeverReachedLeavesTheIndependentAmountAlone() {
        SetExposure held = exposure(Books.MARKET, QUICK, new Collateral(0, 0, 0, 1e6, 5), Books.CALL);
        Books.assertAgree(held.profile().get(4).positive(), Books.blackScholes(1, 100, 105, 0.05, 0.01, 0.2, 1));
        assertThat(held.profile().get(5).negative().value()).isZero();
        assertThat(exposure(Books.MARKET, QUICK, new Collateral(3, Double.POSITIVE_INFINITY, 0, 0, 0), Books.CALL)
                        .profile()
                        .get(2)
                        .potential())
                .isCloseTo(3, within(1e-9));
    }

    @Test
    void effectiveEpeIsTheMeanOfTheRunningMaximum() {
        SetExposure exposure = exposure(
                Books.MARKET,
                QUICK,
                Collateral.NONE,
                Books.CALL + " maturity=0.5",
                Books.CALL + " maturity=2 quantity=0.1");
        double value = exposure.profile().get(0).positive().value();
        assertThat(exposure.effective())
                .isCloseTo(value * (0.2 * Math.exp(0.01) + 0.8 * Math.exp(0.025)), withinPercentage(0.3));
    }

    /** The fits of another trade are as poor as any. */
    @Test
    void aPoorRegressionIsNamedAndItsBoundsStillHold() {
        Pricer pricer = new Pricer(Books.market(Books.MARKET), QUICK, new ExtraOutputs(true, false, List.of(), false));
        SetRun run = SetRun.of(
                Stream.of(Books.CALL, Books.CALL + " right=put quantity=-1", Books.CALL + " maturity=5 quantity=0")
                        .map(words -> Books.trade(words, Books.AS_OF))
                        .toList(),
                DATES,
                pricer,
                Method.BDNN);
        FutureValues own = run.positions().get(0).future();
        FutureValues.Learnt learnt = own.learnt();
        FutureValues spoilt = new FutureValues(
                own.certain(),
                List.of(),
                0,
                new FutureValues.Learnt(
                        false,
                        0,
                        learnt.rule(),
                        null,
                        learnt.hedge(),
                        run.positions().get(2).future().learnt().fits()),
                own.outline(),
                "");
        SetExposure poor = Profiler.of(
                run.plan(),
                new SetValuation(
                                run.plan(),
                                List.of(
                                        new Position(1, run.positions().get(0).problem(), spoilt),
                                        run.positions().get(1)))
                        .sums(false),
                new Estimate(0, 0),
                null,
                null);
        double exact = Math.exp(-0.005) * Books.blackScholes(1, 100, 100 * Math.exp(-0.02), 0.05, 0.01, 0.2, 0.5);

        assertThat(poor.remarks()).anyMatch(remark -> remark.startsWith("the regression is poor"));
        assertThat(run.exposure().remarks()).isEmpty();
        assertThat(exact)
                .isBetween(
                        poor.profile().get(2).bounds().lower(),
                        poor.profile().get(2).bounds().upper());
        assertThat(poor.profile().get(2).positive().value()).isLessThan(0.97 * exact);
        Books.assertAgree(run.exposure().profile().get(2).positive(), exact);
    }
}
