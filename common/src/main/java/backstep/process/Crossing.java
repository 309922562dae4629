package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A step at whose end a {@link Trigger} is integrated (Alm, Harrach, Harrach and Keller, 2013). The assets' normals are split into
 * a common factor and the rest. Given the rest, the barrier is crossed at one value of that factor. Threads share it.
 *
 * @param shocks by asset
 */
record Crossing(Trigger trigger, Shock[] shocks) {
    /**
     * The normal that takes y to the barrier: a line in y, plus a table's b. A table's few bits would show in a gamma if it held the line too. Its c is the normal's slope in the spot at the barrier.
     */
    record Shock(double slope, double level, StepTable rest) {}

    /** A normal beyond this is as good as impossible. */
    static final double FURTHEST = 5.2;

    /** A step must move an asset by at least this, in the logarithm, for so many of its deviations. */
    private static final double LEAST_MOVE = 0.01;

    private static final double NUDGE = 0.1;

    /** Empty where some asset's step cannot be turned round. */
    static Optional<Crossing> of(List<AssetProcess> assets, int step, Trigger trigger, Kernels k) {
        Shock[] tables = new Shock[assets.size()];
        for (int i = 0; i < tables.length; i++) {
            AssetProcess asset = assets.get(i);
            double[] after = asset.constants[step + 1];
            double risky = trigger.levels()[i] / asset.asset.unit() - after[AssetProcess.CERTAIN];
            boolean plain = asset.steps[step] instanceof LongStep
                    || (asset.steps[step] instanceof Step.Lognormal own && FURTHEST * own.deviation() > LEAST_MOVE);
            if (!plain
                    || asset.drifts
                    || asset.constants[step][AssetProcess.LOSS] != 0
                    || !(risky > Asset.FLOOR && risky < 1 / Asset.FLOOR)) {
                return Optional.empty();
            }
            tables[i] = table(asset.steps[step], StrictMath.log(risky / after[AssetProcess.RISKY]), risky, k);
        }
        return Optional.of(new Crossing(trigger, tables));
    }

    /** The lanes of a row are the table's nodes, and each finds its normal by bisection. */
    private static Shock table(Step step, double target, double risky, Kernels k) {
        float[][] state = Rows.matrix(3);
        float[][] normal = Rows.matrix(1);
        float[] starts = Rows.row();
        Runnable overshoot = () -> {
            Rows.copy(state[0], starts);
            step.take(k, state, normal);
            k.affine(state[0], 1, state[0], -target);
        };
        double[] ends = new double[2];
        for (int side = 0; side < 2; side++) {
            int sign = 2 * side - 1;
            double offset = sign * LEAST_MOVE / 10;
            for (int lane = 0; lane < LANES; lane++, offset *= 1.04) {
                starts[lane] = (float) (target + offset);
            }
            Rows.fill(normal[0], -sign * FURTHEST);
            overshoot.run();
            ends[side] = starts[
                    IntStream.range(0, LANES)
                            .filter(lane -> sign * state[0][lane] > 0)
                            .findFirst()
                            .orElse(LANES - 1)];
        }
        double spacing = (ends[1] - ends[0]) / (LANES - 1);
        IntStream.range(0, LANES).forEach(lane -> starts[lane] = (float) (ends[0] + lane * spacing));
        Rows.fill(normal[0], 0);
        for (double half = FURTHEST / 2; half > 1e-7; half /= 2) {
            overshoot.run();
            k.atLeast(state[0], state[0], 0);
            k.affine(state[0], -2 * half, state[0], half);
            k.combine(normal[0], 1, normal[0], 1, state[0]);
        }
        double[] normals = Rows.widened(normal[0]);
        double[][] nudged = new double[2][];
        for (int side = 0; side < 2; side++) {
            k.affine(normal[0], 1, normal[0], side == 0 ? -NUDGE : 2 * NUDGE);
            overshoot.run();
            nudged[side] = Rows.widened(state[0]);
        }
        double[] slopes = new double[LANES];
        Arrays.setAll(
                slopes,
                node -> Math.abs(normals[node]) > FURTHEST - 2 * NUDGE
                        ? 0
                        : 2 * NUDGE / risky / Math.max(nudged[1][node] - nudged[0][node], 1e-6));
        int low = LANES / 4;
        double slope = (normals[LANES - low] - normals[low]) / (spacing * LANES / 2);
        double level = normals[low] - slope * starts[low];
        Arrays.setAll(normals, node -> normals[node] - level - slope * starts[node]);
        return new Shock(slope, level, StepTable.of(ends[0], spacing, normals, slopes));
    }
}
