package backstep.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.testing.Books;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Quotes as vendors and booking systems give them. */
class DeskQuotesTest {
    private static final String SPOT = Books.MARKET_HEADER + "rate,USD,,,,0.05\nspot,A,,,,100\n";
    private static final String SMILE = "vol,A,,1Y,80,0.26\nvol,A,,1Y,100,0.22\nvol,A,,1Y,120,0.2\n";

    private static PricingResult call(String market) {
        return Books.price(Books.CALL + " strike=110", market, Method.ANALYTIC);
    }

    @Test
    void strikesInPercentAreOfTodaysSpotWhereverItsRowIs() {
        String percent = SMILE.replaceAll("(\\d+),0\\.", "$1%,0.") + "spot,A,,,,4321.1\n";
        assertThat(Books.market(Books.MARKET_HEADER + percent)
                        .volatility("A")
                        .smiles()
                        .get(0)
                        .strikes())
                .containsExactly(3456.88, 4321.1, 5185.32);
    }

    @Test
    void oneExpiryInAnotherUnitFailsTheNameEvenPastMaturity() {
        assertThat(call(SPOT + SMILE + "vol,A,,5Y,0.8,0.26\nvol,A,,5Y,1.2,0.2").message())
                .contains("factor of three", "2031-12-21", "80%");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "vol,A,,2026-12-18,100,#N/A; has expired",
                "vol,A,,2026-12-21,100,9; has expired",
                "vol,A,,1Y,140,0.00001; placeholder",
                "vol,A,,1Y,100,0; placeholder",
                "vol,A,,2Y,60,-999; placeholder",
                "split,A,,2027-01-15,,2; after the valuation date"
            })
    void aRowIsLeftOutWithAWarning(String row, String reason) {
        MarketReader.Reading reading = Books.readMarket(SPOT + SMILE + row, Books.AS_OF);
        assertThat(reading.faults()).isEmpty();
        assertThat(Fault.join(reading.warnings())).contains("line 7", reason);
        assertThat(call(SPOT + SMILE + row).price())
                .isEqualTo(call(SPOT + SMILE).price());
    }

    @Test
    void aTinyPillarIsAPlaceholderOnlyAmongOrdinaryOnes() {
        Market market = Books.market(SPOT + "vol,PEG,,1Y,,0.0005\nvol,PEG,,2Y,,0.002\nvol,A,,1Y,,0\nvol,A,,2Y,,0.2");
        assertThat(market.volatility("PEG").smiles()).hasSize(2);
        assertThat(market.volatility("A").smiles()).hasSize(1);
    }

    @Test
    void aNameWithNothingButPlaceholdersFails() {
        assertThat(call(SPOT + "vol,A,,1Y,100,0").message()).contains("line 4", "no other is left");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "rate,EUR,,,,-0.55; write -0.0055",
                "discount_factor,EUR,,1Y,,96.5; input.min-rate",
                "discount_factor,EUR,,1Y,,0.035; input.max-rate",
                "discount_factor,EUR,,1Y,,0; above zero",
                "discount_factor,EUR,,,,0.9; is required",
                "discount_factor,EUR,,0,,0.99; must be 1",
                "discount_factor,USD,,1Y,,0.95; both rate and discount_factor",
                "dividend_yield,A,,,,-0.5; write -0.005",
                "split,A,,2026-12-01,,0; above zero",
                "vol,Z,,1Y,80%,0.2; has none"
            })
    void aRowIsRefused(String row, String cause) {
        assertThat(Fault.join(Books.readMarket(SPOT + row, Books.AS_OF).faults()))
                .contains("line 4", cause);
    }

    @Test
    void aRateWithItsSignIsBelievedAndAHighOneWithoutIsNoted() {
        String market = SPOT + "vol,A,,,,0.2\n";
        Books.assertAgree(
                call(market.replace("0.05", "-0.55%")).price(), Books.blackScholes(1, 100, 110, -0.0055, 0, 0.2, 1));
        assertThat(call(market.replace("0.05", "0.45")).message()).contains("is taken as 45%");
        assertThat(call(market.replace("0.05", "45%")).message()).isEmpty();
    }

    @Test
    void aCurveOfDiscountFactorsIsMovedByRateScenarios() {
        Market market = Books.market(Books.MARKET_HEADER + "spot,A,,,,100\nvol,A,,,,0.2\ndiscount_factor,USD,,0,,1\n"
                + "discount_factor,USD,,0.5,," + Math.exp(-0.01) + "\ndiscount_factor,USD,,1.5,," + Math.exp(-0.05));
        List<Scenario> up = scenarios("up,rate,USD,25 bp,absolute", market);
        PricingResult priced = Books.price(
                Books.CALL, market, Method.ANALYTIC, Books.DEFAULTS, new ExtraOutputs(false, false, up, false));
        Books.assertAgree(priced.price(), Books.blackScholes(1, 100, 100, 0.03, 0, 0.2, 1));
        assertThat(priced.scenarios().get(0).price())
                .isCloseTo(Books.blackScholes(1, 100, 100, 0.0325, 0, 0.2, 1), within(1e-9));
        assertThatThrownBy(() -> scenarios("up,discount_factor,USD,0.01,absolute", market))
                .hasMessageContaining("write rate");
        assertThatThrownBy(() -> scenarios("up,rate,USD,0.25,absolute", market)).hasMessageContaining("write 0.0025");
    }

    @Test
    void aColumnThatSeemsToNarrowAScenarioGetsAWarning() {
        List<Row> rows = Books.rows(
                "scenarios.csv",
                "scenario,kind,name,shift,unit,Tenor,owner\nsteep,rate,USD,1%,absolute,10Y,risk",
                ScenarioReader.SCHEMA,
                Books.DEFAULTS);
        assertThat(ScenarioReader.doubts(rows)).extracting(Fault::column).containsExactly("Tenor");
    }

    private static List<Scenario> scenarios(String row, Market market) {
        return ScenarioReader.read(
                Books.rows(
                        "scenarios.csv",
                        "scenario,kind,name,shift,unit\n" + row,
                        ScenarioReader.SCHEMA,
                        Books.DEFAULTS),
                market);
    }
}
