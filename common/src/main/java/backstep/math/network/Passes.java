package backstep.math.network;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;

/** The hand-written passes. The backward one recomputes the hidden layers, which is cheaper than storing them. */
public final class Passes implements Evaluator {
    private final Kernels k;
    private final int last;
    /** The input rows of each layer, and then a row of ones for the bias. */
    private final float[][][] activations;
    /** The gradient with respect to each hidden layer's output. */
    private final float[][][] deltas;

    private final float[][][] transposed;
    private final float[][][] parts;
    private boolean gathering;

    public Passes(Network shape, Kernels kernels) {
        k = kernels;
        last = shape.layers().length - 1;
        activations = new float[last + 1][][];
        deltas = new float[last][][];
        transposed = new float[last + 1][][];
        parts = new float[last + 1][][];
        for (int layer = 0; layer <= last; layer++) {
            int inputs = shape.inputs(layer);
            activations[layer] = Rows.matrix(inputs + 1);
            Rows.fill(activations[layer][inputs], 1);
            transposed[layer] = new float[inputs][shape.outputs(layer) + 1];
            parts[layer] = new float[shape.outputs(layer)][(inputs + 3) * Kernels.PARTS];
            if (layer < last) {
                deltas[layer] = Rows.matrix(shape.outputs(layer));
            }
        }
    }

    @Override
    public void forward(Network network, float[][] in, float[][] out) {
        hidden(network, in);
        k.linear(out, network.layers()[last], activations[last], network.inputs(last), false);
    }

    @Override
    public void add(Network network, float[][] in, float[][] outputGradient) {
        hidden(network, in);
        backpropagate(network, outputGradient);
    }

    /** The backward pass alone, straight after a forward pass on the same rows. */
    public void backpropagate(Network network, float[][] outputGradient) {
        if (!gathering) {
            transpose(network);
            gathering = true;
        }
        float[][] delta = outputGradient;
        for (int layer = last; layer > 0; layer--) {
            k.outer(parts[layer], delta, activations[layer]);
            k.linear(deltas[layer - 1], transposed[layer], delta, delta.length, false);
            delta = deltas[layer - 1];
            for (int i = 0; i < delta.length; i++) {
                k.gate(delta[i], activations[layer][i]);
            }
        }
        k.outer(parts[0], delta, activations[0]);
    }

    @Override
    public void drain(Network gradient) {
        for (int layer = 0; layer <= last; layer++) {
            for (int o = 0; o < parts[layer].length; o++) {
                fold(gradient.layers()[layer][o], 0, gradient.inputs(layer) + 1, parts[layer][o]);
            }
        }
        gathering = false;
    }

    /** Adds the first so many inputs' parts to the sums from {@code first} on, and clears the parts. */
    static void fold(float[] sums, int first, int count, float[] parts) {
        for (int i = 0; i < count; i++) {
            float sum = 0;
            for (int at = i * Kernels.PARTS; at < (i + 1) * Kernels.PARTS; at += 4) {
                sum += (parts[at] + parts[at + 1]) + (parts[at + 2] + parts[at + 3]);
            }
            sums[first + i] += sum;
        }
        Arrays.fill(parts, 0);
    }

    private void hidden(Network network, float[][] in) {
        System.arraycopy(in, 0, activations[0], 0, network.inputs(0));
        for (int layer = 0; layer < last; layer++) {
            k.linear(activations[layer + 1], network.layers()[layer], activations[layer], network.inputs(layer), true);
        }
    }

    private void transpose(Network network) {
        for (int layer = 1; layer <= last; layer++) {
            float[][] weights = network.layers()[layer];
            for (int i = 0; i < transposed[layer].length; i++) {
                for (int o = 0; o < weights.length; o++) {
                    transposed[layer][i][o] = weights[o][i];
                }
            }
        }
    }
}
