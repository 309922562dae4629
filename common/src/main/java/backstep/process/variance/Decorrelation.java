package backstep.process.variance;

import backstep.market.heston.Heston;
import backstep.math.kernel.VarianceTerms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * How much of an asset's normal a variance step must swap for an independent one, so that assets keep their covariance.
 *
 * <p>Over a step, the true move of y has the covariance E[integral of sqrt(v) dt] with its Brownian motion. The quadratic-exponential
 * scheme gets the move's variance right, but makes it a function of the step's end points alone, and so ties it too closely to that
 * motion. Near a variance of zero the excess does not shrink with the step. So each normal z becomes l z + sqrt(1 - l^2) z', where l is the
 * true covariance over the scheme's. One asset's law is the same for any l.
 *
 * <p>For short steps, l depends only on a {@link ShortStep}'s start. 1 - l^2 is fitted in each branch of the scheme, by the terms of
 * {@link VarianceTerms#noise}. From a start of nearly zero the scheme may be tied too loosely, which no noise mends. So the noise of
 * low starts may then be reduced until the covariance is right on average over the starts that paths meet.
 */
public final class Decorrelation implements Serializable {
    public static final Decorrelation NONE = new Decorrelation();

    private static final int STARTS = 48;
    private static final int TERMS = VarianceTerms.NOISE_TERMS;

    /** Past this ratio 2 kappa theta / xi^2, psi is so small that the first term serves. */
    private static final double SMOOTH = 20;

    /** The place of t^3 among the terms. */
    private static final int CUBE = 2;

    /** Centring looks at the starts below this, and shifts a term by no more than the next. */
    private static final double NEAR = 8;

    private static final double WIDEST = 4;

    private final float[] coefficients = new float[2 * TERMS];

    private Decorrelation() {}

    public float[] coefficients() {
        return coefficients;
    }

    /**
     * {@code centred} suits short steps, such as a leverage function needs. On long ones the paths have yet to gather at zero, so centring
     * would err by more than it mends.
     */
    public static Decorrelation of(Heston heston, boolean centred) {
        Decorrelation fit = new Decorrelation();
        double feller = 2 * heston.reversion() * heston.theta() / (heston.xi() * heston.xi());
        if (!(feller <= SMOOTH)) {
            fit.coefficients[0] = (float) ((1 - heston.rho() * heston.rho()) / 16);
            return fit;
        }
        double ratio = Math.max(feller, 1e-3);
        // Many paths start at exactly zero.
        List<ShortStep> steps = IntStream.range(0, STARTS)
                .mapToDouble(i -> i == 0
                        ? 0
                        : ratio / 32 * StrictMath.pow((1280 + 320 * ratio) / ratio, (i - 1.0) / (STARTS - 2)))
                .mapToObj(start -> ShortStep.of(start, ratio, heston.rho()))
                .toList();
        fit.fit(steps.stream().filter(step -> !step.isExponential()).toList(), 0);
        if (steps.get(0).isExponential()) {
            fit.fit(steps.stream().filter(ShortStep::isExponential).toList(), TERMS);
            if (centred) {
                fit.centre(steps);
            }
        }
        return fit;
    }

    private void fit(List<ShortStep> steps, int first) {
        double[][] terms = new double[steps.size()][];
        double[] targets = new double[steps.size()];
        for (int i = 0; i < terms.length; i++) {
            ShortStep step = steps.get(i);
            double weight = 1 + step.start();
            terms[i] = Arrays.stream(terms(step)).map(term -> weight * term).toArray();
            targets[i] = weight * (1 - step.kept() * step.kept());
        }
        double[] fitted = new SingularValueDecomposition(new Array2DRowRealMatrix(terms, false))
                .getSolver()
                .solve(new ArrayRealVector(targets, false))
                .toArray();
        for (int term = 0; term < TERMS; term++) {
            coefficients[first + term] = (float) fitted[term];
        }
    }

    private static double[] terms(ShortStep step) {
        double t = step.psi() / (1 + step.psi());
        double q = step.pulled();
        return step.isExponential() ? new double[] {1, t, q, q * q} : new double[] {t, t * t, t * t * t, t * q};
    }

    private void centre(List<ShortStep> steps) {
        double[] masses = ShortStep.masses(steps);
        UnivariateFunction excess = shift -> IntStream.range(0, STARTS)
                .filter(i -> steps.get(i).start() < NEAR)
                .mapToDouble(i -> masses[i] * excess(steps.get(i), shift))
                .sum();
        float shift = (float)
                (excess.value(-WIDEST) <= 0 ? -WIDEST : new BrentSolver(1e-7).solve(200, excess, -WIDEST, WIDEST));
        coefficients[TERMS] += shift;
        coefficients[CUBE] += shift;
    }

    /** Of the covariance, with a shift of the exponential branch's constant and of the other's cube. */
    private double excess(ShortStep step, double shift) {
        double[] terms = terms(step);
        int first = step.isExponential() ? TERMS : 0;
        double share = shift * terms[step.isExponential() ? 0 : CUBE]
                + IntStream.range(0, TERMS)
                        .mapToDouble(term -> coefficients[first + term] * terms[term])
                        .sum();
        return Math.sqrt(1 - Math.max(0, Math.min(1, share))) * step.schemeCovariance() - step.trueCovariance();
    }
}
