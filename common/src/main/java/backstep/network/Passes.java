package backstep.network;

import backstep.kernel.Kernels;
import java.io.Serializable;

/** Runs networks of one shape on rows, for one thread. */
public interface Passes {
    void forward(Network network, float[][] in, float[][] out);

    /** Adds a block to the gradient that is being gathered. All blocks until {@link #drain} are of one network. */
    void backward(Network network, float[][] in, float[][] outputGradient);

    /** Adds the gathered gradient to {@code gradient}, and starts again. The weights may change after it. */
    void drain(Network gradient);

    /** Chooses how networks are trained. */
    interface Factory extends Serializable {
        Passes open(Network shape, Kernels kernels);
    }
}
