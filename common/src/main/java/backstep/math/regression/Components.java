package backstep.math.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes many samples on the same paths as weighted sums of a few uncorrelated components, by Gram and Schmidt's method. Each component
 * is what the earlier ones leave of the sample that they explain least, which is its pivot.
 */
public final class Components {
    /** Samples are floats, so less than this share of the largest variance is rounding. */
    private static final double NEGLIGIBLE = 1e-9;

    private final List<Integer> pivots = new ArrayList<>();

    /** By component, then sample. Each component has a variance of 1. */
    private final List<double[]> loadings = new ArrayList<>();

    /** Finds at most so many. The samples are used up. */
    public Components(double[][] samples, int most) {
        for (double[] sample : samples) {
            double mean = Arrays.stream(sample).sum() / sample.length;
            Arrays.setAll(sample, path -> sample[path] - mean);
        }
        double least = 0;
        while (pivots.size() < most) {
            double[] left = Stream.of(samples)
                    .mapToDouble(sample -> covariance(sample, sample))
                    .toArray();
            int pivot = IntStream.range(0, left.length)
                    .reduce((a, b) -> left[b] > left[a] ? b : a)
                    .orElseThrow();
            if (!(left[pivot] > least)) {
                break;
            }
            least = Math.max(least, NEGLIGIBLE * left[pivot]);
            pivots.add(pivot);
            double deviation = Math.sqrt(left[pivot]);
            double[] component = Arrays.stream(samples[pivot])
                    .map(value -> value / deviation)
                    .toArray();
            loadings.add(Stream.of(samples)
                    .mapToDouble(sample -> remove(sample, component))
                    .toArray());
        }
    }

    private static double remove(double[] sample, double[] component) {
        double loading = covariance(sample, component);
        for (int path = 0; path < sample.length; path++) {
            sample[path] -= loading * component[path];
        }
        return loading;
    }

    private static double covariance(double[] first, double[] second) {
        double sum = 0;
        for (int path = 0; path < first.length; path++) {
            sum += first[path] * second[path];
        }
        return sum / first.length;
    }

    /** By component: the position of its sample. */
    public List<Integer> pivots() {
        return List.copyOf(pivots);
    }

    public double loading(int sample, int component) {
        return loadings.get(component)[sample];
    }

    /** The first components, from the values of as many pivots on any path, or from their means. */
    public double[] from(double[] values) {
        double[] components = values.clone();
        for (int i = 0; i < components.length; i++) {
            for (int earlier = 0; earlier < i; earlier++) {
                components[i] -= loading(pivots.get(i), earlier) * components[earlier];
            }
            components[i] /= loading(pivots.get(i), i);
        }
        return components;
    }
}
