package backstep.pricing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.market.Black;
import backstep.math.sampling.Estimate;
import backstep.testing.Books;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CashFlowTest {
    /** Each coupon is a digital on a lognormal spot, and is lost on a default. */
    @ParameterizedTest
    @EnumSource(
            value = Method.class,
            names = {"BDNN", "LSMC", "PDE"})
    void couponsHaveTheirChancesAndPresentValuesAddUpToThePrice(Method method) {
        PricingResult priced = Books.price(
                "product=note underlyings=A maturity=1 observation_dates=0|0.25|0.5|1 start_date=-0.25 initial_levels=100 coupon=0.05 coupon_barrier=0.9 knock_in_barrier=0.6 issuer=BANK",
                Books.MARKET + "credit_spread,BANK,,,,0.02\n",
                method);
        List<CashFlow> flows = priced.cashFlows();
        assertThat(flows).extracting(flow -> flow.time().years()).containsExactly(0.0, 0.25, 0.5, 1.0);
        assertThat(flows.stream().mapToDouble(CashFlow::presentValue).sum())
                .isCloseTo(priced.price().value(), within(1e-12));
        assertThat(flows.get(0).expected()).isCloseTo(0.05, within(1e-12));
        for (CashFlow flow : flows.subList(1, 3)) {
            double time = flow.time().years();
            double chance = Black.normal((0.02 * time - Math.log(0.9)) / (0.2 * Math.sqrt(time)));
            double error = 0.05 * Math.sqrt(chance * (1 - chance) / Books.DEFAULTS.minPaths());
            assertThat(flow.expected()).isCloseTo(0.05 * chance * Math.exp(-0.02 * time), within(4 * error));
            assertThat(flow.presentValue()).isCloseTo(flow.expected() * Math.exp(-0.05 * time), within(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {Books.NOTE, Books.PUT})
    void thePresentValuesAddUpBeforeTheirMissIsSharedOut(String words) {
        Solved solved =
                Books.price(words + " payment_lag=5", Books.MARKET, Method.BDNN).solved();
        Estimate sum = solved.solution().paid().stream()
                .reduce((a, b) -> a.minus(b.times(-1)))
                .orElseThrow();
        Books.assertAgree(sum, solved.solution().value());
    }
}
