package backstep.process;

import backstep.market.heston.Heston;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.variance.Decorrelation;

/**
 * Takes a step of y, the logarithm of a martingale, and of its variance v. It serves one thread.
 *
 * <p>The variance follows Andersen's (2008) quadratic-exponential scheme on a normal z. With e its departure from its mean over xi, y
 * takes a part that is a function of z, and then, given z, a part that is a quadratic in an independent normal. Each has a moment
 * generating function in closed form, so exp(y) is exactly a martingale. A leverage function adds the terms in g that keep the scheme
 * of weak order two, by which it becomes the step of a local volatility as xi goes to zero. Nothing is divided by xi where it may be small.
 */
final class VarianceStepper {
    /** Keeps the step's exponential moments finite. */
    private static final double MOST_CURVATURE = 0.125;

    /** In references: past this, l is no longer taken as linear in w. */
    private static final double FAR = 6;

    /** The part of the last step's e that the asset's own motion does not explain. */
    final float[] surprise = Rows.row();

    private final Kernels k;
    private final Heston heston;
    private final Decorrelation decorrelation;
    private final double xi;
    private final double rho;

    private final float[] mean = Rows.row();
    private final float[] spread = Rows.row();
    private final float[] integral = Rows.row();
    private final float[] ratio = Rows.row();
    private final float[] psi = Rows.row();

    /** 1 where the exponential branch is taken. */
    private final float[] near = Rows.row();

    private final float[] departure = Rows.row();
    private final float[] z = Rows.row();
    private final float[] apart = Rows.row();
    private final float[] leverage = Rows.constant(1);
    private final float[] skew = Rows.row();

    /** What multiplies e in the move of y. */
    private final float[] loading = Rows.row();

    /** y moves by {@code move}, and by half the logarithm of {@code normaliser}. */
    private final float[] move = Rows.row();

    private final float[] normaliser = Rows.row();
    private final float[] a = Rows.row();
    private final float[] b = Rows.row();
    private final float[] c = Rows.row();
    private final float[] d = Rows.row();

    private boolean levered;

    /** Rho times what turns e into the integral of sqrt(v) dW. */
    private double correlated;

    VarianceStepper(VarianceLaw law, Kernels kernels) {
        k = kernels;
        heston = law.heston();
        decorrelation = law.decorrelation();
        xi = heston.xi();
        rho = heston.rho();
    }

    /** The normals are the asset's own, which is given a drift, its variance's own, and one of noise. */
    void step(VarianceStep step, float[] y, float[] v, float[][] normals, double drift) {
        levered = step.tables() != null;
        correlated = rho * (1 + heston.reversion() * step.weight());
        moments(step, v);
        rotate(normals, drift, step.exponential());
        load(step, y);
        quadratic();
        if (step.exponential()) {
            exponential();
        }
        k.combine(v, 1, mean, xi, departure);
        // A variance of zero comes out as a rounding error on either side of it.
        k.clamp(v, v, 0, Float.MAX_VALUE);
        independent(step);
        k.log(normaliser, normaliser);
        k.combine(move, 1, move, 0.5, normaliser);
        k.combine(y, 1, y, 1, move);
    }

    private void moments(VarianceStep step, float[] v) {
        k.affine(mean, step.mean().slope(), v, step.mean().constant());
        k.affine(spread, step.spread().slope(), v, step.spread().constant());
        k.affine(integral, step.integral().slope(), v, step.integral().constant());
        k.div(ratio, spread, mean);
        k.affine(psi, xi * xi, ratio, 0);
        k.div(psi, psi, mean);
        if (step.exponential()) {
            k.atLeast(near, psi, Decorrelation.SWITCH);
        }
    }

    /** Makes the variance's normal, and the one that is independent of it. */
    private void rotate(float[][] normals, double drift, boolean exponential) {
        k.affine(a, 1, psi, 1);
        k.div(a, psi, a);
        k.affine(b, decorrelation.c(), a, decorrelation.b());
        k.mul(b, b, a);
        k.affine(b, 1, b, decorrelation.a());
        k.mul(b, b, a);
        if (exponential) {
            k.combine(b, 1, b, decorrelation.d(), near);
        }
        k.clamp(b, b, 0, 1);
        k.affine(a, -1, b, 1);
        k.sqrt(a, a);
        k.sqrt(b, b);
        k.affine(c, 1, normals[0], drift);
        k.mul(a, a, c);
        k.mulAdd(a, b, normals[2], a);
        double rest = Math.sqrt(1 - rho * rho);
        k.combine(z, rho, a, rest, normals[1]);
        k.combine(apart, rest, a, -rho, normals[1]);
    }

