package backstep.process.rates;

import backstep.math.kernel.Kernels;

/** One time step of a rate's model. Threads share it. */
public interface RateStep {
    /** The rows of scratch space that a step has, beside one for each factor. */
    int SCRATCH = 4;

    /**
     * Moves the model's rows.
     *
     * @param shocks by factor: its Brownian motion's increment, as a standard normal
     * @param within a standard normal that is independent of those, for the path between the two times
     */
    void take(Kernels k, float[][] state, float[][] shocks, float[] within, float[][] scratch);
}
