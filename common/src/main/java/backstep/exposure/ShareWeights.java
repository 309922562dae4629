package backstep.exposure;

import backstep.math.kernel.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What each unit of a trade's value adds to its share of the CVA and of the DVA. On a path it has the set's exposure times its part of the set's value.
 *
 * @param byPath by adjustment, time and path; empty at a time that is not reported
 * @param today by adjustment
 * @param alike by adjustment: what all the trades share evenly, where the set's value is near zero
 */
public record ShareWeights(float[][][] byPath, double[] today, double[] alike) implements Serializable {
    /** A value is near zero below this share of the exposure, which bounds each weight. */
    private static final double NEAR_ZERO = 0.05;

    static ShareWeights empty(int times) {
        return new ShareWeights(new float[2][times][0], new double[2], new double[2]);
    }

    /** Takes in one date, whose place is -1 for today. {@code rates} is by adjustment: what a unit of that date's exposure costs. */
    void put(int place, double[] values, double[] exposures, double[] rates) {
        int paths = place < 0 ? 1 : SetPlan.SHARED_PATHS;
        for (int side = 0; side < 2; side++) {
            float[] weights = new float[paths];
            for (int path = 0; path < paths; path++) {
                double cost = rates[side] * Math.max(side == 0 ? exposures[path] : -exposures[path], 0) / paths;
                if (Math.abs(values[path]) <= NEAR_ZERO * Math.abs(exposures[path])) {
                    alike[side] += cost;
                } else {
                    weights[path] = (float) (cost / values[path]);
                }
            }
            if (place < 0) {
                today[side] = weights[0];
            } else {
                byPath[side][place] = weights;
            }
        }
    }

    void add(double[] shares, float[][] values, int block) {
        for (int side = 0; side < 2; side++) {
            for (int time = 0; time < values.length; time++) {
                if (byPath[side][time].length > 0) {
                    shares[side] += Rows.dot(
                            values[time],
                            Arrays.copyOfRange(byPath[side][time], block * Rows.LANES, (block + 1) * Rows.LANES));
                }
            }
        }
    }

    /** Without the paths, which only executors need. */
    public ShareWeights brief() {
        return new ShareWeights(new float[2][0][], today, alike);
    }

    /** Each trade's share of one adjustment, from its value today and its share of the later dates. They are made to add up to the total, by size. */
    public double[] completed(int side, double[] values, double[] later, double total) {
        double[] shares = IntStream.range(0, values.length)
                .mapToDouble(i -> later[i] + today[side] * values[i] + alike[side] / values.length)
                .toArray();
        double miss = total - Arrays.stream(shares).sum();
        double size = Arrays.stream(shares).map(Math::abs).sum();
        return Arrays.stream(shares)
                .map(share -> share + miss * (size > 0 ? Math.abs(share) / size : 1.0 / shares.length) + 0.0)
                .toArray();
    }
}
