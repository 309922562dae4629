package backstep.process.variance;

import backstep.market.Black;
import backstep.market.heston.Heston;
import backstep.math.kernel.VarianceTerms;
import java.io.Serializable;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.util.FastMath;

/**
 * How much of an asset's normal a variance step must swap for an independent one, so that assets keep their covariance.
 *
 * <p>Over a step, the true move of y has the covariance E[integral of sqrt(v) dt] with its Brownian motion. The quadratic-exponential
 * scheme gets the move's variance right, but makes it a function of the step's end points alone, and so ties it too closely to that
 * motion. Near a variance of zero the excess does not shrink with the step. So each normal z becomes l z + sqrt(1 - l^2) z', where l is the
 * true covariance over the scheme's. One asset's law is the same for any l.
 *
 * <p>For short steps, l depends only on psi, the scheme's squared coefficient of variation. With t = psi / (1 + psi), 1 - l^2 is fitted by
 * t (a + b t + c t^2), plus d where the scheme is exponential.
 */
public record Decorrelation(double a, double b, double c, double d) implements Serializable {

    private static final GaussIntegrator TIMES = new GaussIntegratorFactory().legendre(8, 0, 1);
    private static final int STARTS = 32;

    /** Past this ratio 2 kappa theta / xi^2, psi is so small that the first term serves. */
    private static final double SMOOTH = 20;

    public float[] coefficients() {
        return new float[] {(float) a, (float) b, (float) c, (float) d};
    }

    public static Decorrelation of(Heston heston) {
        double feller = 2 * heston.reversion() * heston.theta() / (heston.xi() * heston.xi());
        if (feller > SMOOTH) {
            return new Decorrelation((1 - heston.rho() * heston.rho()) / 16, 0, 0, 0);
        }
        double ratio = Math.max(feller, 1e-3);
        double[][] terms = new double[STARTS][];
        double[] targets = new double[STARTS];
        for (int i = 0; i < STARTS; i++) {
            // In units where xi and the step are 1. Many paths start at exactly zero.
            double start =
                    i == 0 ? 0 : ratio / 8 * StrictMath.pow((160 + 40 * ratio) / ratio, (i - 1.0) / (STARTS - 2));
            double weight = i == 0 ? 4 : 1 + Math.sqrt(start);
            double psi = (start + ratio / 4) / (start + ratio / 2) / (start + ratio / 2);
            double t = psi / (1 + psi);
            double kept = trueCovariance(start, ratio) / schemeCovariance(start, ratio, psi, heston.rho());
            terms[i] = new double[] {
                weight * t, weight * t * t, weight * t * t * t, psi > VarianceTerms.SWITCH ? weight : 0
            };
            targets[i] = weight * (1 - kept * kept);
        }
        double[] fitted = new SingularValueDecomposition(new Array2DRowRealMatrix(terms, false))
                .getSolver()
                .solve(new ArrayRealVector(targets, false))
                .toArray();
        return new Decorrelation(fitted[0], fitted[1], fitted[2], fitted[3]);
    }

    /** From the variance's Laplace transform F, as E sqrt(v) = the integral of (1 - F(s)) s^-1.5 ds over 2 sqrt(pi). */
    private static double trueCovariance(double start, double ratio) {
        return TIMES.integrate(root -> {
            double sum = 0;
            for (int i = -50; i <= 50; i++) {
                double s = FastMath.exp(0.7 * i);
                double spread = s * root * root / 2;
                sum -= FastMath.expm1(-ratio * FastMath.log1p(spread) - s * start / (1 + spread)) / Math.sqrt(s);
            }
            return 0.7 * sum * root / Math.sqrt(Math.PI);
        });
    }

    private static double schemeCovariance(double start, double ratio, double psi, double rho) {
        double mean = start + ratio / 2;
        double curved = mean * (1 - Math.sqrt(1 - Math.min(psi, VarianceTerms.SWITCH) / 2));
        double sum = 0;
        for (int i = -120; i <= 120; i++) {
            double z = i / 20.0;
            double root = Math.sqrt(mean - curved) + Math.sqrt(curved) * z;
            double next = psi > VarianceTerms.SWITCH
                    ? mean * (psi + 1) / 2 * Math.max(0, FastMath.log(2 / (psi + 1) / Black.normal(-z)))
                    : root * root;
            sum += FastMath.exp(-z * z / 2)
                    * (rho * rho * (next - mean) * z + (1 - rho * rho) * Math.sqrt((start + next) / 2));
        }
        return sum / 20 / Math.sqrt(2 * Math.PI);
    }
}
