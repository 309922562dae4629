package backstep.process;

import backstep.market.Smile;
import java.util.Arrays;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;

/**
 * One expiry's total variance against k = ln(strike / forward): a natural cubic spline through the quotes. A rising
 * wing goes on in a straight line, no steeper than Lee's bound allows. A falling wing levels off above zero.
 */
final class SmileSpline {
    private static final double STEEPEST = 1.9;

    private final double low;
    private final double high;
    private final PolynomialSplineFunction variance;
    private final PolynomialSplineFunction slope;
    private final PolynomialSplineFunction curvature;

    SmileSpline(Smile smile, double forward) {
        double[] k = Arrays.stream(smile.strikes())
                .map(strike -> StrictMath.log(strike / forward))
                .toArray();
        double[] w =
                Arrays.stream(smile.vols()).map(vol -> vol * vol * smile.time()).toArray();
        if (k.length == 1) {
            k = new double[] {-1, 1};
            w = new double[] {w[0], w[0]};
        }
        low = k[0];
        high = k[k.length - 1];
        variance =
                k.length == 2 ? new LinearInterpolator().interpolate(k, w) : new SplineInterpolator().interpolate(k, w);
        slope = variance.polynomialSplineDerivative();
        curvature = slope.polynomialSplineDerivative();
    }

    /** The total variance and its first two derivatives in k. */
    double[] at(double k) {
        double edge = Math.max(low, Math.min(high, k));
        double w = variance.value(edge);
        double gradient = slope.value(edge);
        if (k >= low && k <= high) {
            return new double[] {w, gradient, curvature.value(k)};
        }
        double beyond = k - edge;
        if (gradient * beyond >= 0) {
            gradient = Math.max(-STEEPEST, Math.min(STEEPEST, gradient));
            return new double[] {w + gradient * beyond, gradient, 0};
        }
        double rate = 2 * gradient / w;
        double decay = StrictMath.exp(rate * beyond);
        return new double[] {w * (1 + decay) / 2, gradient * decay, gradient * rate * decay};
    }
}
