package backstep.product.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Valuation;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.EventProbability;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Outcome;
import backstep.risk.Bounds;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Twins;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptLifeTest {
    private static final String FIXINGS = Books.MARKET + "fixing,A,,2026-06-22,,110\nfixing,A,,2026-09-21,,88\n";
    private static final String RATCHET =
            "dates d;state last = spot[1];scale 1;on d {;pay max(spot[1] / last - 1, 0);last = spot[1];}";
    private static final String GAME =
            "dates d;number penalty;scale 100;on d {;holder may stop for max(105 - spot[1], 0);issuer may stop for max(105 - spot[1], 0) + penalty;}";

    private static double atTheMoney(double years) {
        return Books.blackScholes(1, 1, 1, 0.05, 0.01, 0.2, years);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "autocall_barrier=1.05 memory=true", "knock_in_watch=observation call_dates=0.5|1 call_price=1.01",
                "underlyings=A knock_in_watch=daily maturity=6M payment_lag=3 calendar=XNYS",
                        "start_date=0.25 observation_dates=0.5|1 call_dates=0.5",
                "underlyings=A start_date=2026-06-22 maturity=2027-06-21 observation_dates=2026-09-21|2026-12-21|2027-03-22|2027-06-21 call_dates=2026-12-21|2027-03-22 coupon_barrier=0.85 knock_in_barrier=0.8 memory=true knock_in_watch=observation"
            })
    void aNoteAsAScriptIsTheSameNote(String words) {
        Market market = Books.market(FIXINGS);
        Row row = Books.row(Books.NOTE + " " + words);
        Pricer pricer = new Pricer(
                market,
                words.contains("underlyings=A") ? Books.DEFAULTS : Books.DEFAULTS.with("pde.points", 161),
                ExtraOutputs.NONE);
        Estimate exact = Scripts.ok(
                pricer.price(Books.trade(Books.NOTE + " " + words, market), "", Method.PDE, Workers.local()));
        for (Method method : List.of(Method.PDE, Method.BDNN, Method.LSMC)) {
            Books.assertAgree(Scripts.ok(pricer.price(Twins.of(row, market), "", method, Workers.local())), exact);
        }
    }

    @Test
    void thePastRunsOnFixingsAndTodayOnTheSpot() {
        PricingResult result =
                Scripts.price(RATCHET, "start_date=2026-06-22 d=2026-09-21|2026-12-21|1", FIXINGS, Method.BDNN);
        Books.assertAgree(Scripts.ok(result), 100.0 / 88 - 1 + atTheMoney(1));
        assertThat(result.chances())
                .first()
                .extracting(EventProbability::outcome, EventProbability::probability)
                .containsExactly(Outcome.PAY, 1.0);
    }

    @Test
    void onlyTheFixingsThatMatterAreAskedFor() {
        assertThat(Scripts.price(RATCHET, "start_date=2026-06-22 d=2026-09-22|1", FIXINGS, Method.LSMC)
                        .message())
                .contains("column d", "no fixing of 'A' on 2026-09-22");
        Books.assertAgree(
                Scripts.ok(Scripts.price(GAME, "start_date=2026-01-05 penalty=9 d=2026-09-22|1", FIXINGS, Method.LSMC)),
                Books.blackScholes(-1, 100, 105, 0.05, 0.01, 0.2, 1));
    }

    @Test
    void aTradeThatStoppedOwesOnlyWhatIsNotYetPaid() {
        String script = "scale 1;on daily {;if performance[1] < 0.85 {;pay 3;stop;};}";
        assertThat(Scripts.price(script, "start_date=2026-06-22", FIXINGS, Method.BDNN))
                .extracting(PricingResult::status, PricingResult::message)
                .containsExactly(Status.EXPIRED, "stopped on 2026-09-21");
        Books.assertAgree(
                Scripts.ok(Scripts.price(script, "start_date=2026-06-22 payment_lag=70", FIXINGS, Method.BDNN)),
                3 * Math.exp(-0.05 * 7 / 365));
        assertThat(Scripts.price(script, "start_date=2026-06-22 calendar=XNYS", FIXINGS, Method.BDNN)
                        .message())
                .contains("no fixing of 'A' on 2026-06-23");
    }

    @Test
    void aLaterStartTakesItsStateFromThatDaysSpots() {
        Books.assertAgree(
                Scripts.ok(Scripts.price(RATCHET, "start_date=0.25 d=0.5|1", Books.MARKET, Method.BDNN)),
                Math.exp(-0.0125) * atTheMoney(0.25) + Math.exp(-0.025) * atTheMoney(0.5));
    }

    @Test
    void bothSidesMayDecideToday() {
        assertThat(Scripts.price(GAME, "penalty=1 d=0|1", Books.MARKET, Method.LSMC))
                .extracting(result -> result.price().value(), PricingResult::message)
                .containsExactly(6.0, "called today");
        assertThat(Scripts.price(GAME, "penalty=1 d=0|1", Books.MARKET.replace("A,,,,100", "A,,,,60"), Method.LSMC))
                .extracting(result -> result.price().value(), PricingResult::message)
                .containsExactly(45.0, "exercised today");
    }

    @Test
    void whatFollowsARightIsLostByUsingIt() {
        String script =
                "dates d;state n = 0;scale 1;on d {;issuer may stop for 1;pay 0.3 + n;n = n + 0.1;};on maturity { pay 0.2 }";
        // Going on costs 0.3, 0.4 and 0.2, which is under the call price. The sum reads n as it was before each date.
        for (Method method : List.of(Method.PDE, Method.LSMC)) {
            Books.assertAgree(
                    Scripts.ok(Scripts.price(script, "d=0.5|1", Books.MARKET, method)),
                    0.3 * Math.exp(-0.025) + 0.6 * Math.exp(-0.05));
            Books.assertAgree(
                    Scripts.ok(Scripts.price(script, "d=0.25|0.5|1", Books.MARKET, method)), Math.exp(-0.0125));
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void boundsBracketAGame(Method method) {
        double exact = Scripts.ok(Scripts.price(GAME, "penalty=3 d=every2M", Books.MARKET, Method.PDE))
                .value();
        PricingResult result = Scripts.price(
                GAME,
                "penalty=3 d=every2M",
                Books.MARKET,
                method,
                Books.DEFAULTS,
                new ExtraOutputs(true, false, List.of(), false));
        assertThat(exact)
                .isBetween(
                        result.bounds().lower() - 2 * result.price().error(),
                        result.bounds().upper() + 2 * result.price().error());
        assertThat(result.bounds().upper() - result.bounds().lower()).isLessThan(0.1);
        assertThat(result.chances()).extracting(EventProbability::outcome).contains(Outcome.CALL, Outcome.EXERCISE);
    }

    /** Neither side ever stops, so both rules are poor, and each bound must make up for its own side's. */
    @Test
    void boundsHoldUnderPoorRules() {
        Problem problem = Scripts.problem(
                GAME, "penalty=3 d=every2M", Books.MARKET, Books.DEFAULTS.with("bounds.outer-paths", 1024));
        double exact = Method.PDE.solve(problem, Workers.local()).value().value();
        Policy never =
                Method.LSMC.solve(problem, Workers.local()).policy().with(ExerciseRule.never(problem.contract()));
        Valuation value = Valuation.on(never, "test", 32_768, Workers.local());
        Bounds bounds = Bounds.of(problem, never, value.value(), value.variance(), Workers.local());
        assertThat(Math.abs(value.value().value() - exact))
                .isGreaterThan(10 * value.value().error());
        assertThat(exact).isBetween(bounds.lower(), bounds.upper());
    }

    @Tag("full")
    @ParameterizedTest
    @CsvSource(delimiter = '@', textBlock = """
            scale 1;on maturity { pay spot[1] > 105 } @ maturity=1
            dates d;state hit = 0;scale 1;on d {;if spot[1] <= 90 { hit = 1 };};on maturity {;if hit == 0 { pay 1 };} @ d=every3M
            dates d;state n = 0;scale 1;on d {;n = n + (spot[1] > 100);if n >= 2 {;pay 1;stop;};} @ d=every3M
            dates d;scale 1;on d {;let gain = max(performance[1] - 1, 0);if gain > 0 { pay gain + 0.1 };} @ d=0.5|1
            scale 100;on daily {;if spot[1] < 85 { stop };};on maturity { pay max(spot[1] - 95, 0) } @ maturity=0.25
            scale 100;on maturity { pay 100 };on default { pay max(40, 2 * spot[1]) } @ issuer=BANK
            """)
    void greeksAgreeWithFiniteDifferences(String script, String words) {
        ExtraOutputs greeks = new ExtraOutputs(false, true, List.of(), false);
        List<Greek> exact = Scripts.price(script, words, Scripts.CREDIT, Method.PDE, Books.DEFAULTS, greeks)
                .greeks();
        List<Greek> simulated = Scripts.price(script, words, Scripts.CREDIT, Method.LSMC, Books.DEFAULTS, greeks)
                .greeks();
        assertThat(simulated).hasSize(6).hasSameSizeAs(exact);
        for (int i = 0; i < simulated.size(); i++) {
            double value = exact.get(i).value();
            assertThat(simulated.get(i).value())
                    .as(simulated.get(i).toString())
                    .isCloseTo(
                            value,
                            within(4
                                            * Math.hypot(
                                                    simulated.get(i).error(),
                                                    exact.get(i).error())
                                    + 0.02 * Math.abs(value)));
        }
    }

    private static Estimate deltaWithAFixingToday(String script) {
        Greek delta = Scripts.price(
                        script,
                        "d=0|1",
                        Books.MARKET,
                        Method.LSMC,
                        Books.DEFAULTS,
                        new ExtraOutputs(false, true, List.of(), false))
                .greeks()
                .get(0);
        return new Estimate(delta.value(), delta.error());
    }

    @Test
    void todaysFixingMovesWithTheSpot() {
        String script =
                "dates d;state total = 0;scale 100;on d { total = total + spot[1] };on maturity { pay total / 2 }";
        Books.assertAgree(deltaWithAFixingToday(script), (Math.exp(-0.05) + Math.exp(-0.01)) / 2);
    }

    @Test
    void aKinkInTodaysFixingJustBesideTheSpotLeavesTheDeltaAlone() {
        String script =
                "dates d;state best = 100.1;scale 100;on d { best = max(best, spot[1]) };on maturity { pay best }";
        DoubleUnaryOperator call = spot -> Books.blackScholes(1, spot, 100.1, 0.05, 0.01, 0.2, 1);
        Books.assertAgree(
                deltaWithAFixingToday(script), (call.applyAsDouble(100.01) - call.applyAsDouble(99.99)) / 0.02);
    }

    @Test
    void cellsAreCheckedAsAnyProductsAre() {
        Market market = Books.market(Books.MARKET);
        String script =
                "number weight, rebate = 0;dates d = none;scale 1;on d { pay index };on maturity { pay weight + rebate }";
        Function<String, String> faults =
                words -> Fault.join(Scripts.read(script, words, market).faults());
        assertThat(faults.apply("Weight=5%")).isEmpty();
        assertThat(faults.apply("weight=1 WEIGHT=2")).contains("column weight: the header appears twice");
        assertThat(faults.apply("rebate=1")).contains("column weight: is required");
        assertThat(faults.apply("weight=1 rebat=2")).contains("looks like a misspelt 'rebate'");
        assertThat(faults.apply("weight=1 strike=2")).contains("column strike: this script does not use");
        assertThat(faults.apply("weight=1 d=1|0.5")).contains("must be in order");
        assertThat(faults.apply("product=../mine")).contains("is not option, note, swap, swaption, or a script");
        assertThat(faults.apply("product=barier")).contains("did you mean 'barrier'");
    }

    /** With no carry the sketch sees no slope in this swap of two dates, and with a shifted rate it does. */
    @Test
    void aNetworkServesInAMarketThatWouldGiveOtherFeatures() {
        String script =
                "dates d;state first = 0;scale 100;on d { first = spot[1] };on maturity { pay max(spot[1] - first, 0) }";
        List<Scenario> higher = List.of(new Scenario("up", List.of(Shift.absolute(Kind.RATE, "USD", 0.02))));
        Repricing moved = Scripts.price(
                        script,
                        "d=0.5",
                        Books.MARKET.replace("0.05", "0.01"),
                        Method.BDNN,
                        Books.DEFAULTS,
                        new ExtraOutputs(false, false, higher, false))
                .scenarios()
                .get(0);
        DoubleUnaryOperator value = rate -> Math.exp(-0.005) * Books.blackScholes(1, 100, 100, rate, 0.01, 0.2, 0.5);
        Books.assertAgree(
                new Estimate(moved.change(), moved.error()), value.applyAsDouble(0.03) - value.applyAsDouble(0.01));
    }

    @Test
    void twoRateFundingSeesAScriptsPositions() {
        String script = "scale spot[1];on maturity { pay max(spot[1] - 100, 0) }";
        // A call's hedge always borrows, so it is Black and Scholes's at the higher rate. The time step leaves a few
        // basis points.
        assertThat(Scripts.ok(Scripts.price(
                                script,
                                "borrow_spread=0.03",
                                Books.MARKET,
                                Method.BDNN,
                                Books.DEFAULTS.with("network.iterations", 300),
                                ExtraOutputs.NONE))
                        .value())
                .isCloseTo(Books.blackScholes(1, 100, 100, 0.08, 0.01, 0.2, 1), withinPercentage(0.5));
    }
}
