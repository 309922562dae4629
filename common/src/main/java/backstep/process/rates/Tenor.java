package backstep.process.rates;

import backstep.market.Curve;
import backstep.market.Time;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The periods of a forward-rate model.
 *
 * @param times rising from today. Forward j is fixed at times[j], and is paid at times[j + 1].
 * @param interest by forward: what 1 earns over its period on today's curve
 */
record Tenor(double[] times, double[] interest) implements Serializable {
    /** The ends of a trade's floating periods, with the first one's length repeated back to today. */
    static Tenor of(double[] periods, Curve curve, String currency) {
        NavigableSet<Double> all = new TreeSet<>(List.of(0.0));
        Arrays.stream(periods).filter(time -> time > Time.SAME).forEach(all::add);
        double length = periods.length < 2 ? periods[0] : Math.max(periods[1] - periods[0], second(periods));
        for (int back = 1; periods[0] - back * length > length / 100 && all.size() <= Limits.FORWARDS + 1; back++) {
            all.add(periods[0] - back * length);
        }
        if (all.size() > Limits.FORWARDS + 1) {
            throw new Refusal(
                    "product",
                    "lmm takes at most " + Limits.FORWARDS
                            + " forwards, and the floating periods from today make more: use --rates hull-white");
        }
        double[] times = all.stream().mapToDouble(Double::doubleValue).toArray();
        double[] interest = new double[times.length - 1];
        for (int j = 0; j < interest.length; j++) {
            interest[j] = StrictMath.expm1(curve.integral(times[j], times[j + 1]));
            if (j > 0 && interest[j] <= 0) {
                throw new Refusal(
                        "currency",
                        "lmm is lognormal, and the forward of " + Words.quote(currency) + " in "
                                + Words.number(times[j], 3) + " years is not above zero: use --rates hull-white");
            }
        }
        return new Tenor(times, interest);
    }

    /** The second period's length, where the first is a short stub. */
    private static double second(double[] periods) {
        return periods.length > 2 && periods[1] - periods[0] < 0.8 * (periods[2] - periods[1])
                ? periods[2] - periods[1]
                : 0;
    }

    int size() {
        return interest.length;
    }

    /** The one that a time begins or lies in, or else the nearest. */
    int period(double time) {
        return Math.max(0, Math.min(size() - 1, -Arrays.binarySearch(times, time + Time.SAME) - 2));
    }

    /** How much of a period has passed by a time. */
    double share(int period, double time) {
        double share = (time - times[period]) / (times[period + 1] - times[period]);
        return time - times[period] < Time.SAME ? 0 : Math.min(share, 1);
    }

    /** By forward: what a portfolio gains, on today's curve, for each unit of the forward's logarithm. */
    double[] slopes(Portfolio portfolio) {
        double[] slopes = new double[size()];
        for (int i = 0; i < portfolio.weights().length; i++) {
            for (int j = 0; j < slopes.length; j++) {
                slopes[j] -=
                        portfolio.weights()[i] * share(j, portfolio.maturities()[i]) * interest[j] / (1 + interest[j]);
            }
        }
        return slopes;
    }
}
