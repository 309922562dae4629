package backstep.engine.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Outcome;
import backstep.product.Trade;
import backstep.testing.Books;
import backstep.testing.Twins;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntegratedBarriersTest {
    private static final String AUTOCALL =
            "product=note underlyings=A|B maturity=1 observation_dates=every3M coupon=0.03 coupon_barrier=0.8 knock_in_barrier=0.7 autocall_barrier=1";
    private static final Market FLAT = Books.market(Books.MARKET);

    private static Grid grid(PricingResult priced) {
        return priced.solved().solution().policy().simulation().grid();
    }

    private static PricingResult price(Trade trade, Method method) {
        return new Pricer(FLAT, Books.DEFAULTS, ExtraOutputs.NONE).price(trade, "", method, Workers.local());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "memory=no",
                "memory=yes",
                "knock_in_watch=observation",
                "coupon_barrier=1.1",
                "knock_in_barrier=1.05",
                "payment_lag=5"
            })
    void aNoteAndItsScriptAreIntegratedOnEveryDateAndAgreeWithTheLattice(String terms) {
        Trade note = Books.trade(AUTOCALL + " " + terms, FLAT);
        Estimate exact = price(note, Method.PDE).price();

        for (Trade trade : List.of(note, Twins.of(Books.row(AUTOCALL + " " + terms), FLAT))) {
            PricingResult priced = price(trade, Method.BDNN);
            assertThat(grid(priced).triggers()).hasSize(4);
            Books.assertAgree(priced.price(), exact);
        }
    }

    @Test
    void theChanceOfTheFirstCallIsThatOfBlacksFormula() {
        PricingResult priced =
                price(Books.trade(AUTOCALL + " underlyings=A observation_dates=0.25|1", FLAT), Method.BDNN);

        assertThat(priced.chances().stream()
                        .filter(chance -> chance.outcome() == Outcome.AUTOCALL)
                        .findFirst()
                        .orElseThrow()
                        .probability())
                .isCloseTo(
                        new NormalDistribution().cumulativeProbability((0.05 - 0.01 - 0.02) * 0.25 / 0.1),
                        within(2e-4));
    }

    @Test
    void theSamePathsGiveTheSameValueWithLessNoise() {
        Policy integrated = price(Books.trade(AUTOCALL, FLAT), Method.BDNN)
                .solved()
                .solution()
                .policy();
        Simulation simulation = integrated.simulation();
        Policy plain = integrated.on(
                Grid.of(simulation.contract(), simulation.model(), Grid.Spacing.WHOLE, Grid.Spacing.WHOLE));
        List<Estimate> values = Stream.of(integrated, plain)
                .map(policy -> Valuation.within(1, Books.DEFAULTS, policy, Sampling.SOBOL, 1 << 18, 1, Workers.local())
                        .value())
                .toList();

        Books.assertAgree(values.get(0), values.get(1));
        assertThat(values.get(0).error()).isLessThan(0.8 * values.get(1).error());
    }

    @Test
    void aNoteWithManyBarriersIsHedgedInsteadAndKeepsItsPrice() {
        Trade note = Books.trade(AUTOCALL + " maturity=3 observation_dates=every1M coupon=0.01", FLAT);
        PricingResult priced = price(note, Method.BDNN);

        assertThat(grid(priced).triggers()).isEmpty();
        Books.assertAgree(priced.price(), price(note, Method.PDE).price());
    }

    @Test
    void assetsWithNoCommonMoveAreHedgedInstead() {
        Market opposed = Books.market(Books.MARKET.replace("*,*,,,0.3", "*,*,,,-0.98"));
        PricingResult priced =
                Books.price(AUTOCALL, opposed, Method.BDNN, Books.DEFAULTS.with("tolerance", 5), ExtraOutputs.NONE);

        assertThat(grid(priced).triggers()).isEmpty();
        assertThat(priced.solved().solution().policy().hedge()).isNotNull();
    }
}
