package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

/** The functions of one float, operation for operation as the vector engine computes them. */
final class ScalarFunctions {
    private ScalarFunctions() {}

    static float exp(float argument) {
        float x = argument < Series.EXP_LOW ? Series.EXP_LOW : argument > Series.EXP_HIGH ? Series.EXP_HIGH : argument;
        float rounded = Fused.mulAdd(x, Series.LOG2_E, Series.ROUNDER);
        float n = rounded - Series.ROUNDER;
        float r = Fused.mulAdd(n, -Series.LN2_LOW, Fused.mulAdd(n, -Series.LN2_HIGH, x));
        float p = Fused.mulAdd(Fused.mulAdd(r, 1f / 5040, 1f / 720), r, 1f / 120);
        p = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(p, r, 1f / 24), r, 1f / 6), r, 0.5f);
        p = Fused.mulAdd(Fused.mulAdd(p, r, 1f), r, 1f);
        return p * Float.intBitsToFloat((Float.floatToRawIntBits(rounded) + 127) << 23);
    }

    static float log(float x) {
        int bits = Float.floatToRawIntBits(x);
        int exponent = (bits - Series.ROOT_HALF_BITS) >> 23;
        float mantissa = Float.intBitsToFloat(bits - (exponent << 23));
        float s = (mantissa - 1f) / (mantissa + 1f);
        float square = s * s;
        float p = Fused.mulAdd(Fused.mulAdd(square, 2f / 9, 2f / 7), square, 2f / 5);
        p = Fused.mulAdd(Fused.mulAdd(p, square, 2f / 3), square, 2f);
        return Fused.mulAdd((float) exponent, Series.LN2, p * s);
    }

    static float density(float x) {
        return exp(x * x * -0.5f) * Series.DENSITY_AT_ZERO;
    }

    static float distribution(float x, float density) {
        float t = 1f / Fused.mulAdd(Math.abs(x), Series.TAIL_P, 1f);
        float p = Fused.mulAdd(Fused.mulAdd(t, Series.TAIL_5, Series.TAIL_4), t, Series.TAIL_3);
        float tail = Fused.mulAdd(Fused.mulAdd(p, t, Series.TAIL_2), t, Series.TAIL_1) * t * density;
        return x < 0 ? tail : 1f - tail;
    }

    /** Box and Muller's pair from two words, by the double-angle formulas, into lanes {@code at} and half a row further. */
    static void normalPair(float[] out, int at, int radiusWord, int angleWord) {
        float radius = (float) Math.sqrt(log((float) (radiusWord >>> 1 | 1) * Series.UNIFORM) * -2f);
        float angle = (float) angleWord * Series.ANGLE;
        float square = angle * angle;
        float sine = Fused.mulAdd(Fused.mulAdd(square, -1f / 39_916_800, 1f / 362_880), square, -1f / 5040);
        sine = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(sine, square, 1f / 120), square, -1f / 6), square, 1f);
        float cosine = Fused.mulAdd(Fused.mulAdd(square, 1f / 479_001_600, -1f / 3_628_800), square, 1f / 40_320);
        cosine = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(cosine, square, -1f / 720), square, 1f / 24), square, -0.5f);
        cosine = Fused.mulAdd(cosine, square, 1f);
        sine *= angle;
        out[at] = radius * ((cosine - sine) * (cosine + sine));
        out[at + LANES / 2] = radius * ((sine + sine) * cosine);
    }

    /** a + b z + c z^2 of {@link Kernels#localStep}. Half of ln(1 - 2c) is the inverse hyperbolic tangent of -c / (1 - c). */
    static float localMove(float b, float c, float z) {
        float rest = 1f - c;
        float room = rest - c;
        float inverse = 1f / (rest * room);
        float s = c * room * inverse;
        float square = s * s;
        float series = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(square, 1f / 7, 1f / 5), square, 1f / 3), square, 1f);
        float drift = Fused.mulAdd(s, series, b * b * (rest * inverse) * 0.5f);
        return Fused.mulAdd(c, z, b) * z - drift;
    }

    /** The normal quantile of a word, read as an unsigned fraction. Each tail is measured from its own end. */
    static float inverseNormal(int word) {
        float tails = (float) ((word ^ word >> 31) | 1) * Series.UNIFORM;
        float size = inverseSeries(log(tails * (2f - tails))) * ((1f - tails) * Series.ROOT_TWO);
        return word < 0 ? size : -size;
    }

    static float quantile(float chance) {
        return inverseSeries(log(Fused.mulAdd(chance, -4f, 4f) * chance))
                * Fused.mulAdd(chance, 2 * Series.ROOT_TWO, -Series.ROOT_TWO);
    }

    /** The inverse error function of x, over x, given the logarithm of 1 - x^2. */
    private static float inverseSeries(float w) {
        float[] series = w > -5f ? Series.INVERSE_CENTRE : Series.INVERSE_TAIL;
        float x = w > -5f ? -2.5f - w : (float) Math.sqrt(-w) - 3f;
        float sum = series[0];
        for (int i = 1; i < series.length; i++) {
            sum = Fused.mulAdd(sum, x, series[i]);
        }
        return sum;
    }

    /** a N(x) + b. */
    static float distribution(float a, float x, float b) {
        float[] c = Series.POWER_TAIL;
        float size = Math.abs(x) < Series.POWER_TAIL_END ? Math.abs(x) : Series.POWER_TAIL_END;
        float p = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(c[5], size, c[4]), size, c[3]), size, c[2]);
        p = Fused.mulAdd(Fused.mulAdd(Fused.mulAdd(p, size, c[1]), size, c[0]), size, 1f);
        p *= p;
        p *= p;
        p *= p;
        float tail = a * 0.5f / (p * p);
        return x < 0 ? tail + b : (a + b) - tail;
    }
}
