package backstep.math.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AdjointTapeTest {
    private static final int INPUTS = 3;
    private static final int OPERATIONS = 12;

    /** One operation on three of the registers, whose result may overwrite any of them. It keeps values positive and near 1. */
    private static void onRows(RowFunctions k, int operation, float[] out, float[] x, float[] y, float[] z) {
        switch (operation) {
            case 0 -> k.copy(out, x);
            case 1 -> k.affine(out, 0.5, x, 0.4);
            case 2 -> k.combine(out, 0.3, x, 0.6, y);
            case 3 -> k.mul(out, x, y);
            case 4 -> k.mulAdd(out, x, y, z);
            case 5 -> k.div(out, x, y);
            case 6 -> k.max(out, x, y);
            case 7 -> k.min(out, x, y);
            case 8 -> k.clamp(out, x, 0.8, 1.2);
            case 9 -> k.sqrt(out, x);
            case 10 -> k.fill(out, 0.9);
            default -> {
                k.log(out, x);
                k.affine(out, -0.5, out, 0);
                k.exp(out, out);
            }
        }
    }

    private static double onNumbers(int operation, double x, double y, double z) {
        return switch (operation) {
            case 0 -> x;
            case 1 -> 0.5 * x + 0.4;
            case 2 -> 0.3 * x + 0.6 * y;
            case 3 -> x * y;
            case 4 -> x * y + z;
            case 5 -> x / y;
            case 6 -> Math.max(x, y);
            case 7 -> Math.min(x, y);
            case 8 -> Math.max(0.8, Math.min(1.2, x));
            case 9 -> Math.sqrt(x);
            case 10 -> 0.9;
            default -> 1 / Math.sqrt(x);
        };
    }

    private static double value(int[][] program, float[][] inputs, int lane, int moved, double by) {
        double[] registers = IntStream.range(0, INPUTS)
                .mapToDouble(i -> inputs[i][lane] + (i == moved ? by : 0))
                .toArray();
        for (int[] line : program) {
            registers[line[1]] = onNumbers(line[0], registers[line[2]], registers[line[3]], registers[line[4]]);
        }
        return registers[0];
    }

    @Test
    void anyProgramsDerivativesAreItsDifferences() {
        Random random = new Random(14);
        Kernels plain = Engine.SCALAR.kernels();
        AdjointTape tape = new AdjointTape(plain);
        RowFunctions taped = new TapedKernels(plain, tape);
        float[][] registers = Rows.matrix(INPUTS);
        for (int round = 0; round < 300; round++) {
            int[][] program = Stream.generate(
                            () -> IntStream.concat(random.ints(1, 0, OPERATIONS), random.ints(4, 0, INPUTS))
                                    .toArray())
                    .limit(8)
                    .toArray(int[][]::new);
            float[][] inputs = Rows.matrix(INPUTS);
            for (float[] input : inputs) {
                for (int lane = 0; lane < input.length; lane++) {
                    input[lane] = random.nextFloat(0.7f, 1.3f);
                }
            }
            Rows.copy(registers, inputs);
            tape.clear();
            float[][] derivatives = Rows.matrix(INPUTS);
            for (int input = 0; input < INPUTS; input++) {
                float[] kept = derivatives[input];
                tape.mark(registers[input]);
                tape.onDerivative(registers[input], derivative -> Rows.copy(kept, derivative));
            }
            for (int[] line : program) {
                onRows(taped, line[0], registers[line[1]], registers[line[2]], registers[line[3]], registers[line[4]]);
            }
            tape.differentiate(registers[0]);
            for (int input = 0; input < INPUTS; input++) {
                float[] derivative = derivatives[input];
                for (int lane = 0; lane < 8; lane++) {
                    double difference =
                            (value(program, inputs, lane, input, 1e-7) - value(program, inputs, lane, input, -1e-7))
                                    / 2e-7;
                    assertThat((double) derivative[lane])
                            .as(Arrays.deepToString(program))
                            .isCloseTo(difference, within(1e-4 * (1 + Math.abs(difference))));
                }
            }
        }
    }
}
