package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.surface.FittedSurface;
import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.StepTable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A fitted surface's local volatility, tabulated for the time steps. Time is cut into bands at the expiries, and wherever
 * it has grown fourfold. Each band has even nodes in y, the logarithm of the surface's martingale.
 */
public final class LocalVolatility implements Serializable {
    static final int NODES = Kernels.TABLE_NODES;

    /** In deviations to the band's end. The node of y = 0 is far to the right, since a skew's left tail is long. */
    private static final double SPACING = 0.08;

    private static final int CENTRE = 170;

    private final FittedSurface fit;
    private final @Nullable Surface surface;

    /** By the time at which each ends. */
    private transient @Nullable Map<Double, Band> bands;

    record Band(double spacing, Surface.Section[] sections) {
        /** For the times that the same expiries come before as before this one. */
        static Band of(Surface surface, double spacing, double time) {
            Surface.Section[] sections = new Surface.Section[NODES];
            Arrays.setAll(sections, node -> surface.section((node - CENTRE) * spacing, time));
            return new Band(spacing, sections);
        }

        StepTable table(double[] linear, double[] quadratic) {
            return StepTable.of(-CENTRE * spacing, spacing, linear, quadratic);
        }

        /** By node: the local volatility half way through a step, times the root of its length. */
        double[] deviations(double from, double to) {
            return Arrays.stream(variances((from + to) / 2))
                    .map(variance -> Math.sqrt(variance * Math.max(to - from, 0)))
                    .toArray();
        }

        double[] variances(double time) {
            double[] variances = new double[NODES];
            for (int node = 0; node < NODES; node++) {
                variances[node] = sections[node].localVariance(time);
            }
            return variances;
        }
    }

    LocalVolatility(FittedSurface fit) {
        this.fit = fit;
        surface = fit.surface().orElse(null);
    }

    public FittedSurface fit() {
        return fit;
    }

    /** Only once the fit is known to serve some horizon. */
    public Surface surface() {
        return requireNonNull(surface);
    }

    /** The step between two times, which must not cross an expiry. */
    StepTable step(double from, double to) {
        Band band = band((from + to) / 2);
        StepMoments.Coefficients step = new StepMoments(band::variances, band.spacing(), from, to).solve();
        return band.table(step.linear(), step.quadratic());
    }

    synchronized Band band(double time) {
        double start =
                surface().expiries().filter(expiry -> expiry < time).max().orElse(0);
        double next =
                surface().expiries().filter(expiry -> expiry >= time).min().orElse(Double.POSITIVE_INFINITY);
        double end = start == 0 ? next : 4 * start;
        while (end < time) {
            end *= 4;
        }
        if (bands == null) {
            bands = new HashMap<>();
        }
        return bands.computeIfAbsent(
                Math.min(end, next),
                last -> Band.of(surface(), SPACING * Math.sqrt(surface().totalVariance(0, last)), time));
    }
}
