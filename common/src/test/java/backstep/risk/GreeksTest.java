package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import backstep.engine.solver.Method;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.support.Words;
import backstep.testing.Books;
import backstep.testing.Scripts;
import backstep.testing.Ssvi;
import backstep.testing.Suite;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GreeksTest {
    private static final ExtraOutputs GREEKS = new ExtraOutputs(false, true, List.of(), false);

    private static Greek find(List<Greek> greeks, String type, String factor) {
        return greeks.stream()
                .filter(greek ->
                        Words.lower(greek.type()).equals(type) && greek.factor().equals(factor))
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC"})
    void theyMatchTheCheckedValues(Method method) {
        Suite risk = Suite.named("risk");
        Map<String, List<Greek>> greeks = risk.ids("greeks.*").stream()
                .collect(Collectors.toMap(
                        id -> id,
                        id -> risk.price(id, method, Books.DEFAULTS.with("tolerance", 0.5), GREEKS)
                                .greeks()));
        Suite.text("risk/greeks.csv")
                .lines()
                .skip(1)
                .map(line -> line.split(","))
                .forEach(cells -> assertThat(
                                find(greeks.get(cells[0]), cells[1], cells[2]).value())
                        .as(String.join(" ", cells))
                        .isCloseTo(Double.parseDouble(cells[3]), withinPercentage(cells[1].equals("gamma") ? 5 : 2)));
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"PDE", "BDNN"})
    void aDigitalsGreeksAreWithinTheirErrorsOfBlacks(Method method) {
        String digital = "product=digital underlyings=A maturity=1 side=1 strike=100 amount=1";
        List<Greek> greeks = Books.price(digital, Books.market(Books.MARKET), method, Books.DEFAULTS, GREEKS)
                .greeks();
        double distance = (0.05 - 0.01) / 0.2 - 0.2 / 2;
        double price = Math.exp(-0.05) * new NormalDistribution().cumulativeProbability(distance);
        double density = Math.exp(-0.05 - distance * distance / 2) / Math.sqrt(2 * Math.PI);

        Map.of(
                        find(greeks, "delta", "A"), density / (0.2 * 100),
                        find(greeks, "vega", "A"), -density * (distance + 0.2) / 0.2,
                        find(greeks, "rho", "USD"), density / 0.2 - price,
                        find(greeks, "dividend", "A"), -density / 0.2,
                        find(greeks, "theta", ""), 0.05 * price - density * distance / 2)
                .forEach((greek, exact) ->
                        assertThat(greek.value()).as("%s", greek).isCloseTo(exact, within(3 * greek.error())));
        assertThat(List.of(find(greeks, "delta", "A"), find(greeks, "vega", "A")))
                .allMatch(greek -> greek.error() < 1e-3 * Math.abs(greek.value()));
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"ANALYTIC", "PDE", "LSMC"})
    void unitsAndSignsAreThoseOfBlackAndScholes(Method method) {
        List<Greek> greeks = Books.price(Books.CALL, Books.market(Books.MARKET), method, Books.DEFAULTS, GREEKS)
                .greeks();
        double[] base = {100, 0.05, 0.01, 0.2, 1};
        List<List<String>> names = List.of(
                List.of("delta", "A"),
                List.of("rho", "USD"),
                List.of("dividend", "A"),
                List.of("vega", "A"),
                List.of("theta", ""));
        for (int i = 0; i < base.length; i++) {
            double slope = 0;
            for (int side : new int[] {1, -1}) {
                double[] x = base.clone();
                x[i] += side * 1e-5;
                slope += side * Books.blackScholes(1, x[0], 100, x[1], x[2], x[3], x[4]) / 2e-5;
            }
            Greek greek = find(greeks, names.get(i).get(0), names.get(i).get(1));
            assertThat(greek.value())
                    .isCloseTo(i == 4 ? -slope : slope, within(4 * greek.error() + 1e-5 * Math.abs(slope)));
        }
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(
            strings = {
                Books.NOTE,
                Books.NOTE + " underlyings=B call_dates= autocall_barrier=1 memory=true knock_in_watch=observation"
            })
    void aNotesGreeksMatchFiniteDifferences(String trade) {
        Market market = Books.market(Books.MARKET);
        List<Greek> exact = Books.price(trade, market, Method.PDE, Books.DEFAULTS.with("pde.points", 201), GREEKS)
                .greeks();
        List<Greek> simulated =
                Books.price(trade, market, Method.BDNN, Books.DEFAULTS, GREEKS).greeks();
        assertThat(simulated).allMatch(greek -> greek.error() > 0);
        // The frozen rule and the ramps may each leave a percent.
        Books.assertAgree(simulated, exact, type -> 0.02);
    }

    @Tag("full")
    @Test
    void aCouponThatIsPartlyOwedMovesTheIssuersChoiceWithIt() {
        Market market = Books.market(Books.MARKET.replace("vol,A,,,,0.2", "vol,A,,,,0.55"));
        String note = Books.NOTE
                + " underlyings=A maturity=2 coupon=0.04 coupon_barrier=0.95 memory=true knock_in_barrier=0.6";
        List<Greek> exact =
                Books.price(note, market, Method.PDE, Books.DEFAULTS, GREEKS).greeks();
        List<Greek> simulated = Books.price(
                        note, market, Method.LSMC, Books.DEFAULTS.with("greeks.paths", 2_000_000), GREEKS)
                .greeks();
        Books.assertAgree(simulated, exact, type -> 0);
    }

    /** The smile's own formula gives the Greeks of a European option, with the surface fixed by strike. */
    @Test
    void theCoarseStepsOfAGreekLeaveNoBiasBeyondItsError() {
        Market market = Books.market(Ssvi.STEEP.market());
        Settings precise = Books.DEFAULTS.with("tolerance", 3).with("greeks.paths", 2_000_000);
        String put = Books.CALL + " right=put strike=80";
        Books.assertAgree(
                Books.price(put, market, Method.LSMC, precise, GREEKS).greeks().subList(0, 3),
                Books.price(put, market, Method.ANALYTIC, precise, GREEKS)
                        .greeks()
                        .subList(0, 3),
                type -> 0);
    }

    /** Its first step is so short that a bump of time reaches before today. */
    @Test
    void anAmericansThetaOnASkewIsThatOfPde() {
        Market market = Books.market(Ssvi.STEEP.market());
        String put = Books.CALL + " right=put strike=95 maturity=0.5 exercise=american";
        List<List<Greek>> thetas = Stream.of(Method.LSMC, Method.PDE)
                .map(method -> Books.price(put, market, method, Books.DEFAULTS.with("tolerance", 3), GREEKS))
                .map(result -> List.of(find(result.greeks(), "theta", "")))
                .toList();
        Books.assertAgree(thetas.get(0), thetas.get(1), type -> 0);
    }

    @Test
    void anOptionThatIsExercisedTodayHasTheDeltaOfItsPayoff() {
        List<Greek> greeks = Books.price(
                        Books.CALL + " right=put strike=300 exercise=american",
                        Books.market(Books.MARKET),
                        Method.LSMC,
                        Books.DEFAULTS,
                        GREEKS)
                .greeks();
        assertThat(find(greeks, "delta", "A").value()).isCloseTo(-1, within(1e-9));
        assertThat(find(greeks, "vega", "A").value()).isZero();
    }

    @Test
    void aKnockedInNoteThatMaturesTodayHasTheDeltaOfItsLoss() {
        String trade = Books.NOTE + " underlyings=A maturity=0 initial_levels=200";
        assertThat(find(
                                Books.price(trade, Books.market(Books.MARKET), Method.BDNN, Books.DEFAULTS, GREEKS)
                                        .greeks(),
                                "delta",
                                "A")
                        .value())
                .isCloseTo(1 / 200.0, within(1e-9));
    }

    @Test
    void fundingLeavesThePriceAndSaysWhatIsMissing() {
        Settings brief = Books.DEFAULTS.with("network.iterations", 300);
        PricingResult priced = Books.price(
                Books.CALL + " borrow_spread=0.02",
                Books.market(Books.MARKET),
                Method.BDNN,
                brief,
                new ExtraOutputs(true, true, List.of(), false));
        assertThat(priced.price().value()).isCloseTo(Books.blackScholes(1, 100, 100, 0.07, 0.01, 0.2, 1), within(0.02));
        assertThat(priced.greeks()).isEmpty();
        assertThat(priced.bounds()).isNull();
        assertThat(priced.message()).contains("the ask", "long quantity", "network's error", "no bounds", "no Greeks");
    }

    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"PDE", "LSMC"})
    void aDigitalsGammaIsThatOfItsFormula(Method method) {
        Greek gamma = find(
                Scripts.price(
                                "scale 1;on maturity { pay spot[1] > 105 }",
                                "maturity=1",
                                Books.MARKET,
                                method,
                                Books.DEFAULTS,
                                GREEKS)
                        .greeks(),
                "gamma",
                "A");
        double d = (Math.log(100 / 105.0) + 0.02) / 0.2;
        double exact = -Math.exp(-0.05 - d * d / 2) / Math.sqrt(2 * Math.PI) * (d + 0.2) / (20 * 20);
        // The bump's own bias is about a percent, and more here, where the gamma is near a change of sign.
        assertThat(gamma.value()).isCloseTo(exact, within(4 * gamma.error() + 0.02 * Math.abs(exact)));
    }

    /** The surface stays fixed by strike, so the spot moves the issuer's boundary too. A rule that stayed put would be a quarter out. */
    @Test
    void aCallableNotesGammaOnASurfaceFollowsItsRule() {
        Market market = Books.market(Ssvi.STEEP.market());
        String note = Books.NOTE + " underlyings=A maturity=3 coupon=0.015";
        List<Scenario> moves = Stream.of(-4, 4)
                .map(by -> new Scenario("by " + by, List.of(Shift.absolute(Kind.SPOT, "A", by))))
                .toList();
        double exact = Books.price(
                                note,
                                market,
                                Method.PDE,
                                Books.DEFAULTS.with("pde.points", 1601),
                                new ExtraOutputs(false, false, moves, false))
                        .scenarios()
                        .stream()
                        .mapToDouble(Repricing::change)
                        .sum()
                / 16;
        Greek gamma = find(
                Books.price(note, market, Method.BDNN, Books.DEFAULTS, GREEKS).greeks(), "gamma", "A");
        assertThat(gamma.error()).isLessThan(0.03 * Math.abs(exact));
        assertThat(gamma.value()).isCloseTo(exact, within(4 * gamma.error()));
    }
}
