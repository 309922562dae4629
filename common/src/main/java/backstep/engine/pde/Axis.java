package backstep.engine.pde;

import backstep.market.Curve;
import backstep.market.Extreme;
import backstep.market.surface.Surface;
import backstep.process.Asset;
import backstep.process.Escrow;
import backstep.process.Model;
import backstep.process.VarianceLaw;
import backstep.process.variance.Plane;
import backstep.process.variance.Walls;
import backstep.product.Touch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One asset's part in the equation. Its growth is taken out of the coordinate y, so only diffusion is left. Dividends in
 * escrow are taken out too.
 */
final class Axis {
    private static final double SAME_SHIFT = 1e-9;

    private final Asset asset;
    private final Lattice lattice;
    private final int axis;
    private final double start;
    private final Curve variance;
    private final Curve defaultDrift;
    private final Escrow escrow;
    private final @Nullable Surface surface;

    /** Under a surface: the logarithm of its martingale at y = 0. */
    private final double origin;

    /** By node, for the times after so many expiries. */
    private final Surface.Section[] sections;

    private int expiriesBefore = -1;

    /** Under stochastic volatility: the variances by node, and the logarithm of the martingale at y = 0 that they are for. */
    private VarianceLaw.@Nullable Variances variances;

    private double lastShift;

    Axis(Model model, Lattice lattice, int axis, double start) {
        asset = model.assets().get(axis);
        defaultDrift = model.defaultDrift(axis);
        this.lattice = lattice;
        this.axis = axis;
        this.start = start;
        variance = asset.variance();
        escrow = new Escrow(asset);
        sections = new Surface.Section[lattice.points()];
        surface = asset.hasSurface() ? asset.localVolatility().surface() : null;
        origin = StrictMath.log((asset.spot() - escrow.at(start)) / (asset.forward(start) - escrow.at(start)));
    }

    /** In the asset's unit, the spot is certain + risky exp(y). */
    record Level(double certain, double risky) {}

    Level level(double time) {
        return !asset.isEscrowed()
                ? new Level(
                        0,
                        asset.spot()
                                / asset.unit()
                                * StrictMath.exp(asset.carry(start, time) + defaultDrift.integral(start, time)))
                : new Level(
                        escrow.at(time) / asset.unit(),
                        (asset.forward(time) - escrow.at(time)) / asset.unit() * StrictMath.exp(origin));
    }

    /** Where some touches stand at a time. Values beyond them are set to zero. */
    Walls confine(double[] values, List<Touch> touches, double time) {
        Walls walls = Walls.NONE;
        for (Touch touch : touches) {
            if (touch.asset() == axis) {
                Level level = level(time);
                double y = StrictMath.log(Math.max(touch.level() / asset.unit() - level.certain(), 0) / level.risky());
                walls = touch.side() == Extreme.LOW
                        ? new Walls(Math.max(walls.low(), y), walls.high())
                        : new Walls(walls.low(), Math.min(walls.high(), y));
            }
        }
        int stride = lattice.stride(axis);
        for (int i = 0; i < lattice.points() && !walls.equals(Walls.NONE); i++) {
            if (!walls.contains(lattice.y(axis, i), lattice.spacings()[axis])) {
                for (int first = i * stride; first < values.length; first += stride * lattice.points()) {
                    Arrays.fill(values, first, first + stride, 0);
                }
            }
        }
        return walls;
    }

    void prepare(Splitting splitting, Walls walls, double from, double to) {
        double middle = (from + to) / 2;
        Surface local = surface;
        if (local != null && local.expiriesBefore(middle) != expiriesBefore) {
            expiriesBefore = local.expiriesBefore(middle);
            Arrays.setAll(sections, i -> local.section(origin + lattice.y(axis, i), middle));
        }
        double flat = Model.deviation(variance, from, to);
        splitting.prepare(
                axis,
                i -> local == null ? flat : Math.sqrt(sections[i].localVariance(middle) * (to - from)),
                asset.quantoDrift(from, to),
                local == null ? 0 : defaultDrift.integral(from, to),
                walls);
    }

    /** Under stochastic volatility. */
    void prepare(Plane plane, Walls walls, double from, double to) {
        double middle = (from + to) / 2;
        VarianceLaw law = asset.varianceLaw();
        double shift =
                StrictMath.log(level(middle).risky() * asset.unit() / (asset.forward(middle) - escrow.at(middle)));
        double[] y = IntStream.range(0, lattice.points())
                .mapToDouble(i -> shift + lattice.y(axis, i))
                .toArray();
        int expiries = surface == null ? 0 : surface.expiriesBefore(middle);
        if (variances == null || expiries != expiriesBefore || Math.abs(shift - lastShift) > SAME_SHIFT) {
            variances = law.variances(y, middle);
            expiriesBefore = expiries;
            lastShift = shift;
        }
        // The plane measures a variance against its mean over the step.
        double scale = (to - from) * law.heston().mean(from, to) / law.heston().mean(middle);
        double[] leverage = Arrays.stream(variances.at(middle))
                .map(rate -> Math.sqrt(rate * scale))
                .toArray();
        plane.prepare(
                new Plane.Coefficients(
                        from,
                        to,
                        leverage,
                        asset.quantoDrift(from, to),
                        asset.isEscrowed() ? defaultDrift.integral(from, to) : 0),
                walls);
    }

    /** Takes values from just after a cash dividend at the end of a step to just before it. */
    void payDividend(double[] values, double from, double to) {
        double cash = asset.cash(from, to) / asset.unit();
        if (cash > 0 && !asset.isEscrowed()) {
            double centre = level(to).risky();
            double[] shifts = new double[lattice.points()];
            Arrays.setAll(
                    shifts,
                    i -> StrictMath.log(Math.max(
                            1 - cash / (centre * StrictMath.exp(lattice.y(axis, i))), Asset.FLOOR)));
            lattice.resample(values, axis, shifts);
        }
    }
}
