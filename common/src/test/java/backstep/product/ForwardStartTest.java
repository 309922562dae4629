package backstep.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Kind;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PricingResult;
import backstep.risk.Greek;
import backstep.risk.Repricing;
import backstep.testing.Books;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On flat volatilities, a note that is struck in half a year is the same note struck today, discounted. */
class ForwardStartTest {
    private static final String TERMS = Books.NOTE + " autocall_barrier=1.05 memory=true knock_in_watch=observation";
    private static final String LATER = TERMS + " start_date=0.5 maturity=1.5";
    private static final Estimate EXPECTED =
            Books.price(TERMS, Books.MARKET, Method.PDE).price().times(Math.exp(-0.025));

    private static PricingResult price(Method method, ExtraOutputs extras) {
        return Books.price(LATER, Books.market(Books.MARKET), method, Books.DEFAULTS.with("tolerance", 2), extras);
    }

    @ParameterizedTest
    @CsvSource({"BDNN", "LSMC", "PDE"})
    void everyMethodStrikesItOnTheSpotsOfItsStart(Method method) {
        Books.assertAgree(price(method, ExtraOutputs.NONE).price(), EXPECTED);
    }

    @Test
    void itHasNoDeltaAndItsBoundsHoldItsValue() {
        Scenario crash = new Scenario("crash", List.of(new Shift(Kind.SPOT, "A", Shift.ALL, -0.3, true)));
        PricingResult priced = price(Method.BDNN, new ExtraOutputs(true, true, List.of(crash), true));
        assertThat(priced.greeks())
                .filteredOn(greek -> greek.type() == Greek.Type.DELTA)
                .hasSize(2)
                .allMatch(delta -> Math.abs(delta.value()) < 4 * delta.error() + 1e-7);
        Repricing moved = priced.scenarios().get(0);
        assertThat(moved.change()).isCloseTo(0, within(4 * moved.error() + 1e-6));
        double slack = 2 * priced.price().error();
        assertThat(EXPECTED.value())
                .isBetween(priced.bounds().lower() - slack, priced.bounds().upper() + slack);
        assertThat(priced.message()).contains("no saved network: the trade is not yet struck");
    }

    @Test
    void underASurfaceTheSimulationsAgreeAndTheGridRefuses() {
        String market = Books.MARKET.replace("vol,A,,,,0.2", "vol,A,,2,80,0.25\nvol,A,,2,100,0.2\nvol,A,,2,120,0.18");
        String note = LATER + " underlyings=A call_dates=";
        Books.assertAgree(
                Books.price(note, market, Method.BDNN).price(),
                Books.price(note, market, Method.LSMC).price());
        assertThat(Books.price(note, market, Method.PDE).message()).contains("column start_date", "use bdnn or lsmc");
    }
}
