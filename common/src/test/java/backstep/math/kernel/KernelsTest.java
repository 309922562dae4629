package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.market.Black;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KernelsTest {
    private static final Kernels VECTOR = Engine.VECTOR.kernels();
    private static final Kernels SCALAR = Engine.SCALAR.kernels();
    private static final StepTable WAVY = wavyTable();
    private static final float[][] NARROW = random(5, 4, 1);
    private static final float[][] NARROW_START = random(5, LANES, 2);

    private static float[][] random(int rows, int columns, long seed) {
        Random random = new Random(seed);
        float[][] values = new float[rows][columns];
        for (float[] row : values) {
            for (int i = 0; i < columns; i++) {
                row[i] = (float) random.nextGaussian();
            }
        }
        return values;
    }

    private static void assertSame(Function<Kernels, Object> work) {
        assertThat(work.apply(VECTOR)).isEqualTo(work.apply(SCALAR));
    }

    @Test
    void theTestsRunOnTheVectorEngine() {
        assertThat(VECTOR).isInstanceOf(VectorKernels.class);
    }

    private static float[][] everyRowOperation(Kernels k, float[][] in, float[][] out) {
        k.rectifiedFrom(out, NARROW, in, 3, NARROW_START);
        for (int i = 0; i < NARROW.length; i++) {
            Rows.copy(out[21 + i], out[i]);
        }
        k.affine(out[0], 0.3, in[0], -2);
        k.combine(out[1], 0.3, in[0], 1.7, in[1]);
        k.mul(out[2], in[0], in[1]);
        k.mulAdd(out[3], in[0], in[1], in[2]);
        k.div(out[4], in[0], in[1]);
        k.max(out[5], in[0], in[1]);
        k.min(out[6], in[0], in[1]);
        k.clamp(out[7], in[0], -0.5, 1);
        k.atLeast(out[8], in[0], in[0][7]);
        k.mix(out[9], out[8], in[1], in[2]);
        k.exp(out[10], out[4]);
        k.log(out[11], out[10]);
        k.normal(out[12], out[13], out[4]);
        k.gate(out[3], in[1]);
        k.distribution(out[14], 0.99, out[4], 0.01);
        k.sobolNormals(
                out[15],
                Sobol.dimension(5),
                (int) Rows.sum(out[8]),
                Float.floatToRawIntBits(in[0][0]) * 0x9e3779b97f4a7c15L);

        k.lookUp(out[16], out[17], out[4], WAVY);
        k.combine(out[16], 1, out[16], 1, out[17]);
        Rows.copy(out[17], out[4]);
        k.localStep(out[17], in[2], WAVY);
        k.sqrt(out[18], out[10]);
        k.affine(out[19], 0.999, out[14], 0);
        k.quantile(out[18], out[19]);
        k.affine(out[19], 14.9, out[14], 0);
        k.affine(out[20], 14.9, out[12], 0);
        k.addBilinear(out[18], out[19], out[20], in[1], 16);
        k.combine(out[16], 1, out[16], 1, out[18]);
        k.sqrt(out[18], out[10]);
        k.hazard(out[19], out[4], out[14], 0.01);
        k.sqrt(out[20], in[0]);
        out[20][0] += k.screen(out[20], out[20], 0.1, 1, out[8]) ? 1 : 0;

        return out;
    }

    @Property(tries = 30, seed = "1")
    void theEnginesGiveTheSameBitsOnRows(@ForAll long seed) {
        assertSame(k -> everyRowOperation(k, random(3, LANES, seed), Rows.matrix(26)));
        assertSame(k -> {
            float[] out = Rows.row();
            k.normals(out, RandomKey.of(seed, "a", "b"), (int) seed, (int) (seed >> 32), 3);
            return out;
        });
    }

    @Property(tries = 40, seed = "7")
    void theEnginesGiveTheSameBitsOnAVarianceStep(@ForAll long seed, @ForAll boolean levered) {
        Random random = new Random(seed);
        float xi = random.nextInt(4) * random.nextFloat();
        float rho = 2 * random.nextFloat() - 1;
        VarianceTerms terms = varianceTerms(xi, rho, levered);
        assertSame(k -> {
            float[][] rows = {Rows.row(), Rows.constant(0.04), Rows.row()};
            for (int step = 0; step < 6; step++) {
                k.varianceStep(rows[0], rows[1], rows[2], random(3, LANES, seed + step), terms);
            }
            return rows;
        });
    }

    @Property(tries = 40, seed = "2")
    void theEnginesGiveTheSameBitsOnLayersOfAwkwardSizes(
            @ForAll @IntRange(min = 1, max = 19) int outputs,
            @ForAll @IntRange(max = 14) int inputs,
            @ForAll boolean rectify) {
        assertSame(k -> {
            float[][] out = Rows.matrix(outputs);
            k.linear(out, random(outputs, inputs + 1, 1), random(inputs, LANES, 2), inputs, rectify);
            return out;
        });
        assertSame(k -> {
            float[][] parts = random(outputs, (inputs + 2) * Kernels.PARTS, 3);
            k.outer(parts, random(outputs, LANES, 4), random(inputs, LANES, 5));
            return Stream.of(parts)
                    .map(row -> Arrays.copyOf(row, inputs * Kernels.PARTS))
                    .toArray(float[][]::new);
        });
        assertSame(k -> {
            float[][] weights = random(outputs, outputs + 1, 6);
            IntStream.range(0, outputs).forEach(o -> Arrays.fill(weights[o], o + 1, outputs + 1, 0));
            float[][] out = Rows.matrix(outputs);
            k.triangular(out, weights, random(outputs, LANES, 7));
            return out;
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 23, 24, 25, 49})
    void aGramMatrixIsTheSumOfTheChosenPathsProducts(int size) {
        float[][] terms = random(size, LANES, size);
        float[] mask = Rows.row();
        SCALAR.atLeast(mask, random(1, LANES, 0)[0], -0.5);
        Function<Kernels, Object> twice = k -> {
            Gram gram = new Gram(size, k);
            double[] packed = new double[Gram.packedLength(size)];
            gram.add(terms, mask);
            gram.add(terms, mask);
            gram.drainTo(packed, 0);
            return packed;
        };
        assertSame(twice);
        double[] packed = (double[]) twice.apply(VECTOR);
        for (int i = 0, at = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                float[] x = terms[i];
                float[] y = terms[j];
                assertThat(packed[at++])
                        .isCloseTo(
                                2
                                        * IntStream.range(0, LANES)
                                                .mapToDouble(p -> (double) x[p] * y[p] * mask[p])
                                                .sum(),
                                within(1e-10));
            }
        }
    }

    @Test
    void functionsAreAccurateToAFewRoundings() {
        float[] x = Rows.row();
        float[][] out = Rows.matrix(4);
        for (int round = 0; round < 20; round++) {
            for (int i = 0; i < LANES; i++) {
                x[i] = (i - 128 + round / 20f) / (round < 10 ? 4f : 30f);
            }
            VECTOR.exp(out[0], x);
            VECTOR.log(out[1], out[0]);
            VECTOR.normal(out[2], out[3], x);
            for (int i = 0; i < LANES; i++) {
                assertThat(out[0][i] / Math.exp(x[i])).isCloseTo(1, within(2e-7));
                assertThat((double) out[1][i])
                        .isCloseTo(Math.log(out[0][i]), within(2e-7 * Math.max(1, Math.abs(x[i]))));
                assertThat((double) out[2][i]).isCloseTo(Black.normal(x[i]), within(3e-7));
            }
        }
    }

    @Test
    void theQuantileInvertsTheNormalDistribution() {
        float[] chances = Rows.row();
        float[] out = Rows.row();
        IntStream.range(0, LANES).forEach(i -> chances[i] = (float) Black.normal((i - 160) / 30.0));
        VECTOR.quantile(out, chances);
        IntStream.range(0, LANES).forEach(i -> assertThat((double) out[i]).isCloseTo((i - 160) / 30.0, within(2e-4)));
    }

    @Test
    void aTableIsReadExactlyWhereItIsBilinear() {
        float[] table = new float[5 * 7];
        float[][] rows = Rows.matrix(3);
        IntStream.range(0, table.length).forEach(at -> table[at] = (at / 7 + 2) * (at % 7 - 3));
        for (int i = 0; i < LANES; i++) {
            rows[1][i] = i / 64f;
            rows[2][i] = i % 24 / 4f;
        }
        VECTOR.addBilinear(rows[0], rows[1], rows[2], table, 7);
        IntStream.range(0, LANES)
                .forEach(i -> assertThat(rows[0][i]).isCloseTo((i / 64f + 2) * (i % 24 / 4f - 3), within(1e-5f)));
    }

    /** A loop that is past the JIT's inlining budget boxes its vectors for ever, and runs a hundred times slower. */
    @Test
    void compiledLoopsAllocateNothing() {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        float[][] in = random(13, LANES, 1);
        float[][] out = Rows.matrix(26);
        float[][] weights = random(13, 14, 2);
        float[][] parts = new float[13][15 * Kernels.PARTS];
        Gram gram = new Gram(13, VECTOR);
        RandomKey key = RandomKey.of(0, "a", "b");
        VarianceTerms terms = varianceTerms(1, -0.7f, true);
        long allocated = 1;
        for (int round = 0; round < 200_000 && allocated > 0; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            everyRowOperation(VECTOR, in, out);
            VECTOR.normals(out[0], key, round, 0, 0);
            VECTOR.linear(out, weights, in, 13, true);
            VECTOR.outer(parts, in, in);
            gram.add(in, in[0]);
            Rows.fill(out[1], 0.04);
            VECTOR.varianceStep(out[0], out[1], out[2], in, terms);
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }
        assertThat(allocated).isZero();
    }

    private static double linear(double y) {
        return 0.2 + 0.1 * Math.sin(y);
    }

    private static StepTable wavyTable() {
        double[] nodes = IntStream.range(0, Kernels.TABLE_NODES)
                .mapToDouble(node -> -4 + node / 32.0)
                .toArray();
        return StepTable.of(
                -4,
                1 / 32.0,
                Arrays.stream(nodes).map(KernelsTest::linear).toArray(),
                Arrays.stream(nodes).map(y -> 0.125 * Math.cos(y)).toArray());
    }

    @Test
    void aTableIsReadToItsResolutionAndIsFlatBeyondItsEnds() {
        for (double y = -6; y < 6; y += 0.0173) {
            assertThat((double) WAVY.linear((float) y))
                    .isCloseTo(linear(Math.max(-4, Math.min(y, 127 / 32.0))), within(2e-5));
        }
    }

    /** The normal is integrated by the trapezoidal rule, with the lanes as its points. */
    @ParameterizedTest
    @ValueSource(doubles = {-5, -3.1, -1.6, 0, 0.77, 3.14})
    void theLocalStepKeepsTheMeanOfTheExponential(double start) {
        float[] z = Rows.row();
        IntStream.range(0, LANES).forEach(lane -> z[lane] = (lane - 127.5f) / 14);
        float[] y = Rows.constant(start);
        VECTOR.localStep(y, z, WAVY);
        double mean = IntStream.range(0, LANES)
                        .mapToDouble(lane -> Math.exp(y[lane] - (float) start - z[lane] * z[lane] / 2))
                        .sum()
                / 14
                / Math.sqrt(2 * Math.PI);
        assertThat(mean).isCloseTo(1, within(2e-7));
    }

    @Test
    void theQuickDistributionIsAccurate() {
        float[] x = Rows.row();
        float[] out = Rows.row();
        IntStream.range(0, LANES).forEach(lane -> x[lane] = (lane - 128) / 12f);
        VECTOR.distribution(out, 1, x, 0);
        IntStream.range(0, LANES)
                .forEach(lane -> assertThat((double) out[lane]).isCloseTo(Black.normal(x[lane]), within(1e-6)));
    }

    private static VarianceTerms varianceTerms(float xi, float rho, boolean levered) {
        return new VarianceTerms(
                VarianceTerms.Line.of(0.002, 0.95),
                VarianceTerms.Line.of(4e-5, 0.038),
                VarianceTerms.Line.of(4e-5, 0.04),
                0.02f,
                xi,
                rho,
                1.02f * rho,
                new float[] {0.05f, 0.1f, 0.2f, -0.01f, 0.1f, 0.15f, -0.4f, 0.1f},
                levered ? new VarianceTerms.Levered(WAVY, Rows.constant(0.01), 500) : null);
    }
}
