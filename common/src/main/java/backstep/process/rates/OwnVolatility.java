package backstep.process.rates;

import backstep.market.Curve;
import backstep.support.Words;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * What a lognormal price's own volatility must be where it drifts at moving rates. The logarithm's whole variance is then the quoted one at the end of
 * every step, so a European option of any expiry keeps its price.
 *
 * @param pulls none, one or two
 * @param between the correlation of two rates
 */
public record OwnVolatility(List<Pull> pulls, double between) {
    /** A rate that the price grows at (a sign of 1), or that it yields (-1). */
    public record Pull(HullWhite model, int sign, double correlation) {}

    /**
     * Its own deviations.
     *
     * @param exceededFrom the first time from which the rates alone give more variance than is quoted, so that the deviations only come as near as they can;
     *     or infinity
     */
    public record Found(double[] deviations, double exceededFrom) implements Serializable {
        public Optional<String> excess(String name) {
            return Optional.of(exceededFrom)
                    .filter(Double::isFinite)
                    .map(time -> "from " + Words.number(time, 3) + " years on, moving rates alone give "
                            + Words.quote(name) + " more than its quoted volatility");
        }
    }

    /** By step. */
    public Found of(Curve quoted, double[] times) {
        double exceededFrom = Double.POSITIVE_INFINITY;
        int n = pulls.size();
        // Of each short rate with each, and with the price's logarithm.
        double[][] rates = new double[n][n];
        double[] withPrice = new double[n];
        double[] deviations = new double[times.length - 1];
        for (int step = 0; step < deviations.length; step++) {
            double from = times[step];
            double to = times[step + 1];
            List<HullWhite.Step> steps = pulls.stream()
                    .map(pull -> pull.model.step(times[0], from, to))
                    .toList();
            double left = quoted.integral(from, to);
            double cross = 0;
            double[] carried = withPrice.clone();
            for (int i = 0; i < n; i++) {
                HullWhite.Step a = steps.get(i);
                int sign = pulls.get(i).sign;
                left -= 2 * sign * a.reach() * withPrice[i];
                cross += sign * a.along() * pulls.get(i).correlation;
                carried[i] *= a.decay();
                for (int j = 0; j < n; j++) {
                    HullWhite.Step b = steps.get(j);
                    double correlation = i == j ? 1 : between;
                    left -= sign
                            * pulls.get(j).sign
                            * (a.reach() * b.reach() * rates[i][j]
                                    + correlation * (a.along() * b.along() + a.across() * b.across()));
                    carried[i] += pulls.get(j).sign
                            * (a.decay() * b.reach() * rates[i][j]
                                    + correlation * (a.spread() * b.along() - a.reversion() * a.across() * b.across()));
                    rates[i][j] = a.decay() * b.decay() * rates[i][j]
                            + correlation
                                    * (a.spread() * b.spread()
                                            + a.reversion() * a.across() * b.reversion() * b.across());
                }
            }
            double root = Math.sqrt(Math.max(cross * cross + left, 0)) - cross;
            deviations[step] = to > from ? Math.max(root, 0) : 0;
            if (to > from && (root < -1e-9 || cross * cross + left < -1e-15)) {
                exceededFrom = Math.min(exceededFrom, from);
            }
            for (int i = 0; i < n; i++) {
                withPrice[i] = carried[i] + deviations[step] * steps.get(i).spread() * pulls.get(i).correlation;
            }
        }
        return new Found(deviations, exceededFrom);
    }
}
