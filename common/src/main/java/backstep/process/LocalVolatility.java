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

    /** The surface whose deviations space the nodes. */
    private final @Nullable Surface spaced;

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

        /** What a moving rate leaves of them, on paths that started at some time. */
        double[] variances(double time, RateDrag drag, double since) {
            double[] variances = variances(time);
            Arrays.setAll(variances, node -> drag.left(variances[node], time - since, sections[node].k()));
            return variances;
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
        this(fit, fit.surface().orElse(null));
    }

    private LocalVolatility(FittedSurface fit, @Nullable Surface spaced) {
        this.fit = fit;
        this.spaced = spaced;
        surface = fit.surface().orElse(null);
    }

    public FittedSurface fit() {
        return fit;
    }

    /** Only once the fit is known to serve some horizon. */
    public Surface surface() {
        return requireNonNull(surface);
    }

    /** The same, tabulated on the nodes of another, so that their tables can be compared. */
    LocalVolatility onNodesOf(LocalVolatility other) {
        return new LocalVolatility(fit, other.spaced);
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
                last -> Band.of(
                        surface(), SPACING * Math.sqrt(requireNonNull(spaced).totalVariance(0, last)), time));
    }
}
