package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.graph.AdjointTape;
import backstep.math.graph.TapedKernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An asset's paths on a tape, with the derivatives in its constants summed over the paths so far. */
final class TapedAsset extends AssetPaths {
    /** By step, in {@link Step#constants}. */
    final double[][] inSteps;

    /** By time, in {@link AssetProcess#constants}. */
    final double[][] inConstants;

    private final AdjointTape tape;
    private final MarketAdjoint.LevelReader reader;
    private final float[][] rows = Rows.matrix(4);
    private final float[] miss = Rows.row();
    private final int[] lanes = new int[LANES];

    TapedAsset(AssetProcess process, TapedKernels kernels, MarketAdjoint.LevelReader reader) {
        super(process, kernels);
        tape = kernels.tape();
        this.reader = reader;
        inSteps = Stream.of(process.steps)
                .map(step -> new double[step.constants().length])
                .toArray(double[][]::new);
        inConstants = new double[process.constants.length][AssetProcess.ONE];
    }

    @Override
    void start(float[] moves) {
        tape.mark(moves);
        super.start(moves);
    }

    @Override
    void affine(float[] out, int time, int a, float[] x, int b) {
        float[] given = a == AssetProcess.ONE ? x : tape.keep(x);
        tape.link(x, process.constants[time][a]);
        k.plain().affine(out, process.constants[time][a], x, process.constants[time][b]);
        tape.result(out);
        tape.onDerivative(out, derivative -> {
            inConstants[time][b] += Rows.sum(derivative);
            if (a != AssetProcess.ONE) {
                inConstants[time][a] += Rows.dot(derivative, given);
            }
        });
    }

    @Override
    void take(int step, float[][] from, float[][] normals) {
        boolean stochastic = process.law != null;
        float[][] before = {tape.keep(from[0]), stochastic ? tape.keep(from[1]) : from[1]};
        float[][] shocks = new float[normals.length][];
        Arrays.setAll(shocks, i -> tape.keep(normals[i]));
        tape.link(from[0], before[0]);
        tape.link(normals[0], shocks[0]);
        super.take(step, from, normals);
        tape.result(from[0]);
        Step.Taken taken = new Step.Taken(before, shocks, stochastic ? tape.keep(from[0]) : from[0], rows, lanes);
        tape.onDerivative(
                from[0], derivative -> process.steps[step].differentiate(k.plain(), taken, derivative, inSteps[step]));
    }

    /** The table has no derivatives, so a step of Newton's method supplies them. */
    @Override
    void looked(int step, double level, float[] normal, float[] inSpot) {
        tape.result(normal);
        reach(step, normal, miss);
        k.affine(miss, -1, miss, level / process.asset.unit());
        k.mulAdd(normal, miss, inSpot, normal);
    }

    @Override
    void observe(int steps) {
        super.observe(steps);
        List<float[]> levels = levels();
        IntStream.range(0, levels.size())
                .forEach(level ->
                        tape.onDerivative(levels.get(level), derivative -> reader.read(steps, level, derivative)));
    }
}
