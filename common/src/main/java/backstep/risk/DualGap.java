package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Summand;
import backstep.process.Shocks;
import backstep.product.Right;
import java.util.Arrays;

/**
 * The duality gap of Andersen and Broadie (2004), with one block of outer paths as a chunk.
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
record DualGap(Policy policy, Right side, double variance, double noise, int mostInner) implements Summand {
    /** The entry after the gap's moments. */
    static final int INNER_STEPS = Moments.WIDTH;

    private static final int FEWEST_INNER = 16;
    /** A clear decision gets just enough paths to stay this many standard errors from a tie. */
    private static final double CLEARANCE = 4;

    @Override
    public int width() {
        return INNER_STEPS + 1;
    }

    @Override
    public Adder open() {
        return new NestedSimulation()::add;
    }

    private int innerPaths(double advantage) {
        double error = Math.max(Math.abs(advantage) / CLEARANCE, noise);
        return (int) Math.min(mostInner, Math.max(FEWEST_INNER, variance / (error * error)));
    }

    /** One thread's outer and inner paths. */
    private final class NestedSimulation {
        private final Simulation simulation = policy.simulation();
        private final Grid grid = simulation.grid();
        private final double[] decays = simulation.decays();
        private final ForwardPass outer = new ForwardPass(simulation, null);
        private final Tape outerTape = outer.newTape(false);
        private final ForwardPass inner = new ForwardPass(simulation, policy.hedge());
        private final Tape innerTape = inner.newTape(false);
        private final BackwardRecursion recursion = new BackwardRecursion(inner);
        private final Shocks shocks = simulation.randomness().stream("outer");
        private final float[] value = Rows.row();
        /** By outer lane. The weight is the discount factor, or zero once the contract has ended by itself. */
        private final float[] weight = Rows.row();

        private final float[] gap = Rows.row();
        private final double[] carried = new double[LANES];
        private final double[] totals = new double[LANES];
        private final int[] counts = new int[LANES];
        /** By inner lane: the outer lane that it continues. */
        private final int[] parents = new int[LANES];

        void add(int block, double[] sums) {
            outer.start();
            Rows.fill(weight, 1);
            Rows.fill(gap, 0);
            Arrays.fill(carried, 0);
            for (int period = 0; period < grid.periods(); period++) {
                outer.run(outerTape, shocks, block, period, period + 1, policy.rule());
                outer.k.combine(weight, 1, weight, decays[period], weight);
                int event = grid.eventEnding(period);
                outerTape.surviveWithin(outer.k, period, weight);
                if (event >= 0 && simulation.contract().events().get(event).right() != side) {
                    outerTape.survive(outer.k, event, weight, value);
                } else if (event >= 0) {
                    outer.k.mul(weight, weight, outerTape.eventCash.get(event).carryOn);
                    sums[INNER_STEPS] +=
                            estimateContinuation(block, event) * (grid.steps() - (double) grid.stepsTo()[event]);
                    compare(event);
                }
            }
            for (int lane = 0; lane < LANES; lane++) {
                gap[lane] = (float) Math.max(gap[lane], carried[lane]);
            }
            Rows.fill(weight, 1);
            Moments.add(outer.k, gap, weight, sums, 0);
        }

        /** Packs every candidate's inner paths into whole blocks, and returns how many there were. */
        private long estimateContinuation(int block, int event) {
            Shocks stream = simulation.randomness().stream("inner " + block + " " + event);
            Arrays.fill(totals, 0);
            long slots = 0;
            for (int lane = 0; lane < LANES; lane++) {
                boolean candidate = weight[lane] > 0 && outerTape.eventCash.get(event).mayStop[lane] > 0;
                counts[lane] = candidate ? innerPaths(outerTape.advantages[event][lane]) : 0;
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

        private void runInner(Shocks stream, int block, int event, int used) {
            for (int row = 0; row < inner.snapshot.length; row++) {
                for (int lane = 0; lane < LANES; lane++) {
                    inner.snapshot[row][lane] = outer.snapshot[row][parents[lane]];
                }
            }
            inner.resumeAt(event);
            inner.run(innerTape, stream, block, grid.periodsTo(event), grid.periods(), policy.rule());
            Rows.fill(value, 0);
            recursion.run(innerTape, grid.periodsTo(event), grid.periods(), value);
            for (int lane = 0; lane < used; lane++) {
                totals[parents[lane]] += value[lane];
            }
        }

        private void compare(int event) {
            int sign = side.sign();
            for (int lane = 0; lane < LANES; lane++) {
                if (counts[lane] > 0) {
                    double continuationValue = totals[lane] / counts[lane];
                    double excess =
                            sign * weight[lane] * (outerTape.eventCash.get(event).stopValue[lane] - continuationValue);
                    boolean stops = outerTape.stops[event][lane] > 0;
                    gap[lane] = (float) Math.max(gap[lane], carried[lane] + (stops ? 0 : excess));
                    carried[lane] -= stops ? excess : 0;
                }
            }
        }
    }
}
