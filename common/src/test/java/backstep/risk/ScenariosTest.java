package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScenariosTest {
    private static PricingResult under(String trade, Method method, Settings settings, String shifts) {
        Market market = Books.market(Books.MARKET);
        List<Scenario> scenarios = ScenarioReader.read(
                Books.rows(
                        "scenarios.csv", "scenario,kind,name,shift,unit\n" + shifts, ScenarioReader.SCHEMA, settings),
                market);
        return Books.price(trade, market, method, settings, new ExtraOutputs(false, false, scenarios, false));
    }

    /** The note keeps its initial levels, so the fresh run is given them. */
    @ParameterizedTest
    @CsvSource({
        "BDNN," + Books.PUT + ",''",
        "LSMC," + Books.PUT + ",''",
        "PDE," + Books.PUT + ",''",
        "BDNN," + Books.NOTE + ",' initial_levels=100|80'",
        "LSMC," + Books.NOTE + ",' initial_levels=100|80'"
    })
    void aLargeShiftAgreesWithAFreshRun(Method method, String trade, String levels) {
        PricingResult priced = under(
                trade,
                method,
                Books.DEFAULTS,
                "s,spot,A,-20%,relative\ns,vol,*,0.1,absolute\ns,rate,USD,1,relative\ns,dividend_yield,B,0.02,absolute\ns,correlation,*,0.4,absolute");
        String shifted = Books.MARKET_HEADER
                + "rate,USD,,,,0.1\ncorrelation,*,*,,,0.7\nspot,A,,,,80\nvol,A,,,,0.3\ndividend_yield,A,,,,0.01\n"
                + "spot,B,,,,80\nvol,B,,,,0.45\ndividend_yield,B,,,,0.06";
        Repricing scenario = priced.scenarios().get(0);
        Books.assertAgree(
                new Estimate(scenario.price(), scenario.error() + priced.price().error()),
                Books.price(trade + levels, shifted, Method.PDE).price());
        assertThat(scenario.change())
                .isEqualTo(scenario.price() - priced.price().value());
    }

    @Test
    void aSmallChangeIsFarMorePreciseThanThePrice() {
        PricingResult priced = under(Books.CALL, Method.BDNN, Books.DEFAULTS, "s,spot,A,0.1,absolute");
        Repricing scenario = priced.scenarios().get(0);
        assertThat(scenario.error()).isLessThan(priced.price().error() / 10);
        Books.assertAgree(
                new Estimate(scenario.change(), scenario.error()),
                Books.blackScholes(1, 100.1, 100, 0.05, 0.01, 0.2, 1)
                        - Books.blackScholes(1, 100, 100, 0.05, 0.01, 0.2, 1));
    }

    @Test
    void anotherAssetsShiftChangesNothingAndAnImpossibleOneIsLeftOut() {
        PricingResult priced =
                under(Books.CALL, Method.LSMC, Books.DEFAULTS, "other,spot,C,-0.5,relative\nwrong,vol,A,-0.5,absolute");
        assertThat(priced.scenarios())
                .containsExactly(new Repricing("other", priced.price().value(), 0, 0, ""));
        assertThat(priced.message()).contains("no scenario 'wrong'", "below zero");
    }

    @Tag("full")
    @Test
    void aFundedTradeIsRepricedAtItsBorrowingRate() {
        PricingResult priced = under(
                Books.CALL + " borrow_spread=0.03",
                Method.BDNN,
                Books.DEFAULTS.with("network.iterations", 600),
                "s,spot,A,0.2,relative");
        assertThat(priced.scenarios().get(0).price())
                .isCloseTo(Books.blackScholes(1, 120, 100, 0.08, 0.01, 0.2, 1), within(0.02));
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(
            strings = {
                Books.PUT,
                Books.PUT + " underlyings=A|B strike=95",
                Books.CALL + " right=put exercise=american",
                Books.NOTE
            })
    void aDaysMoveAmongManyAgreesWithFullRepricing(String trade) {
        String shifts =
                "down,spot,A,-4%,relative\ndown,spot,B,-2%,relative\ndown,vol,*,0.02,absolute\nup,spot,A,3%,relative\nup,vol,A,-0.015,absolute\nup,vol,B,0.01,absolute";
        List<Repricing> exact = under(trade, Method.PDE, Books.DEFAULTS, shifts).scenarios();
        List<Repricing> simulated = under(
                        trade,
                        Method.BDNN,
                        Books.DEFAULTS,
                        shifts
                                + IntStream.range(0, NearbyMarkets.FEWEST)
                                        .mapToObj(i -> "\nother " + i + ",spot,C,1%,relative")
                                        .collect(Collectors.joining()))
                .scenarios();
        assertThat(exact).hasSize(2);
        for (int i = 0; i < exact.size(); i++) {
            Books.assertAgree(
                    new Estimate(simulated.get(i).change(), simulated.get(i).error()),
                    new Estimate(exact.get(i).change(), exact.get(i).error()));
        }
    }

    /** A rule that ignored what these do to the issuer's boundary would lose several basis points. */
    @Test
    void theRuleOfACallableNoteFollowsTheSkewAndTheRates() {
        Market market = Books.market(Ssvi.STEEP.market().replace("USD,,,,0", "USD,,,,0.001"));
        String note =
                Books.NOTE + " underlyings=A maturity=3 observation_dates=every3M call_dates=every3M coupon=0.015";
        Random random = new Random(5);
        List<Scenario> days = IntStream.range(0, 40)
                .mapToObj(day -> new Scenario(
                        "day " + day,
                        List.of(
                                new Shift(Kind.SPOT, "A", Shift.ALL, 0.12 * (random.nextDouble() - 0.5), true),
                                Shift.absolute(Kind.VOL, "A", 0.04 * (random.nextDouble() - 0.5)),
                                Shift.absolute(Kind.RATE, "USD", 0.009 * (random.nextDouble() - 0.5)))))
                .toList();
        ExtraOutputs asked = new ExtraOutputs(false, false, days, false);
        List<Repricing> exact =
                Books.price(note, market, Method.PDE, Books.DEFAULTS, asked).scenarios();
        List<Repricing> simulated =
                Books.price(note, market, Method.BDNN, Books.DEFAULTS, asked).scenarios();
        // The tolerance, and beside it the most bias that a small scenario counts.
        assertThat(simulated).hasSize(40).allMatch(day -> day.error() <= Math.hypot(1e-4, 1.5e-4));
        for (int i = 0; i < days.size(); i++) {
            Books.assertAgree(
                    new Estimate(simulated.get(i).change(), simulated.get(i).error()),
                    new Estimate(exact.get(i).change(), exact.get(i).error()));
        }
    }
}
