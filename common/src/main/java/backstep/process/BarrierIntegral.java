package backstep.process;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a block of paths over a {@link Crossing}. Each path learns its chance of ending there, and its common factor is mapped into
 * the side on which it goes on. So its value is smooth in every input, and no path is lost. It serves one thread.
 */
public final class BarrierIntegral {
    /** The least share of an asset's deviation that the common factor must explain. */
    private static final double LEAST_LOADING = 0.15;

    /** Among more assets than this, it explains too little of the worst. */
    private static final int MOST_ASSETS = 6;

    /** Spots this many times beyond a barrier stand in for any on its side, where they do not matter. */
    private static final double FAR = 10;

    /** As of the latest step, if it had a crossing: the chance of the side on which the contract ends, and the spots on that side. */
    public final float[] chance = Rows.row();

    public final float[][] spots;

    /** The common factor's weights on the independent motions, and each asset's loading on it. */
    final float[][] factor;

    final float[][] loadings;

    private final RowFunctions k;
    private final double[] means;
    private final float[][] common = Rows.matrix(1);
    private final float[] edge = Rows.row();
    private final float[] rank = Rows.row();
    private final float[] move = Rows.row();
    private final float[] scratch = Rows.row();
    private final float[][] conditioned;
    private @Nullable Trigger crossed;

    BarrierIntegral(Correlation correlation, RowFunctions functions) {
        k = functions;
        int assets = correlation.matrix().length;
        means = loadings(correlation);
        float[][] lower = correlation.factor();
        double length = Arrays.stream(means).sum();
        factor = new float[][] {
            Rows.weights(
                    assets, j -> Stream.of(lower).mapToDouble(row -> row[j]).sum() / length)
        };
        loadings = Rows.matrix(assets);
        spots = Rows.matrix(assets);
        conditioned = Rows.matrix(assets);
    }

    private static double[] loadings(Correlation correlation) {
        double[] sums = Stream.of(correlation.matrix())
                .mapToDouble(row -> Arrays.stream(row).sum())
                .toArray();
        double deviation = Math.sqrt(Arrays.stream(sums).sum());
        return Arrays.stream(sums).map(sum -> sum / deviation).toArray();
    }

    static boolean suits(Correlation correlation) {
        return correlation.matrix().length <= MOST_ASSETS
                && Arrays.stream(loadings(correlation)).allMatch(loading -> loading > LEAST_LOADING && loading < 2);
    }

    void start() {
        crossed = null;
        for (int i = 0; i < means.length; i++) {
            k.fill(loadings[i], means[i]);
        }
    }

    /** The trigger that the latest step integrated, if any. */
    public @Nullable Trigger crossed() {
        return crossed;
    }

    /** Comes before a step, and replaces the assets' own normals among its {@code shocks}. */
    void cross(int step, @Nullable Crossing crossing, AssetPaths[] assets, float[][][] shocks, BrownianMotion motion) {
        crossed = crossing == null ? null : crossing.trigger();
        if (crossing == null) {
            return;
        }
        Trigger trigger = crossing.trigger();
        for (int i = 0; i < assets.length; i++) {
            float[] gap = i == 0 ? edge : move;
            assets[i].shockTo(step, crossing.shocks()[i], trigger.levels()[i], gap);
            k.combine(gap, 1, gap, -1, shocks[i][0]);
            k.div(gap, gap, loadings[i]);
            if (i > 0 && trigger.rank() < 0) {
                k.max(edge, edge, gap);
            } else if (i > 0) {
                k.min(edge, edge, gap);
            }
        }
        // From here on the factor rises towards the side on which the contract ends.
        int ends = trigger.ends();
        k.linear(common, factor, motion.independent, assets.length, false);
        k.combine(edge, ends, edge, ends, common[0]);
        k.distribution(chance, -1, edge, 1);
        k.distribution(rank, ends, common[0], ends > 0 ? 0 : 1);
        if (!trigger.flat()) {
            k.affine(scratch, -1, rank, 1);
            k.mul(scratch, scratch, chance);
            shift(-ends, shocks);
        }
        for (int i = 0; i < assets.length; i++) {
            if (trigger.flat()) {
                k.fill(spots[i], trigger.levels()[i] / assets[i].process.asset.unit() * (ends > 0 ? FAR : 1 / FAR));
            } else {
                assets[i].spotAfter(step, conditioned[i], spots[i]);
            }
        }
        k.affine(scratch, -1, chance, 1);
        k.mul(scratch, scratch, rank);
        shift(ends, shocks);
        for (int i = 0; i < assets.length; i++) {
            shocks[i][0] = conditioned[i];
        }
    }

    /** Writes the normals at which the factor, times a sign, has the chance in the scratch row below it. */
    private void shift(int sign, float[][][] shocks) {
        k.clamp(scratch, scratch, 1e-9, 1 - 1e-7);
        k.quantile(move, scratch);
        k.combine(move, sign, move, -1, common[0]);
        for (int i = 0; i < conditioned.length; i++) {
            k.mulAdd(conditioned[i], loadings[i], move, shocks[i][0]);
        }
    }
}
