package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.ContractRun;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.PathWork;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sampling;
import backstep.product.Right;
import java.util.Arrays;

/**
 * The duality gap of Andersen and Broadie (2004), on blocks of outer paths.
 *
 * <p>The martingale is that of the policy's own value. At each candidate date, inner paths estimate the value C of going
 * on, with the hedge as their control variate. With Z the stop value and s = 1 for a holder, a path's gap is the greatest,
 * over dates, of s (Z - C) where the rule goes on, plus s (C - Z) summed over the earlier dates at which it stops. The
 * estimates are unbiased whatever the network and the rule, so their noise can only widen the bound.
 *
 * @param side whose gap it is. The other side keeps to the frozen rule, and so only ends some paths.
 * @param variance of one inner path's value
 * @param noise the standard error that a close decision's estimate aims at
 */
record DualGap(Policy policy, Right side, double variance, double noise, int mostInner) implements Measure {
    /** The entry after the gap's moments. */
    static final int INNER_WORK = Moments.WIDTH;

    private static final int FEWEST_INNER = 16;
    /** A clear decision gets just enough paths to stay this many standard errors from a tie. */
    private static final double CLEARANCE = 4;

    @Override
    public int size() {
        return 0;
    }

    @Override
    public int pooled() {
        return INNER_WORK + 1;
    }

    @Override
    public Tally open() {
        return new NestedSimulation();
    }

    private int innerPaths(double advantage) {
        double error = Math.max(Math.abs(advantage) / CLEARANCE, noise);
        return (int) Math.min(mostInner, Math.max(FEWEST_INNER, variance / (error * error)));
    }

    /** One thread's outer and inner paths. */
    private final class NestedSimulation implements Tally, ForwardPass.Listener {
        private final Simulation simulation = policy.simulation();
        private final Grid grid = simulation.grid();
        private final double pathWork = PathWork.of(simulation).total();
        private final ForwardPass outer = new ForwardPass(simulation, null);
        private final ForwardPass inner = new ForwardPass(simulation, policy.hedge());
        private final Kernels k = outer.k;
        private final BrownianMotion motion = simulation.motion("outer", Sampling.INDEPENDENT, k);

        /** By outer lane: zero once the contract has ended by itself, or by the other side's right. */
        private final float[] alive = Rows.row();

        private final float[] scratch = Rows.row();
        private final float[] gap = Rows.row();
        private final double[] carried = new double[LANES];

        /** In today's money. */
        private final double[] totals = new double[LANES];

        private final int[] counts = new int[LANES];

        /** By inner lane: the outer lane that it continues. */
        private final int[] parents = new int[LANES];

        private int block;
        private double innerWork;

        @Override
        public void add(int index, float[] live, double[] sums) {
            block = index;
            innerWork = 0;
            Rows.fill(alive, 1);
            Rows.fill(gap, 0);
            Arrays.fill(carried, 0);
            outer.listen(this);
            outer.start();
            outer.run(motion, block, 0, grid.periods(), policy.rule(), null);
            for (int lane = 0; lane < LANES; lane++) {
                gap[lane] = (float) Math.max(gap[lane], carried[lane]);
            }
            Moments.add(k, gap, live, sums, 0);
            sums[INNER_WORK] += innerWork;
        }

        @Override
        public void decided(int event) {
            ContractRun run = outer.contract;
            if (run.cash(event).pays) {
                k.mul(alive, alive, run.cash(event).carryOn);
            }
            if (simulation.contract().events().get(event).right() == side) {
                if (!run.hasDecided()) {
                    Rows.fill(run.advantage, 0);
                    Rows.fill(run.stop, 0);
                }
                innerWork +=
                        estimateContinuation(event) * pathWork * (1 - (double) grid.stepsTo()[event] / grid.steps());
                compare(event);
            } else if (run.hasDecided()) {
                k.affine(scratch, -1, run.stop, 1);
                k.mul(alive, alive, scratch);
            }
        }

        /** Packs every candidate's inner paths into whole blocks, and returns how many there were. */
        private long estimateContinuation(int event) {
            BrownianMotion stream = simulation.motion("inner " + block + " " + event, Sampling.INDEPENDENT, k);
            Arrays.fill(totals, 0);
            long slots = 0;
            for (int lane = 0; lane < LANES; lane++) {
                boolean candidate = alive[lane] > 0 && outer.contract.cash(event).mayStop[lane] > 0;
                counts[lane] = candidate ? innerPaths(outer.contract.advantage[lane]) : 0;
                for (int i = 0; i < counts[lane]; i++) {
                    parents[(int) (slots++ % LANES)] = lane;
                    if (slots % LANES == 0) {
                        runInner(stream, (int) (slots / LANES), event, LANES);
                    }
                }
            }
            if (slots % LANES > 0) {
                runInner(stream, 0, event, (int) (slots % LANES));
            }
            return slots;
        }

        private void runInner(BrownianMotion stream, int index, int event, int used) {
            for (int row = 0; row < inner.snapshot.length; row++) {
                for (int lane = 0; lane < LANES; lane++) {
                    inner.snapshot[row][lane] = outer.snapshot[row][parents[lane]];
                }
            }
            inner.resume(grid.periodsTo(event));
            inner.run(stream, index, grid.periodsTo(event), grid.periods(), policy.rule(), null);
            for (int lane = 0; lane < used; lane++) {
                totals[parents[lane]] += inner.contract.account.value[lane];
            }
        }

        private void compare(int event) {
            k.mul(scratch, outer.contract.cash(event).stopValue, outer.market.observed.discount());
            for (int lane = 0; lane < LANES; lane++) {
                if (counts[lane] > 0) {
                    double continuationValue = totals[lane] / counts[lane];
                    double excess = side.sign() * alive[lane] * (scratch[lane] - continuationValue);
                    boolean stops = outer.contract.stop[lane] > 0;
                    gap[lane] = (float) Math.max(gap[lane], carried[lane] + (stops ? 0 : excess));
                    carried[lane] -= stops ? excess : 0;
                }
            }
        }
    }
}
