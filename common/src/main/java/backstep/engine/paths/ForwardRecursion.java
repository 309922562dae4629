package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import org.jspecify.annotations.Nullable;

/**
 * The forward method of section 3 of Liang, Xu and Li (2020). Wealth starts at a trained value, earns the hedge's gains
 * and pays the contract's cash, and the loss is the square of what is left. A path's value is the start that would have
 * left nothing, by a step of Newton's method, which is exact for a linear driver.
 */
public final class ForwardRecursion implements Recursion {
    private final Kernels k;
    private final Grid grid;

    private final @Nullable Driver driver;
    private final float[] alive = Rows.row();
    /** The derivative of wealth in its start. */
    private final float[] response = Rows.row();

    private final float[] f = Rows.row();
    private final float[] slope = Rows.row();
    private double start;

    public ForwardRecursion(ForwardPass forward, double start) {
        k = forward.k;
        grid = forward.simulation.grid();

        driver = forward.simulation.driver();
        this.start = start;
    }

    public double start() {
        return start;
    }

    @Override
    public void values(Tape tape, float[] wealth) {
        Rows.fill(wealth, start);
        Rows.fill(alive, 1);
        Rows.fill(response, 1);
        for (int period = 0; period < grid.periods(); period++) {
            if (driver != null) {
                driver.evaluate(k, grid.start(period), tape.spots[period], wealth, tape.positions[period], f, slope);
                addWhereAlive(wealth, -grid.length(period), f);
                k.mul(slope, slope, response);
                addWhereAlive(response, -grid.length(period), slope);
            }
            k.div(wealth, wealth, tape.discounts[period]);
            k.div(response, response, tape.discounts[period]);
            addWhereAlive(wealth, 1, tape.gains[period]);
            addWhereAlive(wealth, -1, tape.cash[period]);
            tape.survive(period, alive, f);
        }
        k.div(wealth, wealth, response);
        k.affine(wealth, -1, wealth, start);
    }

    private void addWhereAlive(float[] to, double multiple, float[] amount) {
        k.mul(f, amount, alive);
        k.combine(to, 1, to, multiple, f);
    }

    /** The start is a weight like any other, and descends its own gradient. */
    @Override
    public double target(double mean, double rate) {
        double used = start;
        start += Math.min(1, 10 * rate) * (mean - start);
        return used;
    }
}
