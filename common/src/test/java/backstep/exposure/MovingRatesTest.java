package backstep.exposure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.testing.Books;
import backstep.testing.Rates;
import backstep.testing.SetRun;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** Sets that move their rates. Trades that cancel must do so on every path, across products and currencies. */
class MovingRatesTest {
    private static final String MARKET =
            Rates.MARKET + Rates.fixings("USD", 200, 0.05) + "rate,EUR,,,,0.02\n" + Rates.hullWhite("EUR", 0.02, 0.009)
                    + "fx,EURUSD,,,,1.1\nvol,EURUSD,,,,0.12\ncorrelation,EURUSD,USD,,,0.3\ncorrelation,EURUSD,EUR,,,-0.4\ncorrelation,EUR,USD,,,0.5\n"
                    + "spot,A,USD,,,100\nvol,A,,,,0.25\ncorrelation,A,USD,,,0.4\n";
    private static final List<Time> DATES = DoubleStream.of(0.4, 1.3, 2.6, 3.9)
            .mapToObj(years -> Time.of(Books.AS_OF, years))
            .toList();
    private static final String BOND = "scale 1;on maturity {;pay 1;}";

    private static SetRun run(Trade... trades) {
        return SetRun.of(
                List.of(trades),
                DATES,
                new Pricer(Books.market(MARKET), Books.DEFAULTS, ExtraOutputs.NONE),
                Method.BDNN);
    }

    private static Trade trade(String script, String words) {
        return Rates.trade(script, words, MARKET);
    }

    private static void assertCancel(double share, Trade first, Trade... others) {
        double alone = run(first).exposure().peak();
        List<Trade> all = new ArrayList<>(List.of(first));
        all.addAll(List.of(others));
        assertThat(run(all.toArray(Trade[]::new)).exposure().profile()).allSatisfy(point -> {
            assertThat(point.potential()).isLessThan(share * alone);
            assertThat(point.positive().value() + point.negative().value()).isLessThan(share * alone / 2);
        });
    }

    @Test
    void aSwapCancelsItsScriptedOpposite() {
        String terms = " currency=USD start_date=2026-08-03 maturity=2031-08-03 payment_lag=2";
        assertCancel(
                0.01,
                trade("", Rates.SWAP + terms),
                trade("dates d;scale 1;on d {;pay 0.04 * accrual - floating;}", "d=every12M" + terms));
    }

    /** Whichever is exercised, the holder ends with the swap. */
    @Test
    void aPayerLessAReceiverIsTheSwap() {
        String european = Rates.SWAP + " product=swaption exercise_dates=2027-12-21";
        assertCancel(
                0.01,
                trade("", Rates.SWAP + " quantity=-1"),
                trade("", european),
                trade("", european + " side=receive quantity=-1"));
    }

    @Test
    void aCurrencyForwardIsTwoBonds() {
        assertCancel(
                0.02,
                trade("scale 1;on maturity {;pay spot[1] - 1.2;}", "currency=USD underlyings=EURUSD maturity=5"),
                trade(BOND, "currency=EUR maturity=5 quantity=-1"),
                trade(BOND, "currency=USD maturity=5 quantity=1.2"));
    }

    /** Under the dollar's measure, a discounted value in dollars is a martingale. */
    @Test
    void aForeignSwapKeepsItsMean() {
        SetRun run = run(trade("", Rates.SWAP + " currency=EUR start_date=4 maturity=14 fixed_rate=0.01"));
        assertThat(run.exposure().remarks())
                .containsExactly("from 9 years on, moving rates alone give 'EURUSD' more than its quoted volatility");
        run.exposure()
                .profile()
                .forEach(point -> Books.assertAgree(
                        point.positive().minus(point.negative()),
                        new Estimate(1.1 * run.prices().get(0).price().value(), 1e-7)));
    }

    /** A bond's price is lognormal. Its PFE and its effective EPE are in money of each date. */
    @Test
    void aBondsQuantileHasAClosedForm() {
        double a = Rates.REVERSION;
        double s = Rates.SIGMA;
        for (SetExposure.Point point :
                run(trade(BOND, "currency=USD maturity=10")).exposure().profile()) {
            double t = point.time().years();
            double b = Rates.duration(a, 10 - t);
            double variance = s * s * Rates.duration(2 * a, t);
            double mean = Math.pow(s * Rates.duration(a, t), 2) / 2;
            assertThat(point.potential())
                    .isCloseTo(
                            Math.exp(-0.04 * (10 - t)
                                    - b * b * variance / 2
                                    - b * (mean - 1.644854 * Math.sqrt(variance))),
                            within(2e-3));
            Books.assertAgree(point.positive(), new Estimate(Math.exp(-0.4), 2e-5));
        }
    }

    @Test
    void aTradeOnAssetsBecomesAHybridBesideASwap() {
        String note =
                "product=note currency=USD underlyings=A maturity=8 observation_dates=every6M coupon=0.04 coupon_barrier=0.7 knock_in_barrier=0.6 autocall_barrier=1.1";
        SetRun run = run(trade("", note), trade("", Rates.SWAP));
        assertThat(Math.abs(run.positions().get(0).future().gap()))
                .isGreaterThan(10 * run.prices().get(0).price().error());
        assertThat(run.prices().get(0).price().value()
                        + run.positions().get(0).future().gap())
                .isCloseTo(
                        Rates.price("", note, MARKET, Method.BDNN, Rates.HYBRID)
                                .price()
                                .value(),
                        within(1e-12));
    }

    @Test
    void aSwapWithNoModelHasAPriceAndNoFutureValues() {
        Pricer pricer = new Pricer(Books.market(Books.MARKET), Books.DEFAULTS, ExtraOutputs.NONE);
        Trade swap = trade("", Rates.SWAP);
        NettingSet set = new NettingSet("set", "", List.of(0), Collateral.NONE, List.of(), List.of())
                .holding(List.of(swap), false);
        assertThat(FutureValues.of(
                                swap,
                                pricer.price(swap, "", Method.BDNN, Workers.local())
                                        .solved(),
                                Method.BDNN,
                                pricer,
                                set,
                                new ExposureDates(DATES, false, ""))
                        .fault())
                .contains("no volatility for the rate of 'USD'");
    }
}
