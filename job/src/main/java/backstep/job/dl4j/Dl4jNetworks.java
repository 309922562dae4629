package backstep.job.dl4j;

import backstep.math.network.Network;
import backstep.support.Unusable;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.WorkspaceMode;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.factory.Nd4j;

/** Converts between our weights and DL4J's flat parameters: each layer's weights by output, and then its biases. */
public final class Dl4jNetworks {
    private Dl4jNetworks() {}

    /** Why ND4J's native library does not load in this JVM, or empty if it does. */
    public static String fault() {
        try {
            limitThreads();
            return "";
        } catch (LinkageError | RuntimeException e) {
            return "ND4J's native library, which did not load on " + System.getProperty("os.name") + " "
                    + System.getProperty("os.arch") + " (" + e.getClass().getSimpleName()
                    + "): BACKSTEP_PLATFORM chooses the one that submit.sh builds in. Pricing needs none.";
        }
    }

    /** Refuses a feature that cannot work here. */
    public static void requireNative(String feature, String fault) {
        if (!fault.isEmpty()) {
            throw new Unusable(feature + " needs " + fault);
        }
    }

    /** Spark gives each task one core, so ND4J gets one thread. */
    static void limitThreads() {
        Nd4j.getEnvironment().setMaxThreads(1);
        Nd4j.getEnvironment().setMaxMasterThreads(1);
    }

    static MultiLayerNetwork of(Network network) {
        limitThreads();
        NeuralNetConfiguration.ListBuilder layers = new NeuralNetConfiguration.Builder()
                .dataType(DataType.FLOAT)
                .weightInit(WeightInit.ZERO)
                .trainingWorkspaceMode(WorkspaceMode.NONE)
                .inferenceWorkspaceMode(WorkspaceMode.NONE)
                .list();
        int last = network.layers().length - 1;
        for (int layer = 0; layer <= last; layer++) {
            Activation activation = layer < last ? Activation.RELU : Activation.IDENTITY;
            layers.layer(new DenseLayer.Builder()
                    .nIn(network.inputs(layer))
                    .nOut(network.outputs(layer))
                    .activation(activation)
                    .build());
        }
        MultiLayerNetwork converted = new MultiLayerNetwork(layers.build());
        converted.init();
        load(converted, network);
        return converted;
    }

    static void load(MultiLayerNetwork target, Network network) {
        float[] flat = new float[Math.toIntExact(target.numParams())];
        visit(network, (unit, index, at) -> flat[at] = unit[index]);
        target.setParams(Nd4j.createFromArray(flat).reshape(target.params().shape()));
    }

    static void add(Network target, float[] flat) {
        visit(target, (unit, index, at) -> unit[index] += flat[at]);
    }

    private interface Visitor {
        void visit(float[] unit, int index, int at);
    }

    private static void visit(Network network, Visitor visitor) {
        int at = 0;
        for (float[][] layer : network.layers()) {
            for (float[] unit : layer) {
                for (int i = 0; i < unit.length - 1; i++) {
                    visitor.visit(unit, i, at++);
                }
            }
            for (float[] unit : layer) {
                visitor.visit(unit, unit.length - 1, at++);
            }
        }
    }
}
