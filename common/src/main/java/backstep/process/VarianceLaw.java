package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.Time;
import backstep.market.heston.Heston;
import backstep.market.heston.HestonFormula;
import backstep.market.surface.FittedSurface;
import backstep.market.surface.Surface;
import backstep.process.variance.Decorrelation;
import backstep.process.variance.Leverage;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How a name's variance moves, as calibrated.
 *
 * @param local with {@code leverage}: null under Heston's model
 * @param quotes each quote that was used, beside the model's value of it
 */
public record VarianceLaw(
        Heston heston,
        Decorrelation decorrelation,
        @Nullable LocalVolatility local,
        @Nullable Leverage leverage,
        List<FittedSurface.FittedQuote> quotes)
        implements Serializable {
    /** By node of y: the variance of y a year where the variance has its expected value. */
    public interface Variances {
        double[] at(double time);
    }

    /** For times that the same expiries come before as before this one. */
    public Variances variances(double[] y, double time) {
        if (local == null) {
            return at ->
                    DoubleStream.generate(() -> heston.mean(at)).limit(y.length).toArray();
        }
        Surface surface = local.surface();
        return variances(
                Arrays.stream(y).mapToObj(node -> surface.section(node, time)).toArray(Surface.Section[]::new),
                requireNonNull(leverage).positions(y));
    }

    Variances variances(Surface.Section[] sections, double[] positions) {
        return at -> {
            // A theta may start just before today.
            double time = Math.max(at, Time.SAME);
            double[] variances = requireNonNull(leverage).conditional(positions, time);
            for (int node = 0; node < variances.length; node++) {
                variances[node] = sections[node].localVariance(time) / variances[node];
            }
            return variances;
        };
    }

    /** How far from the money, in log moneyness, a put (side -1) or a call (side 1) is worth no more than a fraction of the forward. */
    public double reach(int side, double time, double negligible) {
        if (local != null) {
            return local.surface().reach(side, time, negligible);
        }
        HestonFormula formula = new HestonFormula(heston, time);
        double k = Math.sqrt(heston.mean(0, time) * time);
        while (k < Surface.FURTHEST && formula.value(side, StrictMath.exp(side * k)) > negligible) {
            k *= 1.1;
        }
        return k;
    }
}
