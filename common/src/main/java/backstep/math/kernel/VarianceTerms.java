package backstep.math.kernel;

import org.jspecify.annotations.Nullable;

/**
 * The constants of {@link Kernels#varianceStep}, which moves y, the logarithm of a martingale, and its variance v.
 *
 * <p>The variance follows Andersen's (2008) quadratic-exponential scheme on a normal z. With e its departure from its mean m over xi, y
 * takes a part that is a function of z, and then, given z, a part that is a quadratic in an independent normal. Each has a moment
 * generating function in closed form, so exp(y) is exactly a martingale. With the variance held still, a leverage function would move y
 * by about l sqrt(w) z + g w z^2. The terms in g keep the scheme of weak order two, and make it the step of a local volatility as xi
 * goes to zero. {@link ScalarVarianceStep} has the formulas.
 *
 * @param mean m, given v
 * @param spread the next variance's own variance, over xi^2
 * @param integral w, the variance's expected integral over the step
 * @param weight what that integral gains for each unit by which the next variance is above m
 * @param correlated rho, times what turns e into the integral of sqrt(v) dW
 * @param noise the share of variance that the asset's normal swaps for noise. With t = psi / (1 + psi), and q the constant's share
 *     of m, these multiply t, t^2, t^3 and t q in the quadratic branch, and then 1, t, q and q^2 in the exponential one.
 * @param leverage null where it is 1
 */
public record VarianceTerms(
        Line mean,
        Line spread,
        Line integral,
        float weight,
        float xi,
        float rho,
        float correlated,
        float[] noise,

        @Nullable Levered leverage) {
    /** The psi, the next variance's squared coefficient of variation, from which the scheme is exponential. */
    public static final float SWITCH = 1.5f;

    /** In each branch. */
    public static final int NOISE_TERMS = 4;

    /** Keeps the step's exponential moments finite. */
    static final float MOST_CURVATURE = 0.125f;

    static final float MOST_EXPONENT = 0.5f;

    /** In references: past this, l is no longer taken as linear in w. */
    public static final float FAR = 6;

    /** A constant plus a slope times v. */
    public record Line(float constant, float slope) {
        public static Line of(double constant, double slope) {
            return new Line((float) constant, (float) slope);
        }

        float at(float v) {
            return Fused.mulAdd(v, slope, constant);
        }
    }

    /**
     * A leverage function over the step.
     *
     * @param table by y: l at the reference w, and g
     * @param excess by cell of the table: how much more l is at the reference than at a w of zero
     */
    public record Levered(StepTable table, float[] excess, float inverseReference) {}

    /** Whether any path can be near enough to zero for the exponential branch. Psi is largest there. */
    boolean mayBeExponential() {
        return xi * xi * (spread.constant / mean.constant) / mean.constant > 0.99f * SWITCH;
    }

    /** 1 - rho^2. */
    float apart() {
        return 1 - rho * rho;
    }

    /** What the correlated part's -l^2 / 2 times the integral adds to the loading on e. */
    float throughIntegral() {
        return -xi * weight * rho * rho;
    }
}
