package backstep.process.variance;

import backstep.market.heston.Heston;
import backstep.market.surface.Surface;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The nodes and the times on which a leverage function is fitted. The nodes of y are scale x sinh of even steps, so that they resolve
 * the first days and still reach the last years' tails. A refit for a shifted market keeps them, so that their error cancels in a Greek.
 *
 * @param centre the node at y = 0
 */
record LeverageGrid(double scale, int centre, int points, VarianceNodes variances, double[] times)
        implements Serializable {
    private static final double SPACING = 0.05;
    private static final int VARIANCE_NODES = 64;

    /** Steps are even in the root of time, this many in the first year, and half as many after the last expiry. */
    private static final double RESOLUTION = 120;

    /** But no step is longer than this share of the time so far.  */
    private static final double GROWTH = 0.1;

    /**
     * Nor is it longer than this share of theta / xi^2, in which a variance forgets its size, or the leverage would feed on the scheme's
     * splitting error. The floor keeps the work in bounds.
     */
    private static final double STABLE_SHARE = 0.6;

    private static final double SHORTEST_FOR_STABILITY = 0.02;

    /** Later than this, the conditional variance is held as it then is. */
    private static final double HORIZON = 30;

    /** A refined grid has so many times the steps, and more variances. It ends sooner, to keep its work in bounds. */
    static LeverageGrid of(Surface surface, Heston heston, int refinement) {
        double[] expiries = surface.expiries().toArray();
        double horizon = Math.max(HORIZON / refinement, expiries[expiries.length - 1]);
        double first = Math.min(expiries[0], 1 / 12.0);
        double scale = Math.sqrt(surface.totalVariance(0, first)) / 3;
        int centre = (int) (FastMath.asinh(surface.reach(-1, horizon, 1e-7) / scale) / SPACING) + 4;
        int above = (int) (FastMath.asinh(surface.reach(1, horizon, 1e-7) / scale) / SPACING) + 4;
        // In the first step, y diffuses over about one node.
        List<Double> times = new ArrayList<>(List.of(0.0, first * SPACING * SPACING / 9));
        double stable = Math.max(SHORTEST_FOR_STABILITY, STABLE_SHARE * heston.theta() / (heston.xi() * heston.xi()));
        for (double expiry : expiries) {
            extend(
                    times,
                    expiry,
                    time -> Math.min(stable, Math.min(GROWTH * time, 2 * Math.sqrt(time) / RESOLUTION)) / refinement);
        }
        extend(
                times,
                horizon,
                time -> Math.min(stable, Math.min(GROWTH * time, 4 * Math.sqrt(time) / RESOLUTION)) / refinement);
        return new LeverageGrid(
                scale,
                centre,
                centre + above + 1,
                VarianceNodes.covering(heston, horizon, (int) (VARIANCE_NODES * Math.sqrt(refinement))),
                times.stream().mapToDouble(Double::doubleValue).toArray());
    }

    private static void extend(List<Double> times, double end, DoubleUnaryOperator longest) {
        for (double time = times.get(times.size() - 1); time < end; ) {
            double left = Math.ceil((end - time) / longest.applyAsDouble(time));
            time = left <= 1 ? end : time + (end - time) / left;
            times.add(time);
        }
    }

    double[] nodes() {
        return IntStream.range(0, points)
                .mapToDouble(node -> scale * FastMath.sinh((node - centre) * SPACING))
                .toArray();
    }

    /** Where y lies among the nodes, held within them. */
    double position(double y) {
        return Math.max(0, Math.min(points - 1.0, centre + FastMath.asinh(y / scale) / SPACING));
    }

    /** The first of the four nodes that a cubic at a position goes through. */
    int first(double position) {
        return Math.max(0, Math.min(points - 4, (int) position - 1));
    }

    /** The cubic through four values at 0 to 3. */
    static double cubic(double at, double a, double b, double c, double d) {
        return at * (at - 3) * ((at - 2) * b - (at - 1) * c) / 2 + (at - 1) * (at - 2) * (at * d - (at - 3) * a) / 6;
    }
}
