package backstep.job.dl4j;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.network.Gradients;
import backstep.math.network.Network;
import java.util.Arrays;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Runs the forward and backward passes on DL4J's layers, with the loss's gradient as an external error. A call into
 * ND4J costs about a millisecond, so blocks wait and go through together.
 */
public final class Dl4jGradients implements Gradients {
    private static final int MOST_BLOCKS = 64;

    private final MultiLayerNetwork layers;
    private final float[] gathered;
    /** By path, then input or output. */
    private final float[] inputs;

    private final float[] errors;
    private int waiting;
    private boolean loaded;

    public Dl4jGradients(Network shape) {
        layers = Dl4jNetworks.of(shape);
        gathered = new float[Math.toIntExact(layers.numParams())];
        inputs = new float[MOST_BLOCKS * LANES * shape.inputs(0)];
        errors = new float[MOST_BLOCKS * LANES * shape.outputs(shape.layers().length - 1)];
    }

    @Override
    public void add(Network network, float[][] in, float[][] outputGradient) {
        if (!loaded) {
            Dl4jNetworks.load(layers, network);
            loaded = true;
        }
        append(inputs, in);
        append(errors, outputGradient);
        if (++waiting == MOST_BLOCKS) {
            pass();
        }
    }

    @Override
    public void drain(Network gradient) {
        if (waiting > 0) {
            pass();
        }
        Dl4jNetworks.add(gradient, gathered);
        Arrays.fill(gathered, 0);
        loaded = false;
    }

    private void append(float[] byPath, float[][] rows) {
        for (int i = 0; i < rows.length; i++) {
            for (int lane = 0; lane < LANES; lane++) {
                byPath[(waiting * LANES + lane) * rows.length + i] = rows[i][lane];
            }
        }
    }

    private void pass() {
        layers.setInput(matrix(inputs));
        layers.feedForward(true, false);
        layers.backpropGradient(matrix(errors), LayerWorkspaceMgr.noWorkspaces());
        float[] gradient = layers.getGradientsViewArray().toFloatVector();
        for (int i = 0; i < gathered.length; i++) {
            gathered[i] += gradient[i];
        }
        waiting = 0;
    }

    private INDArray matrix(float[] byPath) {
        int columns = byPath.length / (MOST_BLOCKS * LANES);
        return Nd4j.createFromArray(Arrays.copyOf(byPath, waiting * LANES * columns))
                .reshape('c', (long) waiting * LANES, columns);
    }
}
