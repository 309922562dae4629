package backstep.bench;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Engine;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.network.Network;
import backstep.math.network.Passes;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.incubator.vector.FloatVector;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** JMH on the kernels. Each score is the seconds that one call takes. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@State(Scope.Thread)
public class KernelBenchmarks {
    private static final RandomKey KEY = RandomKey.of(0, "benchmark", "rows");
    private static final int PAPER_STEPS = 100;
    /** The paper's 5,000 paths, in whole blocks. */
    private static final int PAPER_BLOCKS = 20;

    private static final int TERMS = 1326;
    private static final int GRAM_BLOCKS = 12;

    private final Kernels k = Engine.VECTOR.kernels();
    private final float[][] terms = normals(TERMS, 0);
    private final float[] ones = Rows.constant(1);
    private final Gram gram = new Gram(TERMS, k);
    private final float[] out = new float[LANES];

    /** One network a step, with two hidden layers of d + 10. */
    @State(Scope.Thread)
    public static class PaperNetworks {
        @Param({"5", "50"})
        public int assets;

        private List<Network> networks;
        private List<Network> gradients;
        private Passes passes;
        private float[][][] inputs;
        private float[][] outputs;

        @Setup
        public void build() {
            Engine.VECTOR.warmUp();
            Random random = new Random(1);
            networks = Stream.generate(() -> Network.initial(assets, assets + 10, 0, new double[assets], random))
                    .limit(PAPER_STEPS)
                    .toList();
            networks.forEach(network -> Stream.of(network.layers()[2]).forEach(unit -> Arrays.fill(unit, 0.01f)));
            gradients = networks.stream().map(Network::zeros).toList();
            passes = new Passes(networks.get(0), Engine.VECTOR.kernels());
            inputs = IntStream.range(0, PAPER_BLOCKS)
                    .mapToObj(block -> normals(assets, block))
                    .toArray(float[][][]::new);
            outputs = Rows.matrix(assets);
        }
    }

    /** The network work of one of the paper's iterations: forward and backward, on every path and step. */
    @Benchmark
    public void networkIteration(PaperNetworks paper) {
        for (int step = 0; step < PAPER_STEPS; step++) {
            Network network = paper.networks.get(step);
            for (float[][] block : paper.inputs) {
                paper.passes.forward(network, block, paper.outputs);
                paper.passes.backpropagate(network, paper.outputs);
            }
            paper.passes.drain(paper.gradients.get(step));
        }
    }

    /** 3,072 paths into the lower triangle of 1,326 terms, with their conversion to double. */
    @Benchmark
    public void normalEquations() {
        for (int block = 0; block < GRAM_BLOCKS; block++) {
            gram.add(terms, ones);
        }
    }

    /** One row of 256 normals. */
    @Benchmark
    public void normals() {
        k.normals(out, KEY, 1, 2, 3);
    }

    /** 1,000 rounds of twelve independent multiply-adds in registers: the core's peak. */
    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void peak() {
        FloatVector x = FloatVector.fromArray(FloatVector.SPECIES_PREFERRED, ones, 0);
        FloatVector y = FloatVector.fromArray(FloatVector.SPECIES_PREFERRED, out, 0);
        FloatVector a = start(0), b = start(1), c = start(2), d = start(3), e = start(4), f = start(5);
        FloatVector g = start(6), h = start(7), i = start(8), j = start(9), l = start(10), m = start(11);
        for (int round = 0; round < 1000; round++) {
            a = x.fma(y, a);
            b = x.fma(y, b);
            c = x.fma(y, c);
            d = x.fma(y, d);
            e = x.fma(y, e);
            f = x.fma(y, f);
            g = x.fma(y, g);
            h = x.fma(y, h);
            i = x.fma(y, i);
            j = x.fma(y, j);
            l = x.fma(y, l);
            m = x.fma(y, m);
        }
        a.add(b)
                .add(c)
                .add(d)
                .add(e)
                .add(f)
                .add(g)
                .add(h)
                .add(i)
                .add(j)
                .add(l)
                .add(m)
                .intoArray(out, LANES / 2);
    }

    private FloatVector start(int row) {
        return FloatVector.fromArray(FloatVector.SPECIES_PREFERRED, terms[row], 0);
    }

    private static float[][] normals(int count, int block) {
        float[][] rows = Rows.matrix(count);
        for (int row = 0; row < count; row++) {
            Engine.SCALAR.kernels().normals(rows[row], KEY, block, 0, row);
        }
        return rows;
    }
}
