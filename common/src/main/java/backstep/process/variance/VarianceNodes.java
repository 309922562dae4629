package backstep.process.variance;

import backstep.market.heston.Heston;
import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Nodes of u, the variance over its expected value at the same time. It starts at 1, which is a node, and its mean stays there. They
 * are nearly even in the root of u, in which it diffuses evenly, and grow sparser in its long upper tail.
 *
 * @param below the number of nodes under 1
 */
public record VarianceNodes(double spacing, int below, int count) implements Serializable {
    /** The root of u from which the nodes spread out. */
    private static final double KNEE = 1.1;

    private static final double ONE = FastMath.asinh(1 / KNEE);

    /** Covers all that u is likely to reach up to a horizon. */
    public static VarianceNodes covering(Heston heston, double horizon, int count) {
        double dispersion = IntStream.rangeClosed(0, 12)
                .mapToDouble(halvings -> heston.dispersion(horizon / (1 << halvings)))
                .reduce(1e-3, Math::max);
        double lowest = FastMath.asinh(Math.max(0, 1 - 3 * dispersion) / KNEE);
        double highest = FastMath.asinh(Math.sqrt(1 + dispersion * (6 + 12 * dispersion)) / KNEE);
        int below = Math.max(2, (int) ((count - 1) * (ONE - lowest) / (highest - lowest)));
        return new VarianceNodes((ONE - lowest) / below, below, count);
    }

    /** Half the spacing over the same range. */
    public VarianceNodes refined() {
        return new VarianceNodes(spacing / 2, 2 * below, 2 * count - 1);
    }

    public double[] values() {
        return IntStream.range(0, count)
                .mapToDouble(node -> KNEE * FastMath.sinh(ONE + (node - below) * spacing))
                .map(root -> root * root)
                .toArray();
    }
}
