package backstep.math.kernel;

import static backstep.math.kernel.Fused.mulAdd;
import static backstep.math.kernel.Rows.LANES;

/** {@link Kernels#varianceStep}, a lane at a time. The fields are those of the lane in hand, under the names of {@link VarianceTerms}. */
final class ScalarVarianceStep {
    private float mean;
    private float spread;
    private float integral;

    /** The spread over the mean. */
    private float ratio;

    private float psi;

    /** The variance's normal, and the one that is independent of it. */
    private float z;

    private float apart;
    private float leverage;
    private float skew;

    /** What multiplies e in the move of y. */
    private float loading;

    private float departure;

    /** y moves by {@code move}, and by half the logarithm of {@code normaliser}. */
    private float move;

    private float normaliser;

    void step(float[] y, float[] v, float[] ownShock, float[][] normals, VarianceTerms terms) {
        for (int i = 0; i < LANES; i++) {
            mean = terms.mean().at(v[i]);
            spread = terms.spread().at(v[i]);
            integral = terms.integral().at(v[i]);
            rotate(normals[0][i], normals[1][i], normals[2][i], terms);
            load(y[i], terms);
            if (terms.mayBeExponential() && psi >= VarianceTerms.SWITCH) {
                exponential(terms);
            } else {
                quadratic(terms);
            }
            // A variance of zero comes out as a rounding error on either side of it.
            v[i] = atLeast(mulAdd(departure, terms.xi(), mean), 0);
            ownShock[i] = independent(terms);
            y[i] += mulAdd(ScalarFunctions.log(normaliser), 0.5f, move);
        }
    }

    private void rotate(float own, float variances, float noise, VarianceTerms terms) {
        float inverse = 1 / mean;
        ratio = spread * inverse;
        psi = ratio * (terms.xi() * terms.xi()) * inverse;
        float t = psi / (psi + 1);
        float[] by = terms.noise();
        float q = terms.mean().constant() * inverse;
        float share = within(
                psi < VarianceTerms.SWITCH
                        ? mulAdd(mulAdd(t, by[2], by[1]), t, mulAdd(q, by[3], by[0])) * t
                        : mulAdd(mulAdd(q, by[7], by[6]), q, mulAdd(t, by[5], by[4])),
                0,
                1);
        float mixed = mulAdd(root(1 - share), own, root(share) * noise);
        float rest = root(terms.apart());
        z = mulAdd(mixed, terms.rho(), variances * rest);
        apart = mulAdd(mixed, rest, variances * -terms.rho());
    }

    /** The loading is correlated x l (1 + 2 g (1 - rho^2) w) + throughIntegral x (l^2 / 2 + g). */
    private void load(float y, VarianceTerms terms) {
        VarianceTerms.Levered levered = terms.leverage();
        float through = terms.throughIntegral();
        if (levered == null) {
            leverage = 1;
            skew = 0;
            loading = terms.correlated() + through / 2;
            return;
        }
        StepTable table = levered.table();
        skew = table.quadratic(y);
        leverage = mulAdd(
                levered.excess()[table.cell(y)],
                within(mulAdd(integral, levered.inverseReference(), -1), -1, VarianceTerms.FAR),
                table.linear(y));
        float slope = mulAdd(curvature(skew * integral), 2 * terms.apart() * terms.correlated(), terms.correlated());
        loading = mulAdd(mulAdd(leverage, through / 2, slope), leverage, skew * through);
    }

    /** Here e = a z + b (z^2 - 1). Of g e^2, y takes the parts that are of the first and the second degree in z. */
    private void quadratic(VarianceTerms terms) {
        float b = ratio * (terms.xi() / 2) / (root(atLeast(mulAdd(psi, -0.5f, 1), 0.25f)) + 1);
        float a = root(atLeast(mulAdd(b * -2, b, spread), 0));
        departure = mulAdd(mulAdd(b, z, a), z, -b);
        float curved = skew * (terms.correlated() * terms.correlated()) * a;
        float linear = mulAdd(loading, a, curved * 4 * b);
        float square = curvature(mulAdd(loading, b, curved * a));
        normaliser = mulAdd(square, -2, 1);
        move = mulAdd(mulAdd(square, z, linear), z, linear * linear * -0.5f / normaliser);
    }

    /** Here the next variance is zero, or with the chance 1 / a an exponential of the mean a m. Of g e^2, y takes the part that is linear in e. */
    private void exponential(VarianceTerms terms) {
        float a = mulAdd(psi, 0.5f, 0.5f);
        float held = within(z, Series.LOG_TAIL_LOW, Series.LOG_TAIL_HIGH);
        float tail = Series.LOG_TAIL[0];
        for (int power = 1; power < Series.LOG_TAIL.length; power++) {
            tail = mulAdd(tail, held, Series.LOG_TAIL[power]);
        }
        float drawn = atLeast(tail - ScalarFunctions.log(a), 0);
        float scaled = mean * (1 / terms.xi());
        float size = a * scaled;
        departure = mulAdd(size, drawn, -scaled);
        float slope =
                mulAdd(mulAdd(scaled, -0.5f, size), skew * (3 * terms.correlated() * terms.correlated()), loading);
        float exponent = within(slope * size, -100, VarianceTerms.MOST_EXPONENT);
        move = exponent * drawn;
        // The mean of exp(move) is 1 + exponent / rest.
        float rest = (1 - exponent) * a;
        float inverse = rest / (rest + exponent);
        normaliser = inverse * inverse;
    }

    /** Adds the rest of y's variance, given the next variance, and returns its own shock. */
    private float independent(VarianceTerms terms) {
        float left = mulAdd(spread, -terms.correlated() * terms.correlated(), integral);
        float variance = atLeast(mulAdd(departure, terms.apart() * terms.weight() * terms.xi(), left), 0);
        float deviation = root(variance);
        float linear = mulAdd(skew * departure, 2 * terms.correlated(), leverage) * deviation;
        float square = curvature(skew * variance);
        float factor = mulAdd(square, -2, 1);
        move += mulAdd(mulAdd(square, apart, linear), apart, linear * linear * -0.5f / factor);
        normaliser *= factor;
        return mulAdd(departure, terms.apart(), deviation * apart * -terms.rho());
    }

    private static float curvature(float x) {
        return within(x, -VarianceTerms.MOST_CURVATURE, VarianceTerms.MOST_CURVATURE);
    }

    private static float within(float x, float low, float high) {
        return x < low ? low : high < x ? high : x;
    }

    private static float atLeast(float x, float low) {
        return x < low ? low : x;
    }

    private static float root(float x) {
        return (float) Math.sqrt(x);
    }
}
