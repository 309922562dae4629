package backstep.math.network;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.io.Serializable;

/** Gathers the gradient of a loss in the weights of networks of one shape, for one thread. */
public interface Gradients {
    /** Adds a block. All the blocks until {@link #drain} are of one network, and the caller may reuse the rows. */
    void add(Network network, float[][] in, float[][] outputGradient);

    /** Adds what was gathered to {@code gradient}, and starts again. The weights may change after it. */
    void drain(Network gradient);

    /** Chooses what trains a network. */
    interface Factory extends Serializable {
        Gradients open(Network shape, Members members, Kernels kernels);
    }

    /** These gradients of an ordinary network, run once for each member. */
    default Gradients forEachOf(Members members, Kernels k) {
        Gradients each = this;
        float[][] inputs = new float[members.inputs()][];
        float[][] errors = Rows.matrix(members.outputs());
        return new Gradients() {
            @Override
            public void add(Network network, float[][] in, float[][] outputGradient) {
                for (int member = 0; member < members.count(); member++) {
                    for (int i = 0; i < inputs.length; i++) {
                        inputs[i] = in[members.featureRow(member, i)];
                    }
                    for (int o = 0; o < errors.length; o++) {
                        k.affine(
                                errors[o],
                                o < members.ownOutputs() ? 1 : 1.0 / members.count(),
                                outputGradient[members.outputRow(member, o)],
                                0);
                    }
                    each.add(network, inputs, errors);
                }
            }

            @Override
            public void drain(Network gradient) {
                each.drain(gradient);
            }
        };
    }
}
