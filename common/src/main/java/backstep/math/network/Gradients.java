package backstep.math.network;

import backstep.math.kernel.Kernels;
import java.io.Serializable;

/** Gathers the gradient of a loss in the weights of networks of one shape, for one thread. */
public interface Gradients {
    /** Adds a block. All the blocks until {@link #drain} are of one network, and the caller may reuse the rows. */
    void add(Network network, float[][] in, float[][] outputGradient);

    /** Adds what was gathered to {@code gradient}, and starts again. The weights may change after it. */
    void drain(Network gradient);

    /** Chooses what trains a network. */
    interface Factory extends Serializable {
        Gradients open(Network shape, Kernels kernels);
    }
}
