package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import org.jspecify.annotations.Nullable;

/** The backward recursion of Liang, Xu and Li (2020), section 4. Values are in money of their own time. */
public final class BackwardRecursion implements Recursion {
    private final Kernels k;
    private final Grid grid;

    private final @Nullable Driver driver;
    private final float[] f = Rows.row();
    private final float[] slope = Rows.row();

    public BackwardRecursion(ForwardPass forward) {
        k = forward.k;
        grid = forward.simulation.grid();

        driver = forward.simulation.driver();
    }

    /** Takes {@code value} from just after the event at the end of a range of periods back to the range's start. */
    public void run(Tape tape, int from, int to, float[] value) {
        for (int period = to - 1; period >= from; period--) {
            if (tape.decided[period]) {
                k.combine(tape.misses[period], 1, value, -1, tape.misses[period]);
                k.mix(value, tape.stops[period], tape.stopValues[period], value);
            }
            k.mulAdd(value, tape.carryOn[period], value, tape.cash[period]);
            float[] hedgeGain = tape.gains[period];
            k.combine(value, 1, value, -1, hedgeGain);
            k.mul(value, value, tape.discounts[period]);
            if (driver != null && grid.length(period) > 0) {
                taylorStep(driver, tape, period, value);
            }
        }
    }

    /** Solves y = value + f(y) h with f expanded to first order: y = value + f h / (1 - h df/dy). */
    private void taylorStep(Driver rest, Tape tape, int period, float[] value) {
        double h = grid.length(period);
        rest.evaluate(k, grid.start(period), tape.spots[period], value, tape.positions[period], f, slope);
        k.affine(slope, -h, slope, 1);
        k.div(f, f, slope);
        k.combine(value, 1, value, h, f);
    }

    @Override
    public void values(Tape tape, float[] out) {
        Rows.fill(out, 0);
        run(tape, 0, grid.periods(), out);
    }

    @Override
    public double target(double mean, double rate) {
        return mean;
    }

    /**
     * Replaces each period's gain on the tape by the loss's derivative in it. The driver counts as given, since a hedge
     * that lowered the variance through its own funding would no longer be the delta.
     *
     * @param adjoint the derivative in the value at the start of period {@code from}, which is used up
     * @param restartWeight where positive, a path that stops starts a new term of the loss, with this weight on its
     *     miss: the regression takes such paths too, so the hedge must know them
     */
    public void differentiate(Tape tape, int from, float[] adjoint, double restartWeight) {
        for (int period = from; period < grid.periods(); period++) {
            k.mul(adjoint, adjoint, tape.discounts[period]);
            k.affine(tape.gains[period], -1, adjoint, 0);
            tape.survive(period, adjoint, f);
            if (restartWeight > 0 && tape.decided[period]) {
                k.mul(f, tape.stops[period], tape.misses[period]);
                k.combine(adjoint, 1, adjoint, restartWeight, f);
            }
        }
    }
}
