package backstep.job.dl4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.network.Gradients;
import backstep.math.network.Network;
import backstep.math.network.Passes;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Dl4jGradientsTest {
    @ParameterizedTest
    @CsvSource({"1,11,1", "6,16,5", "7,13,3"})
    void theHandWrittenGradientsAreDl4js(int inputs, int width, int outputs) {
        Random random = new Random(inputs);
        Network network = Network.initial(inputs, width, 0, new double[outputs], random);
        Stream.of(network.layers()[2])
                .forEach(unit -> IntStream.range(0, unit.length).forEach(i -> unit[i] = (float) random.nextGaussian()));
        Kernels k = Engine.VECTOR.kernels();
        List<Gradients> engines = List.of(new Passes(network, k), new Dl4jGradients(network));
        float[][] rows = Rows.matrix(inputs + outputs);
        for (int block = 0; block < 3; block++) {
            for (int row = 0; row < rows.length; row++) {
                k.normals(rows[row], RandomKey.of(0, "test", "rows"), block, 0, row);
            }
            engines.forEach(engine ->
                    engine.add(network, Arrays.copyOf(rows, inputs), Arrays.copyOfRange(rows, inputs, rows.length)));
        }
        Network ours = network.zeros();
        Network theirs = network.zeros();
        engines.get(0).drain(ours);
        engines.get(1).drain(theirs);
        for (int layer = 0; layer < 3; layer++) {
            for (int o = 0; o < network.outputs(layer); o++) {
                // The sums are of 768 terms of size about 1, in float.
                assertThat(ours.layers()[layer][o]).containsExactly(theirs.layers()[layer][o], within(1e-3f));
            }
        }
        assertThat(ours.layers()[2][0][width]).isNotZero();
    }
}
