package backstep.engine.paths;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Noise;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.process.Discounting;
import backstep.process.Observables;
import backstep.settings.Settings;
import backstep.testing.Books;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The seam between a market's paths and the contracts that run over them. */
class CommonPathsTest {
    private static final Kernels K = Engine.VECTOR.kernels();

    private static Policy solved(String words) {
        Problem problem = Books.problem(words, Books.MARKET, Books.DEFAULTS.with("tolerance", 10));
        return Method.BDNN.solve(problem, Workers.local()).policy();
    }

    private static float[] values(CommonPaths paths, Observables market, Policy policy) {
        return paths.deciding(new ContractRun(policy.simulation(), market, RampWidths.NONE, K), policy.rule())
                .account
                .value;
    }

    @Test
    void aTradeAndItsOppositeCancelPathByPath() {
        Policy bought = solved(Books.PUT + " underlyings=A|B trade_id=bought quantity=3");
        Policy sold = solved(Books.PUT + " underlyings=A|B trade_id=sold quantity=-3");
        Simulation simulation = bought.simulation();
        CommonPaths paths = new CommonPaths(simulation, simulation.noise("set", Sampling.SOBOL), 0, K);
        Observables market = paths.market(simulation.process());
        float[] first = values(paths, market, bought);
        float[] second = values(paths, market, sold);
        paths.simulate(7);
        assertThat(Rows.sum(first)).isPositive();
        assertThat(first).isNotSameAs(second).containsExactly(second);
    }

    /** The call's market has one of the noise's two assets, and takes one step where the put's takes several. */
    @ParameterizedTest
    @EnumSource(Sampling.class)
    void twoGridsAndTwoMarketsSeeOneBrownianMotion(Sampling sampling) {
        Simulation both = Books.problem(Books.PUT + " underlyings=A|B", Books.MARKET, Books.DEFAULTS)
                .simulation(4, false, Settings.BasisKind.CONTRACT);
        Simulation alone = Books.problem(Books.CALL + " underlyings=B", Books.MARKET, Books.DEFAULTS)
                .simulation(1, false, Settings.BasisKind.CONTRACT);
        Noise noise = both.noise("set", sampling);
        List<float[]> ends = new ArrayList<>();
        for (Simulation simulation : List.of(both, alone)) {
            CommonPaths paths = new CommonPaths(simulation, noise, 0, K);
            float[][] spots = paths.market(simulation.process()).spots();
            paths.atEvents(simulation.grid(), event -> {});
            paths.simulate(3);
            ends.add(spots[spots.length - 1]);
        }
        assertThat(both.grid().steps()).isGreaterThan(alone.grid().steps());
        assertThat(ends.get(0)).containsExactly(ends.get(1), within(1e-5f));
    }

    @Test
    void eachPathIsDiscountedAtItsOwnRate() {
        Policy bond =
                solved("product=note underlyings=A maturity=2 observation_dates=1|2 coupon=0.1 knock_in_barrier=0");
        Simulation simulation = bond.simulation();
        double[] times = simulation.grid().times();
        Discounting byLane = (k, steps, state, out) ->
                IntStream.range(0, LANES).forEach(lane -> out[lane] = (float) Math.exp(-lane * 1e-3 * times[steps]));
        CommonPaths paths = new CommonPaths(simulation, simulation.noise("set", Sampling.SOBOL), 0, K);
        float[] values = values(paths, paths.market(simulation.process().with(byLane)), bond);
        paths.simulate(0);
        for (int lane = 0; lane < LANES; lane++) {
            assertThat((double) values[lane])
                    .isCloseTo(0.1 * Math.exp(-lane * 1e-3) + 1.1 * Math.exp(-lane * 2e-3), within(1e-6));
        }
    }
}
