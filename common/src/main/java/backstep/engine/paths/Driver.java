package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import java.io.Serializable;

/**
 * The driver f(t, x, y, z) of the backward equation, less its linear part -r y, which discounting takes care of. Values
 * and positions are in the contract's unit.
 */
public interface Driver extends Serializable {
    /**
     * Writes f and its derivative in y.
     *
     * @param positions z, as the money held in each asset
     */
    void evaluate(
            Kernels k, double time, float[][] spots, float[] value, float[][] positions, float[] f, float[] slope);
}
