package backstep.process.rates;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/**
 * The yield curves of a block of paths at one time, as departures from today's. Every model of the rate is read through this alone. It
 * serves one thread.
 */
public interface Bonds {
    /** Says which time the model's rows now stand for. */
    void at(double time);

    /** The logarithm of the bank account, over what today's curve would make it. */
    float[] surprise();

    void value(float[] out, Portfolio portfolio);

    /** By factor: what a portfolio gains for each unit of that factor's Brownian motion. */
    void volatilities(float[][] out, Portfolio portfolio);

    /** Those of a curve that does not move. */
    static Bonds frozen(Kernels kernels) {
        Bonds bonds = HullWhite.FROZEN.bonds(Rows.matrix(2), 0, kernels);
        bonds.at(0);
        return bonds;
    }
}
