package backstep.process.variance;

import backstep.market.Black;
import backstep.math.kernel.VarianceTerms;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.util.FastMath;

/**
 * A step of the variance that is short against its reversion, in units where xi and the step are 1. The covariances are those of
 * the move of y with its Brownian motion.
 *
 * @param ratio 2 kappa theta / xi^2
 */
record ShortStep(double start, double ratio, double trueCovariance, double schemeCovariance) {
    private static final GaussIntegrator TIMES = new GaussIntegratorFactory().legendre(8, 0, 1);

    /** The normal's nodes reach six deviations, with so many in each. */
    private static final int NODES = 40;

    static ShortStep of(double start, double ratio, double rho) {
        ShortStep step = new ShortStep(start, ratio, 0, 0);
        double sum = 0;
        for (int node = -6 * NODES; node <= 6 * NODES; node++) {
            double z = (double) node / NODES;
            double next = step.next(z);
            sum += weight(z) * (rho * rho * (next - step.mean()) * z + (1 - rho * rho) * Math.sqrt((start + next) / 2));
        }
        return new ShortStep(start, ratio, step.exact(), sum);
    }

    private static double weight(double z) {
        return FastMath.exp(-z * z / 2) / NODES / Math.sqrt(2 * Math.PI);
    }

    private double mean() {
        return start + ratio / 2;
    }

    double psi() {
        return (start + ratio / 4) / mean() / mean();
    }

    /** The share of the next variance's mean that is not the start's. */
    double pulled() {
        return ratio / 2 / mean();
    }

    boolean isExponential() {
        return psi() >= VarianceTerms.SWITCH;
    }

    double kept() {
        return trueCovariance / schemeCovariance;
    }

    private double next(double z) {
        if (isExponential()) {
            return mean() * (psi() + 1) / 2 * Math.max(0, FastMath.log(2 / (psi() + 1) / Black.normal(-z)));
        }
        double curved = mean() * (1 - Math.sqrt(1 - psi() / 2));
        double root = Math.sqrt(mean() - curved) + Math.sqrt(curved) * z;
        return root * root;
    }

    /** From the variance's Laplace transform F, as E sqrt(v) = the integral of (1 - F(s)) s^-1.5 ds over 2 sqrt(pi). */
    private double exact() {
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

    /**
     * How often paths meet each of some rising starts, up to a factor. Near zero the variance's own density is start^(ratio - 1), and
     * one step of the scheme turns that into nearly the scheme's own.
     */
    static double[] masses(List<ShortStep> steps) {
        double[] tops = IntStream.range(0, steps.size() - 1)
                .mapToDouble(i -> (steps.get(i).start + steps.get(i + 1).start) / 2)
                .toArray();
        double[] masses = new double[steps.size()];
        for (int i = 0; i < tops.length; i++) {
            ShortStep from = steps.get(i);
            double mass = StrictMath.pow(tops[i], from.ratio) - (i == 0 ? 0 : StrictMath.pow(tops[i - 1], from.ratio));
            for (int node = -6 * NODES; node <= 6 * NODES; node++) {
                double z = (double) node / NODES;
                int found = Arrays.binarySearch(tops, from.next(z));
                masses[found >= 0 ? found : -found - 1] += mass * weight(z);
            }
        }
        return masses;
    }
}
