package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import backstep.math.regression.BandedEquations.Form;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * One quote, as the fit sees it.
 *
 * @param value what {@code form} must be to match the quote
 * @param sensitivity the change in the quoted volatility for a unit change in the form
 * @param vega of its option, as a share of the forward
 */
record QuoteTarget(int expiry, int index, Form form, double value, double sensitivity, double vega) {
    static List<QuoteTarget> all(SmileSplines splines, List<Expiry> expiries) {
        List<QuoteTarget> targets = new ArrayList<>();
        for (int i = 0; i < expiries.size(); i++) {
            Expiry expiry = expiries.get(i);
            for (int quote = 0; quote < expiry.size(); quote++) {
                SmileSplines.Point point = splines.at(i, expiry.moneyness(quote));
                targets.add(new QuoteTarget(
                        i,
                        quote,
                        point.level(),
                        FastMath.log(expiry.totalVariance(quote) / point.scale()),
                        expiry.smile().vols()[quote] / 2,
                        expiry.vega(quote)));
            }
        }
        return targets;
    }

    /** The least-squares equations of the quotes, in volatility and each with its weight. */
    static BandedEquations equations(SmileSplines splines, List<QuoteTarget> targets, double[] weights) {
        BandedEquations equations = splines.equations();
        for (int i = 0; i < weights.length; i++) {
            QuoteTarget target = targets.get(i);
            equations.add(target.form, target.value, weights[i] * target.sensitivity * target.sensitivity);
        }
        return equations;
    }

    /** What those equations minimise. */
    static double squares(List<QuoteTarget> targets, double[] weights, double[] coefficients) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            double miss = targets.get(i).miss(coefficients);
            sum += weights[i] * miss * miss;
        }
        return sum;
    }

    /** How far the fit is from the quote, in volatility, to first order. */
    double miss(double[] coefficients) {
        return Math.abs(form.of(coefficients) - value) * sensitivity;
    }
}
