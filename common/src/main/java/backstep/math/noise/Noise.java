package backstep.math.noise;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The correlated Brownian motions of some named assets, at some times. Any grid whose times are among these sees the same motions,
 * so two grids, two markets or two trades can share them.
 *
 * @param loadings the lower factor of the assets' correlation, as layer weights
 * @param normals the motions that each asset has. Only its first is correlated with others.
 * @param times rising, from zero
 * @param anchors the positions of the times that Sobol' points settle, from the first to the last; empty for independent paths
 */
public record Noise(
        Randomness randomness,
        String purpose,
        List<String> names,
        float[][] loadings,
        int normals,
        double[] times,
        int[] anchors)
        implements Serializable {
    /** Times this close, in years, are one. */
    private static final double SAME = 1e-9;

    private static final int MOST_ANCHORS = 64;

    /** Independent paths, at times that may repeat and come in any order. */
    public static Noise independent(
            Randomness randomness,
            String purpose,
            List<String> names,
            float[][] loadings,
            int normals,
            double[] times) {
        double[] all = DoubleStream.concat(DoubleStream.of(0), Arrays.stream(times))
                .sorted()
                .toArray();
        double[] distinct = IntStream.range(0, all.length)
                .filter(i -> i == 0 || all[i] > all[i - 1] + SAME)
                .mapToDouble(i -> all[i])
                .toArray();
        return new Noise(randomness, purpose, names, loadings, normals, distinct, new int[0]);
    }

    /** With Sobol' points at some of its times, or at an even choice of them if there are many. */
    public Noise anchoredAt(double[] some) {
        int[] all = IntStream.concat(
                        IntStream.of(0, times.length - 1), Arrays.stream(some).mapToInt(this::position))
                .sorted()
                .distinct()
                .toArray();
        int count = Math.min(all.length - 1, MOST_ANCHORS);
        int[] chosen = IntStream.range(0, count == 0 ? 0 : count + 1)
                .map(i -> all[(int) ((long) i * (all.length - 1) / count)])
                .toArray();
        return new Noise(randomness, purpose, names, loadings, normals, times, chosen);
    }

    /** Of one of its times. */
    int position(double time) {
        return Math.abs(Arrays.binarySearch(times, time + SAME) + 1) - 1;
    }

    int factors() {
        return names.size() * normals;
    }

    /** What keys a factor's numbers. The assets' own motions come first. */
    String stream(int factor) {
        return purpose + " of " + names.get(factor % names.size()) + " " + factor / names.size();
    }

    static long tick(double time) {
        return Math.round(time / SAME);
    }
}
