package backstep.market.heston;

import backstep.market.Curve;
import backstep.market.HestonParameter;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The law of a variance: dv = kappa (theta - v) dt + xi sqrt(v) dW, from v0. Its motion has the correlation rho with the asset's. */
public record Heston(double v0, double kappa, double theta, double xi, double rho) implements Serializable {
    /** No price can tell this from no reversion at all, and it spares every formula that limit. */
    private static final double SLOWEST = 1e-6;

    public static Heston of(ToDoubleFunction<HestonParameter> values) {
        return new Heston(
                values.applyAsDouble(HestonParameter.V0),
                values.applyAsDouble(HestonParameter.KAPPA),
                values.applyAsDouble(HestonParameter.THETA),
                values.applyAsDouble(HestonParameter.XI),
                values.applyAsDouble(HestonParameter.RHO));
    }

    public double get(HestonParameter parameter) {
        return switch (parameter) {
            case V0 -> v0;
            case KAPPA -> kappa;
            case THETA -> theta;
            case XI -> xi;
            case RHO -> rho;
        };
    }

    /** Kappa, held above zero. */
    public double reversion() {
        return Math.max(kappa, SLOWEST);
    }

    /** The share of a surprise in the variance that is left after some time. */
    public double decay(double length) {
        return StrictMath.exp(-reversion() * length);
    }

    /** The same, on average over that time. */
    public double persistence(double length) {
        return length > 0 ? -StrictMath.expm1(-reversion() * length) / (reversion() * length) : 1;
    }

    /** The expected variance at a time. */
    public double mean(double time) {
        return theta + (v0 - theta) * decay(time);
    }

    /** The same, on average between two times. */
    public double mean(double from, double to) {
        return theta + (mean(from) - theta) * persistence(to - from);
    }

    /** The variance's standard deviation at a time, over its mean. */
    public double dispersion(double time) {
        double lasting = time * persistence(time);
        return xi * Math.sqrt(lasting * (v0 * decay(time) + theta * reversion() * lasting / 2)) / mean(time);
    }

    /** The expected variance, on pillars from a day to a century. */
    public Curve variance() {
        double[] times = IntStream.rangeClosed(-17, 14)
                .mapToDouble(i -> StrictMath.pow(2, i / 2.0))
                .toArray();
        return new Curve(times, Arrays.stream(times).map(time -> mean(0, time)).toArray());
    }
}
