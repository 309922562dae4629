package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/** What cash is worth today, path by path. Threads share it. */
public interface Discounting {
    /** Writes each path's discount factor after so many steps, given the market's {@linkplain MarketPaths#state state} then. */
    void read(Kernels k, int steps, float[][] state, float[] out);

    /** The same over the exponential of a row of the state, which is a moving rate's surprise. */
    default Discounting surprisedBy(int row) {
        return (k, steps, state, out) -> {
            read(k, steps, state, out);
            k.affine(out, -1, state[row], StrictMath.log(out[0]));
            k.exp(out, out);
        };
    }

    /** On a curve that does not move. */
    static Discounting frozen(Curve curve, TimeGrid grid) {
        double[] factors = new double[grid.steps() + 1];
        factors[0] = 1;
        for (int step = 0; step < grid.steps(); step++) {
            double interest = curve.integral(grid.times()[step], grid.times()[step + 1]);
            factors[step + 1] = factors[step]
                    / (grid.schemes()[step] == TimeGrid.Scheme.EULER ? 1 + interest : StrictMath.exp(interest));
        }
        return (k, steps, state, out) -> Rows.fill(out, factors[steps]);
    }
}
