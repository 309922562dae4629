package backstep.product.option;

import backstep.market.Black;
import backstep.market.heston.HestonFormula;
import backstep.math.kernel.RowFunctions;
import backstep.process.Asset;
import backstep.process.Escrow;
import backstep.process.Model;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * (sign x (average - strike))+, where the average is a weighted sum or a geometric mean.
 *
 * @param sign 1 for a call, -1 for a put
 */
public record AveragePayoff(int sign, double strike, double[] weights, boolean geometric) implements Payoff {
    @Override
    public double value(double[] spots) {
        return Math.max(sign * (level(spots, weights) - strike), 0);
    }

    @Override
    public double scale(double[] spots) {
        return level(spots, Arrays.stream(weights).map(Math::abs).toArray());
    }

    double level(double[] spots, double[] by) {
        double sum = 0;
        for (int i = 0; i < spots.length; i++) {
            sum += by[i] * (geometric ? StrictMath.log(spots[i]) : spots[i]);
        }
        return geometric ? StrictMath.exp(sum) : sum;
    }

    @Override
    public int direction() {
        return Arrays.stream(weights).allMatch(weight -> weight >= 0) ? sign : 0;
    }

    @Override
    public BiConsumer<float[], float[][]> onRows(Model model, double unit, RowFunctions k) {
        AverageLevel average = new AverageLevel(this, model, unit, k);
        return (out, spots) -> {
            average.level(out, spots);
            k.affine(out, sign, out, -sign * strike / unit);
            k.clamp(out, out, 0, Float.MAX_VALUE);
        };
    }

    @Override
    public OptionalDouble expected(Model model, double start, double time) {
        if (model.assets().stream().anyMatch(asset -> !asset.isEscrowed() && asset.cash(0, time) > 0)
                || (model.size() > 1 && !geometric)) {
            return OptionalDouble.empty();
        }
        // One asset with a weight is a call or a put on that asset, by the weight's sign.
        double multiple = geometric ? 1 : weights[0];
        double side = sign * Math.signum(multiple);
        Asset first = model.assets().get(0);
        if (model.isStochastic() && !model.hasLocalVolatility()) {
            return model.size() > 1 || first.quanto() != null
                    ? OptionalDouble.empty()
                    : OptionalDouble.of(Math.abs(multiple) * heston(model, side, strike / multiple, start, time));
        }
        if (model.hasLocalVolatility()) {
            if (model.size() > 1
                    || first.quanto() != null
                    || start > 0
                    || model.defaultDrift(0).integral(time) != 0) {
                return OptionalDouble.empty();
            }
            double escrow = new Escrow(first).at(time);
            double forward = first.forward(time) - escrow;
            double struck = strike / multiple - escrow;
            double moneyness = StrictMath.log(Math.max(struck / forward, 1e-12));
            double deviation = Math.sqrt(first.localVolatility().surface().totalVariance(moneyness, time));
            return OptionalDouble.of(Math.abs(multiple) * Black.value(side, forward, struck, deviation));
        }
        double[] moments = logMoments(model, start, time);
        double forward = StrictMath.exp(moments[0] + moments[1] / 2);
        return OptionalDouble.of(
                Math.abs(multiple) * Black.value(side, forward, strike / multiple, Math.sqrt(moments[1])));
    }

    /** From today's spot and variance at {@code start}. */
    private static double heston(Model model, double side, double strike, double start, double time) {
        Asset asset = model.assets().get(0);
        Escrow escrow = new Escrow(asset);
        double forward = (asset.forward(time) - escrow.at(time))
                * (asset.spot() - escrow.at(start))
                / (asset.forward(start) - escrow.at(start))
                * StrictMath.exp(model.defaultDrift(0).integral(start, time));
        return forward
                * new HestonFormula(asset.varianceLaw().heston(), time - start)
                        .value(side, (strike - escrow.at(time)) / forward);
    }

    /** The mean and variance of the logarithm of the equally weighted geometric mean. */
    private static double[] logMoments(Model model, double start, double time) {
        double[] ends = DoubleStream.concat(
                        model.knots().filter(knot -> knot > start && knot < time), DoubleStream.of(time))
                .sorted()
                .toArray();
        int n = model.size();
        double mean = Arrays.stream(model.spots()).map(StrictMath::log).sum() / n;
        double variance = 0;
        double from = start;
        for (double to : ends) {
            double[] deviations = new double[n];
            for (int i = 0; i < n; i++) {
                Asset asset = model.assets().get(i);
                deviations[i] = Model.deviation(asset.variance(), from, to);
                mean += (asset.carry(from, to)
                                + model.defaultDrift(i).integral(from, to)
                                + (asset.quantoDrift(from, to) - deviations[i] / 2) * deviations[i])
                        / n;
            }
            double[] covariances = model.correlation().times(deviations);
            for (int i = 0; i < n; i++) {
                variance += deviations[i] * covariances[i] / n / n;
            }
            from = to;
        }
        return new double[] {mean, Math.max(variance, 0)};
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AveragePayoff that
                && sign == that.sign
                && Double.compare(strike, that.strike) == 0
                && Arrays.equals(weights, that.weights)
                && geometric == that.geometric;
    }

    @Override
    public int hashCode() {
        return Objects.hash(sign, strike, Arrays.hashCode(weights), geometric);
    }
}
