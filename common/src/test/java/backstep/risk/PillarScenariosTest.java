package backstep.risk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.market.Scenario;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.testing.Books;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PillarScenariosTest {
    private static final String MARKET = Books.MARKET_HEADER + """
            rate,USD,,6M,,0.03
            rate,USD,,2Y,,0.04
            spot,FLAT,,,,100
            vol,FLAT,,,,0.2
            spot,A,,,,100
            vol,A,,6M,80,0.26
            vol,A,,6M,100,0.22
            vol,A,,6M,120,0.20
            vol,A,,2Y,80,0.25
            vol,A,,2Y,100,0.23
            vol,A,,2Y,120,0.215
            """;

    private static List<Scenario> read(String row) {
        return ScenarioReader.read(
                Books.rows(
                        "s.csv",
                        "scenario,kind,name,shift,unit,pillar,pillar_strike\n" + row,
                        ScenarioReader.SCHEMA,
                        Books.DEFAULTS),
                Books.market(MARKET));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "BDNN; s,rate,USD,0.01,absolute,2Y,; (?<=2Y,,)0.04; 0.05",
                "PDE; s,rate,*,1,relative,2027-06-21,; 0.03; 0.06",
                "BDNN; s,vol,A,0.005,absolute,2Y,100; 0.23; 0.235",
                "PDE; s,vol,A,0.01,absolute,6M,80%; 0.26; 0.27",
                "PDE; s,vol,A,0.005,absolute,6M,; (6M,\\d+,0.2\\d); $15"
            })
    void aNarrowShiftIsTheMarketWithThatQuoteChanged(Method method, String row, String quote, String moved) {
        // Between so few strikes, a fit on another forward would interpolate differently.
        String put = Books.PUT + (row.contains("rate") ? " underlyings=FLAT" : "");
        String market = MARKET.replaceAll(quote, moved);
        Repricing scenario = Books.price(
                        put,
                        Books.market(MARKET),
                        method,
                        Books.DEFAULTS,
                        new ExtraOutputs(false, false, read(row), false))
                .scenarios()
                .get(0);
        Estimate change = Books.price(put, market, Method.PDE)
                .price()
                .minus(Books.price(put, MARKET, Method.PDE).price());
        assertThat(Math.abs(change.value())).isGreaterThan(10 * change.error());
        Books.assertAgree(new Estimate(scenario.change(), scenario.error()), change);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "s,rate,USD,0.01,absolute,1Y,; column pillar: the market has no rate of 'USD'",
                "s,vol,A,0.01,absolute,2Y,90; column pillar_strike"
            })
    void oneThatMatchesNoQuoteIsAFault(String row, String fault) {
        assertThatThrownBy(() -> read(row))
                .hasMessageContaining("s.csv, line 2")
                .hasMessageContaining(fault);
    }

    @Test
    void aLadderIsEverySpotUnderEveryVolatility() {
        List<Repricing> rungs = Books.price(
                        Books.CALL,
                        Books.market(Books.MARKET),
                        Method.ANALYTIC,
                        Books.DEFAULTS,
                        new ExtraOutputs(
                                false,
                                false,
                                ScenarioReader.ladder("10%,-0.1,0", "0|0.02").scenarios(),
                                false))
                .scenarios();
        assertThat(rungs).hasSize(6);
        assertThat(rungs.get(3).scenario()).isEqualTo("spot -10% vol +2%");
        IntStream.range(0, 6)
                .forEach(i -> assertThat(rungs.get(i).price())
                        .isCloseTo(
                                Books.blackScholes(1, 90 + 10 * (i % 3), 100, 0.05, 0.01, i < 3 ? 0.2 : 0.22, 1),
                                within(1e-9)));
        assertThatThrownBy(() -> ScenarioReader.ladder("-10,0,10", "0")).hasMessageContaining("--ladder");
    }
}
