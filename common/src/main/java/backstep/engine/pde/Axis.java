package backstep.engine.pde;

import backstep.market.Curve;
import backstep.process.Asset;
import backstep.process.LocalVolatility;
import backstep.process.Model;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One asset's part in the equation. Its growth is taken out of the coordinate, so only diffusion is left. */
final class Axis {
    private final Asset asset;
    private final Lattice lattice;
    private final int axis;
    private final double start;
    private final Curve variance;
    private final @Nullable LocalVolatility surface;

    Axis(Asset asset, Lattice lattice, int axis, double start) {
        this.asset = asset;
        this.lattice = lattice;
        this.axis = axis;
        this.start = start;
        variance = asset.variance();
        surface = asset.volatility().isSurface() ? new LocalVolatility(asset) : null;
    }

    /** The spot at y = 0, in the asset's unit. */
    double centre(double time) {
        return asset.spot() / asset.unit() * StrictMath.exp(asset.carry(start, time));
    }

    void prepare(Splitting splitting, double from, double to) {
        double middle = (from + to) / 2;
        double flat = Model.deviation(variance, from, to);
        LocalVolatility local = surface;
        double moneyness = StrictMath.log(centre(middle) * asset.unit() / asset.forward(middle));
        splitting.prepare(
                axis,
                i -> local == null ? flat : local.at(moneyness + lattice.y(axis, i), middle) * Math.sqrt(to - from),
                asset.quantoDrift(from, to));
    }

    /** Takes values from just after a cash dividend at the end of a step to just before it. */
    void payDividend(double[] values, double from, double to) {
        double cash = asset.cash(from, to) / asset.unit();
        if (cash > 0) {
            double centre = centre(to);
            double[] shifts = new double[lattice.points()];
            Arrays.setAll(
                    shifts,
                    i -> StrictMath.log(Math.max(
                            1 - cash / (centre * StrictMath.exp(lattice.y(axis, i))), Asset.FLOOR)));
            lattice.resample(values, axis, shifts);
        }
    }
}
