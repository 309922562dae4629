package backstep.engine.approximation;

import backstep.math.network.Members;

/**
 * What a hedge may hold over a period, and the features that it may decide on. Each instrument's gain has a conditional
 * mean of exactly zero, so no choice of holdings can bias a price. It serves one thread.
 */
public interface Instruments {
    int features();

    int size();

    /** Whether a period is so short that it keeps the holdings of the one before. */
    default boolean keepsHoldings(int period) {
        return false;
    }

    /** The gains of such a period, straight after those of the one before. */
    default void gainsOfKept(int period, Innovations innovations, float[][] gains) {
        throw new IllegalStateException("these instruments are rebalanced in every period");
    }

    /** How a network maps the features to the holdings. */
    default Members members() {
        return Members.one(features(), size());
    }

    /** Looks at the paths at the start of a period, and writes their features. The state ends with any {@link Variances}. */
    void observe(int period, float[][] spots, float[][] state, float[][] features);

    /** Each instrument's gain over the period that was observed and drawn, in the contract's unit at the period's end. */
    void gains(int period, float[][] spots, Innovations innovations, float[][] out);

    /** Both of those at once, after the period, from the spots and the state at its start. */
    default void observeWithGains(
            int period,
            float[][] spots,
            float[][] state,
            Innovations innovations,
            float[][] features,
            float[][] gains) {
        observe(period, spots, state, features);
        gains(period, spots, innovations, gains);
    }

    /** The money that these holdings amount to in one asset, to first order, at the period that was observed. */
    void position(int asset, float[][] spots, float[][] holdings, float[] out);
}
