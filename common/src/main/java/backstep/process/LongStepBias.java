package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.surface.Surface;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What long steps do to prices on one name, measured on quarterly ones.
 *
 * @param tables how far the law that they give is from the surface's own, where a resolution is a {@linkplain TimeGrid#fineness fineness}
 * @param roughness A step's normal stands for its Brownian motion's increment, and leaves a share of the true move's variance
 *     unexplained. That is all that assets lose of their dependence. It is about this number times the step's {@link #shape}.
 */
public record LongStepBias(StepBias tables, double roughness) implements Serializable {
    private static final double[] TIMES = {0, 0.02, 0.2, 0.45, 0.7, 0.95, 1.2, 1.45, 1.7, 1.95};

    /** The steps at whose ends the law is checked. */
    private static final int[] CHECKED = {0, 1, 3, 8};

    /** In years: a local volatility changes no faster before this than at it. */
    public static final double EARLY = 0.08;

    /** Splitting a step in two shows three quarters of what it leaves. */
    private static final double SHARE_SEEN = 0.75;

    public static double shape(double from, double to) {
        return (to - from) * (to - from) / (to + EARLY) / (to + EARLY);
    }

    static LongStepBias measure(Surface surface) {
        Kernels k = Engine.VECTOR.kernels();
        LongStep[] steps = IntStream.range(0, TIMES.length - 1)
                .mapToObj(i -> new LongStep(surface, TIMES[i], TIMES[i + 1], 1))
                .toArray(LongStep[]::new);
        double[] times =
                Arrays.stream(CHECKED).mapToDouble(step -> TIMES[step + 1]).toArray();
        double[] deviations = Arrays.stream(times)
                .map(time -> Math.sqrt(surface.totalVariance(0, time)))
                .toArray();
        LatticeLaw law = new LatticeLaw(deviations[0], deviations[times.length - 1]);
        StepBias tables =
                new StepBias(times, deviations, new StepBias.Size[times.length][], new StepBias.Size[times.length][]);
        for (int step = 0, i = 0; step < steps.length; step++) {
            law.step(steps[step], k);
            if (step == CHECKED[i]) {
                LatticeLaw exact = new LatticeLaw(deviations[0], deviations[times.length - 1]).take(surface, times[i]);
                tables.puts()[i] = sizes(StepBias.differences(law, exact, deviations[i], StepBias.PUT));
                tables.digitals()[i] = sizes(StepBias.differences(law, exact, deviations[i], StepBias.DIGITAL));
                i++;
            }
        }
        return new LongStepBias(tables, roughness(surface, steps, k));
    }

    /** A sharp feature of the local volatility leaves an error that falls only as the nodes' spacing does. */
    private static StepBias.Size[] sizes(double[] errors) {
        return Arrays.stream(errors)
                .mapToObj(error -> new StepBias.Size(0, error / 3, 2 * error / 3))
                .toArray(StepBias.Size[]::new);
    }

    /** On two blocks of paths, each early step is compared with its two halves, in units of its own deviation. */
    private static double roughness(Surface surface, LongStep[] steps, Kernels k) {
        RandomKey key = RandomKey.of(0, "", "step bias");
        float[][][] paths = new float[2][3][LANES];
        float[][] whole = Rows.matrix(3);
        float[][][] sides = new float[2][3][LANES];
        float[][] normals = Rows.matrix(2);
        double left = 0;
        double shapes = 0;
        for (int step = 0; TIMES[step] < 0.9; step++) {
            double from = TIMES[step];
            double to = TIMES[step + 1];
            List<LongStep> halves = List.of(
                    new LongStep(surface, from, (from + to) / 2, 1), new LongStep(surface, (from + to) / 2, to, 1));
            for (int block = 0; block < paths.length; block++) {
                Rows.copy(whole[0], paths[block][0]);
                for (int side = 0; side < 2; side++) {
                    Rows.copy(sides[side][0], whole[0]);
                    steps[step].take(k, sides[side], new float[][] {Rows.constant(2 * side - 1)});
                }
                k.combine(sides[0][0], -0.5, sides[0][0], 0.5, sides[1][0]);
                Rows.fill(normals[1], 0);
                for (int half = 0; half < 2; half++) {
                    k.normals(normals[0], key, block, step, half);
                    k.combine(normals[1], 1, normals[1], Math.sqrt(0.5), normals[0]);
                    halves.get(half).take(k, paths[block], normals);
                }
                steps[step].take(k, whole, new float[][] {normals[1]});
                k.combine(whole[0], 1, whole[0], -1, paths[block][0]);
                k.div(whole[0], whole[0], sides[0][0]);
                left += (to - from) * Rows.dot(whole[0], whole[0]) / LANES;
                shapes += (to - from) * shape(from, to);
            }
        }
        return left / shapes / SHARE_SEEN;
    }
}
