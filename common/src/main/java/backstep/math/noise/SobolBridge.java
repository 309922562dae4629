package backstep.math.noise;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.NormalPool;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.kernel.Sobol;
import backstep.math.sampling.Sampling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Increments from scrambled Sobol' points on a Brownian bridge. The points' first and most even dimensions settle where each motion
 * ends, the next where it is half way, and so on down to the noise's anchors. The steps between those take pooled normals. It serves one thread.
 */
final class SobolBridge {
    private final Kernels k;
    private final double[] times;
    private final int[] anchors;

    /** By step: the anchor that it is heading for. */
    private final int[] heading;

    private final List<Split> splits = new ArrayList<>();

    /** By factor. */
    private final RandomKey[] keys;

    /** By scrambling, then dimension. */
    private final long[][] seeds;

    /** By anchor, then factor: the motion's increment from the anchor before, less the steps taken since. */
    private final float[][][] increments;

    private final float[][] normals;
    private final float[][] reflection;
    private final float[][] scratch = Rows.matrix(1);
    private int block = -1;
    private int taken;

    /** Settles the motion at {@code middle}, given its increment from {@code left} to {@code right}. */
    private record Split(int left, int middle, int right) {}

    SobolBridge(Noise noise, Kernels kernels) {
        k = kernels;
        times = noise.times();
        anchors = noise.anchors();
        int count = anchors.length - 1;
        heading = new int[times.length - 1];
        for (int anchor = 1; anchor <= count; anchor++) {
            Arrays.fill(heading, anchors[anchor - 1], anchors[anchor], anchor);
        }
        bisect(0, count);
        for (int i = 0; i < splits.size(); i++) {
            bisect(splits.get(i).left(), splits.get(i).middle());
            bisect(splits.get(i).middle(), splits.get(i).right());
        }
        keys = IntStream.range(0, noise.factors())
                .mapToObj(factor -> noise.randomness().key(noise.stream(factor)))
                .toArray(RandomKey[]::new);
        // An asset's third motion is mere noise, and is not worth a dimension.
        int factors = noise.names().size() * Math.min(noise.normals(), 2);
        seeds = new long[Sampling.SCRAMBLINGS][Math.min(Sobol.DIMENSIONS, count * factors)];
        for (int scrambling = 0; scrambling < seeds.length; scrambling++) {
            for (int d = 0; d < seeds[scrambling].length; d++) {
                seeds[scrambling][d] = keys[d % factors].bits(scrambling, -1, d);
            }
        }
        increments = new float[count + 1][factors][LANES];
        normals = Rows.matrix(factors);
        reflection = reflection(noise.loadings());
    }

    private void bisect(int left, int right) {
        if (right - left > 1) {
            splits.add(new Split(left, (left + right) / 2, right));
        }
    }

    /** The unit normal, if any, of the mirror that turns the first dimension into the one that moves the assets together. */
    private static float[][] reflection(float[][] loadings) {
        if (loadings.length <= 1) {
            return new float[0][];
        }
        double[] common = new double[loadings.length];
        Arrays.setAll(
                common, j -> Stream.of(loadings).mapToDouble(row -> row[j]).sum());
        common[0] += Math.copySign(length(common), common[0]);
        double length = length(common);
        return length == 0 ? new float[0][] : new float[][] {Rows.weights(common.length, j -> common[j] / length)};
    }

    private static double length(double[] vector) {
        return Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    }

    /** Gets ready for a step of a block. Those before it must be drawn first, since each uses up a part of its anchor's increment. */
    void reach(int wanted, int step) {
        if (wanted != block || step < taken) {
            block = wanted;
            taken = 0;
            settleAnchors();
        }
        for (int skipped = taken; skipped < step; skipped++) {
            for (int factor = 0; factor < normals.length; factor++) {
                next(scratch[0], skipped, factor);
            }
        }
    }

    void next(float[] out, int step, int factor) {
        taken = step + 1;
        double length = times[step + 1] - times[step];
        if (factor < normals.length && taken == anchors[heading[step]]) {
            k.affine(out, 1 / Math.sqrt(length), increments[heading[step]][factor], 0);
            return;
        }
        NormalPool.fill(out, keys[factor].bits(block, step, 0));
        if (factor < normals.length) {
            float[] remaining = increments[heading[step]][factor];
            double left = times[anchors[heading[step]]] - times[step];
            k.combine(out, Math.sqrt(1 - length / left), out, Math.sqrt(length) / left, remaining);
            k.combine(remaining, 1, remaining, -Math.sqrt(length), out);
        }
    }

    private void settleAnchors() {
        int last = anchors.length - 1;
        draw(0);
        for (int factor = 0; factor < normals.length; factor++) {
            k.affine(increments[last][factor], Math.sqrt(span(0, last)), normals[factor], 0);
        }
        for (int i = 0; i < splits.size(); i++) {
            Split split = splits.get(i);
            double whole = span(split.left(), split.right());
            double share = span(split.left(), split.middle()) / whole;
            draw(i + 1);
            for (int factor = 0; factor < normals.length; factor++) {
                float[] first = increments[split.middle()][factor];
                float[] second = increments[split.right()][factor];
                k.combine(first, share, second, Math.sqrt(whole * share * (1 - share)), normals[factor]);
                k.combine(second, 1, second, -1, first);
            }
        }
    }

    /** Past the dimensions that Sobol' points have, normals are independent. */
    private void draw(int level) {
        long[] own = seeds[block % Sampling.SCRAMBLINGS];
        for (int factor = 0; factor < normals.length; factor++) {
            int dimension = level * normals.length + factor;
            if (dimension < own.length) {
                k.sobolNormals(
                        normals[factor], Sobol.dimension(dimension), block / Sampling.SCRAMBLINGS, own[dimension]);
            } else {
                k.normals(normals[factor], keys[factor], block, level, -1);
            }
        }
        if (reflection.length > 0 && level * normals.length < own.length) {
            int assets = reflection[0].length - 1;
            k.linear(scratch, reflection, normals, assets, false);
            for (int asset = 0; asset < assets; asset++) {
                k.combine(normals[asset], 1, normals[asset], -2 * reflection[0][asset], scratch[0]);
            }
        }
    }

    private double span(int from, int to) {
        return times[anchors[to]] - times[anchors[from]];
    }
}
