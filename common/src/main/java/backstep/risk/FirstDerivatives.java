package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.CommonPaths;
import backstep.engine.paths.ContractRun;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.Simulation;
import backstep.math.graph.AdjointTape;
import backstep.math.graph.TapedKernels;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Noise;
import backstep.math.sampling.Measure;
import backstep.process.MarketAdjoint;
import backstep.product.Contract;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Every first derivative of the value of going on, by adjoint differentiation of the market's steps and the contract's cash. Each
 * path keeps its decisions, which is right since a good rule is indifferent at its boundary. The cash is taken on several widths of
 * ramp, each twice the last, and extrapolated to none. After the stencils, it measures for each event how much the value depends on its spots.
 *
 * @param widening of the ramps
 */
record FirstDerivatives(Policy policy, Sensitivities plan, Noise noise, int widening) implements Measure {
    private static final double RAMP = 0.5;

    /** Richardson's weights by width, for a bias of the second order, and for one that may have a part of the first. */
    private static final double[] SECOND_ORDER = {4 / 3.0, -1 / 3.0};

    private static final double[] BOTH_ORDERS = {8 / 3.0, -2, 1 / 3.0};

    @Override
    public int size() {
        return plan.stencils.size() + policy.simulation().contract().events().size();
    }

    @Override
    public Tally open() {
        return Sensitivities.isBumped(policy.simulation())
                ? new BumpedSlopes(policy, plan, noise, ramps(), weights())
                : new Pass();
    }

    /** By width of ramp. */
    private double[] weights() {
        Contract contract = policy.simulation().contract();
        return !contract.jumps() ? new double[] {1} : contract.isLinearInBarriers() ? SECOND_ORDER : BOTH_ORDERS;
    }

    /** A rule that decides on a blurred state is not indifferent at its boundary, and that bias follows a power of the width only on narrower ramps. */
    private List<RampWidths> ramps() {
        Simulation simulation = policy.simulation();
        Contract contract = simulation.contract();
        boolean blursDecisions = weights().length == BOTH_ORDERS.length
                && simulation.state().length > 0
                && !contract.rights().isEmpty();
        RampWidths narrowest = RampWidths.of(simulation.model(), contract.horizon(), blursDecisions ? RAMP / 2 : RAMP);
        return IntStream.range(0, weights().length)
                .mapToObj(i -> narrowest.times(widening << i))
                .toList();
    }

    private final class Pass implements Tally {
        private final Simulation simulation = policy.simulation();
        private final Grid grid = simulation.grid();
        private final Kernels k = simulation.engine().kernels();
        private final AdjointTape tape = new AdjointTape(k);
        private final TapedKernels taped = new TapedKernels(k, tape);
        private final double[] weights = weights();
        private final CommonPaths paths = new CommonPaths(simulation, noise, 0, k);
        private final MarketAdjoint market = MarketAdjoint.of(plan.simulation.process(), noise, taped, this::read);
        private final VarianceReplays.Paths replays = plan.rates().replays().open(noise, k);
        private final List<ContractRun> runs = new ArrayList<>();
        private final float[] value = Rows.row();

        /** Since the last flush: the derivatives in the first state, and on one block the size of those in each event's spots. */
        private final double[] inState = new double[simulation.state().length];

        private final double[] dependence = new double[grid.stepsTo().length];
        private boolean firstBlock = true;

        Pass() {
            paths.market(market);
            List<RampWidths> ramps = ramps();
            for (int i = 0; i < weights.length; i++) {
                ContractRun run = new ContractRun(simulation, market.observed, ramps.get(i), taped);
                // A ramp leaves the state part of the way between its values, and the decisions must suit that.
                runs.add(
                        i == 0 || inState.length > 0
                                ? paths.deciding(run, policy.rule())
                                : paths.following(run, runs.get(0)));
            }
        }

        private void read(int steps, int level, float[] derivative) {
            int event = steps == 0 ? -1 : grid.eventAfter()[steps - 1];
            if (event >= 0) {
                replays.seed(event, level, derivative);
                for (int lane = 0; firstBlock && lane < LANES; lane++) {
                    dependence[event] += Math.abs(derivative[lane]);
                }
            }
        }

        @Override
        public void add(int block, float[] live, double[] sums) {
            tape.clear();
            paths.start();
            for (ContractRun run : runs) {
                IntStream.range(0, inState.length).forEach(row -> {
                    tape.mark(run.state[row]);
                    tape.onDerivative(run.state[row], derivative -> inState[row] += Rows.sum(derivative));
                });
            }
            paths.finish(block);
            taped.fill(value, 0);
            for (int i = 0; i < weights.length; i++) {
                taped.combine(value, 1, value, weights[i], runs.get(i).account.value);
            }
            tape.differentiate(value);
            replays.add(block, sums);
            firstBlock = false;
        }

        @Override
        public void flush(double[] sums) {
            Sensitivities.Rates rates = plan.rates();
            int stencils = plan.stencils.size();
            for (int i = 0; i < stencils; i++) {
                for (int event = 0; event < rates.cash()[i].length; event++) {
                    sums[i] += rates.cash()[i][event] * market.paid[grid.stepsTo()[event]];
                }
                for (int row = 0; row < rates.state()[i].length; row++) {
                    sums[i] += rates.state()[i][row] * inState[row];
                }
            }
            market.drain(rates.market(), sums);
            System.arraycopy(dependence, 0, sums, stencils, dependence.length);
            Arrays.fill(inState, 0);
            Arrays.fill(dependence, 0);
            firstBlock = true;
        }
    }
}
