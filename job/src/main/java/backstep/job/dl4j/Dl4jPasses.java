package backstep.job.dl4j;

import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.network.Network;
import backstep.network.Passes;
import java.util.Arrays;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The forward and backward passes on DL4J's layers. The loss's gradient enters as an external error. */
public final class Dl4jPasses implements Passes {
    private final MultiLayerNetwork layers;
    private final float[] gathered;
    private @Nullable Network loaded;

    /** The kernels are not needed here: the signature is that of {@link Passes.Factory}. */
    public Dl4jPasses(Network shape, Kernels unused) {
        layers = Dl4jNetworks.of(shape);
        gathered = new float[Math.toIntExact(layers.numParams())];
    }

    @Override
    public void forward(Network network, float[][] in, float[][] out) {
        use(network);
        Rows.copy(out, layers.output(byPath(in)).transpose().dup('c').toFloatMatrix());
    }

    @Override
    public void backward(Network network, float[][] in, float[][] outputGradient) {
        use(network);
        layers.setInput(byPath(in));
        layers.feedForward(true, false);
        layers.backpropGradient(byPath(outputGradient), LayerWorkspaceMgr.noWorkspaces());
        float[] gradient = layers.getGradientsViewArray().toFloatVector();
        for (int i = 0; i < gathered.length; i++) {
            gathered[i] += gradient[i];
        }
    }

    @Override
    public void drain(Network gradient) {
        Dl4jNetworks.add(gradient, gathered);
        Arrays.fill(gathered, 0);
        loaded = null;
    }

    @SuppressWarnings("ReferenceEquality") // Weights change in place, so a network is known by its identity.
    private void use(Network network) {
        if (loaded != network) {
            Dl4jNetworks.load(layers, network);
            loaded = network;
        }
    }

    private static INDArray byPath(float[][] rows) {
        return Nd4j.create(rows).transpose().dup('c');
    }
}
