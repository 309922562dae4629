package backstep.engine.approximation;

import backstep.market.Curve;
import backstep.process.Asset;
import backstep.process.Model;
import java.util.Arrays;
import java.util.List;

/**
 * How each asset is expected to move between two times. Features are built from it. They need to be smooth and near
 * the mark, not exact, since a network or a regression corrects them.
 *
 * @param growth the ratio of the forwards
 * @param deviation of the logarithm
 * @param start the forward at the first time, in the asset's unit
 */
record ForwardMoments(double[] start, double[] growth, double[] deviation) {
    /** Deviations are held above this wherever they divide. */
    static final double LEAST_DEVIATION = 1e-4;

    /** Makes them, sharing the work that is the same for all times. */
    static final class Source {
        private final List<Asset> assets;
        private final List<Curve> variances;

        Source(Model model) {
            assets = model.assets();
            variances = assets.stream().map(Asset::variance).toList();
        }

        ForwardMoments between(double from, double to) {
            int n = assets.size();
            ForwardMoments moments = new ForwardMoments(new double[n], new double[n], new double[n]);
            for (int i = 0; i < n; i++) {
                Asset asset = assets.get(i);
                double forward = asset.forward(from);
                moments.start[i] = forward / asset.unit();
                moments.growth[i] = asset.forward(to) / forward;
                moments.deviation[i] = Model.deviation(variances.get(i), from, to);
            }
            return moments;
        }
    }

    double meanDeviation() {
        return Math.max(Arrays.stream(deviation).sum() / deviation.length, LEAST_DEVIATION);
    }
}