    private void load(VarianceStep step, float[] y) {
        VarianceStep.Tables tables = step.tables();
        double throughIntegral = -xi * step.weight() * rho * rho;
        if (tables == null) {
            Rows.fill(loading, correlated + throughIntegral / 2);
            return;
        }
        k.lookUp(leverage, skew, y, tables.first());
        k.lookUp(a, b, y, tables.second());
        k.affine(b, 1 / step.reference(), integral, -1);
        k.clamp(b, b, -1, FAR);
        k.mulAdd(leverage, a, b, leverage);
        // The loading is correlated x l (1 + 2 g (1 - rho^2) w) + throughIntegral x (l^2 / 2 + g).
        k.mul(a, skew, integral);
        k.clamp(a, a, -MOST_CURVATURE, MOST_CURVATURE);
        k.affine(a, 2 * (1 - rho * rho) * correlated, a, correlated);
        k.combine(a, 1, a, throughIntegral / 2, leverage);
        k.mul(a, a, leverage);
        k.combine(loading, 1, a, throughIntegral, skew);
    }

    /** Here e = a z + b (z^2 - 1), and y takes c z + d z^2. Lanes of the other branch are left finite. */
    private void quadratic() {
        k.affine(b, -0.5, psi, 1);
        k.clamp(b, b, 0.25, 1);
        k.sqrt(b, b);
        k.affine(b, 2, b, 2);
        k.div(b, ratio, b);
        k.affine(b, xi, b, 0);
        k.mul(a, b, b);
        k.combine(a, 1, spread, -2, a);
        k.clamp(a, a, 0, Float.MAX_VALUE);
        k.sqrt(a, a);
        k.mulAdd(departure, b, z, a);
        k.mul(departure, departure, z);
        k.combine(departure, 1, departure, -1, b);
        k.mul(c, loading, a);
        k.mul(d, loading, b);
        if (levered) {
            // The part of g e^2 that is of the first or second degree in z.
            k.mul(move, skew, a);
            k.mul(a, a, move);
            k.combine(d, 1, d, correlated * correlated, a);
            k.mul(b, b, move);
            k.combine(c, 1, c, 4 * correlated * correlated, b);
        }
        martingale(move, normaliser, c, d, z);
    }

    /** b z + c z^2 - b^2 / (2 (1 - 2c)), and 1 - 2c. It uses up b and c. */
    private void martingale(float[] out, float[] factor, float[] linear, float[] curved, float[] normal) {
        k.clamp(curved, curved, -MOST_CURVATURE, MOST_CURVATURE);
        k.affine(factor, -2, curved, 1);
        k.mulAdd(out, curved, normal, linear);
        k.mul(out, out, normal);
        k.mul(linear, linear, linear);
        k.div(linear, linear, factor);
        k.combine(out, 1, out, -0.5, linear);
    }

    /** Here the next variance is zero, or with the chance 1 / a an exponential of the mean a m. */
    private void exponential() {
        k.clamp(a, psi, Decorrelation.SWITCH, Float.MAX_VALUE);
        k.affine(a, 0.5, a, 0.5);
        k.affine(b, -1, z, 0);
        k.normal(c, d, b);
        k.mul(c, c, a);
        k.clamp(c, c, 1e-12, 1);
        k.log(c, c);
        // From here c is minus a standard exponential, or zero; and b is the exponential's mean over xi.
        k.affine(mean, 1 / xi, mean, 0);
        k.mul(b, a, mean);
        k.mulAdd(d, b, c, mean);
        k.affine(d, -1, d, 0);
        k.mix(departure, near, d, departure);
        if (levered) {
            // The part of g e^2 that is linear in e.
            k.combine(d, 3 * correlated * correlated, b, -1.5 * correlated * correlated, mean);
            k.mulAdd(loading, d, skew, loading);
        }
        k.affine(mean, xi, mean, 0);
        k.mul(b, b, loading);
        k.clamp(b, b, -100, 0.5);
        k.mul(c, c, b);
        k.affine(c, -1, c, 0);
        k.mix(move, near, c, move);
        // The mean of exp(move) is 1 + b / (a (1 - b)).
        k.affine(c, -1, b, 1);
        k.mul(c, c, a);
        k.combine(b, 1, c, 1, b);
        k.div(c, c, b);
        k.mul(c, c, c);
        k.mix(normaliser, near, c, normaliser);
    }

    /** The rest of y's variance, given the next variance. */
    private void independent(VarianceStep step) {
        k.combine(a, 1, integral, -correlated * correlated, spread);
        k.combine(a, 1, a, (1 - rho * rho) * step.weight() * xi, departure);
        k.clamp(a, a, 0, Float.MAX_VALUE);
        k.sqrt(b, a);
        k.mul(surprise, b, apart);
        k.combine(surprise, 1 - rho * rho, departure, -rho, surprise);
        if (!levered) {
            k.mulAdd(move, b, apart, move);
            k.combine(move, 1, move, -0.5, a);
            return;
        }
        k.mul(c, skew, departure);
        k.combine(c, 1, leverage, 2 * correlated, c);
        k.mul(b, b, c);
        k.mul(a, a, skew);
        martingale(c, d, b, a, apart);
        k.combine(move, 1, move, 1, c);
        k.mul(normaliser, normaliser, d);
    }
}
