package backstep.process;

import backstep.math.kernel.Kernels;
import java.util.List;

/** One asset's law on a time grid: the constants of every step, which threads share. */
sealed interface AssetProcess permits Lognormal, LocalVolatilityProcess, StochasticVolatilityProcess {
    /** The names of the rows that a path's future depends on. */
    List<String> stateRows();

    /** The normals that a step takes. The first is the asset's own Brownian motion, a second is its variance's own, and any other is noise. */
    int factors();

    Paths open(Kernels kernels);

    /** One thread's block of paths. */
    interface Paths {
        /** In the order of {@link #stateRows}. */
        float[][] state();

        /** In the asset's unit, as of the latest {@link #observe}. */
        float[] spot();

        /** Puts every lane at today's spot, moved by so much in its logarithm. */
        void start(double move);

        /** Moves each lane's spot by its own amount, in the logarithm. */
        void move(float[] moves);

        void step(int step, float[][] shocks);

        /** Reads the spot off the state, after so many steps. */
        void observe(int steps);

        /** Starts to gather the surprise, from a state that has been observed. */
        void beginPeriod();

        /** The spot's relative departure from its expected value since the period began. Its mean is exactly zero. */
        void surprise(float[] out);
    }

    /** Paths whose variance is stochastic. Both rows are in units of the variance that is usual at that spot and time. */
    interface WithVariance extends Paths {
        /** As of the latest {@link #observeVariance}. */
        float[] variance();

        void observeVariance(int steps);

        /** What the variance's own motion has added to it since the period began. Its mean is exactly zero. */
        void varianceSurprise(float[] out);
    }
}
