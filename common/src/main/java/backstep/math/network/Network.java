package backstep.math.network;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A network's weights. Training changes them in place.
 *
 * @param layers by layer, then output, then input, with each output's bias last
 */
public record Network(float[][][] layers) implements Serializable {
    /** He's initial hidden layers, and a last layer that puts out the given constants. The first
     * {@code passed} inputs reach the last layer as they are, each through two units. */
    public static Network initial(int inputs, int width, int passed, double[] outputs, Random random) {
        float[][][] layers = {
            new float[width][inputs + 1], new float[width][width + 1], new float[outputs.length][width + 1]
        };
        for (int layer = 0; layer < 2; layer++) {
            for (float[] unit : layers[layer]) {
                for (int i = 0; i < unit.length; i++) {
                    unit[i] = (float) (random.nextGaussian() * Math.sqrt(2.0 / unit.length));
                }
            }
        }
        for (int unit = 0; unit < Math.min(2 * passed, width); unit++) {
            Arrays.fill(layers[0][unit], 0);
            Arrays.fill(layers[1][unit], 0);
            layers[0][unit][unit / 2] = unit % 2 == 0 ? 1 : -1;
            layers[1][unit][unit] = 1;
        }
        for (int o = 0; o < outputs.length; o++) {
            layers[2][o][width] = (float) outputs[o];
        }
        return new Network(layers);
    }

    /** A network that ignores its inputs. */
    public static Network constant(double[] outputs) {
        return new Network(new float[][][] {
            Arrays.stream(outputs)
                    .mapToObj(output -> new float[] {(float) output})
                    .toArray(float[][]::new)
        });
    }

    public int inputs(int layer) {
        return layers[layer][0].length - 1;
    }

    public int outputs(int layer) {
        return layers[layer].length;
    }

    public Network copy() {
        return map(float[]::clone);
    }

    /** Zeros of the same shape, for gradients and their moments. */
    public Network zeros() {
        return map(unit -> new float[unit.length]);
    }

    private Network map(UnaryOperator<float[]> change) {
        return new Network(Stream.of(layers)
                .map(layer -> Stream.of(layer).map(change).toArray(float[][]::new))
                .toArray(float[][][]::new));
    }
}
