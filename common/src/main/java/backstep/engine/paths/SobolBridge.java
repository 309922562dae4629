package backstep.engine.paths;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.NormalPool;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.kernel.Sobol;
import backstep.math.sampling.Sampling;
import backstep.process.Shocks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Shocks from scrambled Sobol' points on a Brownian bridge. The points' first and most even dimensions settle where each
 * motion ends, the next where it is half way, and so on down to the ends of the periods. The steps between those take
 * pooled normals. It serves one thread, which must take each block's steps in order from the first.
 */
final class SobolBridge implements Shocks {
    private static final int MOST_ANCHORS = 64;

    private final double[] times;
    private final Shocks independent;
    private final RandomKey key;

    /** The steps taken at each time that the bridge settles, from zero to all. */
    private final int[] anchors;

    /** By step: the anchor that it is heading for. */
    private final int[] heading;

    private final List<Split> splits = new ArrayList<>();

    /** By scrambling, then dimension. */
    private final long[][] seeds;

    /** By anchor, then factor: the motion's increment from the anchor before, less the steps taken since. */
    private final float[][][] increments;

    private final float[][] normals;
    private final float[] reflection;
    private final float[] scratch = Rows.row();

    /** Settles the motion at {@code middle}, given its increment from {@code left} to {@code right}. */
    private record Split(int left, int middle, int right) {}

    SobolBridge(Simulation simulation, String purpose) {
        Grid grid = simulation.grid();
        times = grid.times();
        independent = simulation.randomness().stream(purpose);
        int count = Math.min(grid.periods(), MOST_ANCHORS);
        anchors = IntStream.rangeClosed(0, count)
                .map(i -> grid.periodStarts()[(int) ((long) i * grid.periods() / count)])
                .toArray();
        heading = new int[grid.steps()];
        for (int anchor = 1; anchor <= count; anchor++) {
            Arrays.fill(heading, anchors[anchor - 1], anchors[anchor], anchor);
        }
        bisect(0, count);
        for (int i = 0; i < splits.size(); i++) {
            bisect(splits.get(i).left(), splits.get(i).middle());
            bisect(splits.get(i).middle(), splits.get(i).right());
        }
        int factors = simulation.model().size() + simulation.model().variances();
        key = simulation.randomness().scrambling(purpose);
        seeds = new long[Sampling.SCRAMBLINGS][Math.min(Sobol.DIMENSIONS, count * factors)];
        for (int scrambling = 0; scrambling < seeds.length; scrambling++) {
            for (int d = 0; d < seeds[scrambling].length; d++) {
                seeds[scrambling][d] = key.bits(scrambling, -1, d);
            }
        }
        increments = new float[count + 1][factors][LANES];
        normals = Rows.matrix(factors);
        reflection = reflection(simulation.model().correlation().factor());
    }

    private void bisect(int left, int right) {
        if (right - left > 1) {
            splits.add(new Split(left, (left + right) / 2, right));
        }
    }

    /** The unit normal of the mirror that turns the first dimension into the one that moves the assets together. */
    private static float[] reflection(float[][] factor) {
        double[] common = new double[factor.length];
        Arrays.setAll(common, j -> Stream.of(factor).mapToDouble(row -> row[j]).sum());
        common[0] += Math.copySign(length(common), common[0]);
        double length = length(common);
        return factor.length == 1 || length == 0 ? new float[0] : Rows.weights(common.length, j -> common[j] / length);
    }

    private static double length(double[] vector) {
        return Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    }

    @Override
    public void fill(Kernels k, float[] out, int block, int step, int factor) {
        if (step == 0 && factor == 0) {
            settleAnchors(k, block);
        }
        if (factor >= normals.length) {
            NormalPool.fill(out, key.bits(block, step, factor));
            return;
        }
        float[] remaining = increments[heading[step]][factor];
        double length = times[step + 1] - times[step];
        double left = times[anchors[heading[step]]] - times[step];
        if (length > 0 && step + 1 == anchors[heading[step]]) {
            k.affine(out, 1 / Math.sqrt(length), remaining, 0);
            return;
        }
        NormalPool.fill(out, key.bits(block, step, factor));
        if (length > 0) {
            k.combine(out, Math.sqrt(1 - length / left), out, Math.sqrt(length) / left, remaining);
            k.combine(remaining, 1, remaining, -Math.sqrt(length), out);
        }
    }

    private void settleAnchors(Kernels k, int block) {
        int last = anchors.length - 1;
        draw(k, block, 0);
        for (int factor = 0; factor < normals.length; factor++) {
            k.affine(increments[last][factor], Math.sqrt(span(0, last)), normals[factor], 0);
        }
        for (int i = 0; i < splits.size(); i++) {
            Split split = splits.get(i);
            double whole = span(split.left(), split.right());
            double share = whole > 0 ? span(split.left(), split.middle()) / whole : 0;
            draw(k, block, i + 1);
            for (int factor = 0; factor < normals.length; factor++) {
                float[] first = increments[split.middle()][factor];
                float[] second = increments[split.right()][factor];
                k.combine(first, share, second, Math.sqrt(whole * share * (1 - share)), normals[factor]);
                k.combine(second, 1, second, -1, first);
            }
        }
    }

    /** Past the dimensions that Sobol' points have, normals come from steps that the grid does not have. */
    private void draw(Kernels k, int block, int level) {
        long[] own = seeds[block % Sampling.SCRAMBLINGS];
        for (int factor = 0; factor < normals.length; factor++) {
            int dimension = level * normals.length + factor;
            if (dimension < own.length) {
                k.sobolNormals(
                        normals[factor], Sobol.dimension(dimension), block / Sampling.SCRAMBLINGS, own[dimension]);
            } else {
                independent.fill(k, normals[factor], block, heading.length + level, factor);
            }
        }
        if (reflection.length > 0 && level * normals.length < own.length) {
            k.linear(new float[][] {scratch}, new float[][] {reflection}, normals, reflection.length - 1, false);
            for (int asset = 0; asset < reflection.length - 1; asset++) {
                k.combine(normals[asset], 1, normals[asset], -2 * reflection[asset], scratch);
            }
        }
    }

    private double span(int from, int to) {
        return times[anchors[to]] - times[anchors[from]];
    }
}
