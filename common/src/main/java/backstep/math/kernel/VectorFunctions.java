package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** The exponential, the logarithm and the normal distribution, as {@link ScalarFunctions} defines them. */
final class VectorFunctions {
    private VectorFunctions() {}

    static void exp(float[] out, float[] argument) {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(argument, i);
            FloatVector x = given.blend(all(Series.EXP_LOW), given.lt(all(Series.EXP_LOW)))
                    .blend(all(Series.EXP_HIGH), all(Series.EXP_HIGH).lt(given));
            FloatVector rounded = x.fma(all(Series.LOG2_E), all(Series.ROUNDER));
            FloatVector n = rounded.sub(all(Series.ROUNDER));
            FloatVector r = n.fma(all(-Series.LN2_LOW), n.fma(all(-Series.LN2_HIGH), x));
            FloatVector p = r.fma(all(1f / 5040), all(1f / 720)).fma(r, all(1f / 120));
            p = p.fma(r, all(1f / 24)).fma(r, all(1f / 6)).fma(r, all(0.5f));
            p = p.fma(r, all(1f)).fma(r, all(1f));
            IntVector power = rounded.reinterpretAsInts().add(127).lanewise(VectorOperators.LSHL, 23);
            p.mul(power.reinterpretAsFloats()).intoArray(out, i);
        }
    }

    static void log(float[] out, float[] x, int count) {
        for (int i = 0; i < count; i += STEP) {
            IntVector bits = load(x, i).reinterpretAsInts();
            IntVector exponent = bits.sub(Series.ROOT_HALF_BITS).lanewise(VectorOperators.ASHR, 23);
            FloatVector mantissa =
                    bits.sub(exponent.lanewise(VectorOperators.LSHL, 23)).reinterpretAsFloats();
            FloatVector s = mantissa.sub(all(1f)).div(mantissa.add(all(1f)));
            FloatVector square = s.mul(s);
            FloatVector p = square.fma(all(2f / 9), all(2f / 7)).fma(square, all(2f / 5));
            p = p.fma(square, all(2f / 3)).fma(square, all(2f));
            Vectors.smallToFloat(exponent).fma(all(Series.LN2), p.mul(s)).intoArray(out, i);
        }
    }

    /** Finishes the distribution and the density, given exp(-x^2 / 2) in the density's row. */
    static void tails(float[] distribution, float[] density, float[] argument) {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector x = load(argument, i);
            FloatVector bell = load(density, i).mul(all(Series.DENSITY_AT_ZERO));
            FloatVector t = all(1f).div(x.abs().fma(all(Series.TAIL_P), all(1f)));
            FloatVector p = t.fma(all(Series.TAIL_5), all(Series.TAIL_4)).fma(t, all(Series.TAIL_3));
            FloatVector tail = p.fma(t, all(Series.TAIL_2))
                    .fma(t, all(Series.TAIL_1))
                    .mul(t)
                    .mul(bell);
            bell.intoArray(density, i);
            all(1f).sub(tail).blend(tail, x.lt(all(0f))).intoArray(distribution, i);
        }
    }

    /** Turns logarithms of uniforms, in the row's first half, and half angles, in its second, into normals. */
    static void boxMuller(float[] row) {
        for (int i = 0; i < LANES / 2; i += STEP) {
            FloatVector radius = load(row, i).mul(all(-2f)).sqrt();
            FloatVector angle = load(row, i + LANES / 2);
            FloatVector square = angle.mul(angle);
            FloatVector sine =
                    square.fma(all(-1f / 39_916_800), all(1f / 362_880)).fma(square, all(-1f / 5040));
            sine = sine.fma(square, all(1f / 120))
                    .fma(square, all(-1f / 6))
                    .fma(square, all(1f))
                    .mul(angle);
            FloatVector cosine =
                    square.fma(all(1f / 479_001_600), all(-1f / 3_628_800)).fma(square, all(1f / 40_320));
            cosine =
                    cosine.fma(square, all(-1f / 720)).fma(square, all(1f / 24)).fma(square, all(-0.5f));
            cosine = cosine.fma(square, all(1f));
            radius.mul(cosine.sub(sine).mul(cosine.add(sine))).intoArray(row, i);
            radius.mul(sine.add(sine).mul(cosine)).intoArray(row, i + LANES / 2);
        }
    }

    static void localMove(float[] y, float[] linear, float[] quadratic, float[] shocks) {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector b = load(linear, i);
            FloatVector c = load(quadratic, i);
            FloatVector z = load(shocks, i);
            FloatVector rest = all(1f).sub(c);
            FloatVector room = rest.sub(c);
            FloatVector inverse = all(1f).div(rest.mul(room));
            FloatVector s = c.mul(room).mul(inverse);
            FloatVector square = s.mul(s);
            FloatVector series = square.fma(all(1f / 7), all(1f / 5))
                    .fma(square, all(1f / 3))
                    .fma(square, all(1f));
            FloatVector drift = s.fma(series, b.mul(b).mul(rest.mul(inverse)).mul(all(0.5f)));
            load(y, i).add(c.fma(z, b).mul(z).sub(drift)).intoArray(y, i);
        }
    }

    /** The central series of {@link ScalarFunctions#inverseNormal}, from the logarithms. */
    static void inverseCentre(float[] out, float[] logarithms) {
        float[] c = Series.INVERSE_CENTRE;
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector x = all(-2.5f).sub(load(logarithms, i));
            FloatVector sum = all(c[0]).fma(x, all(c[1])).fma(x, all(c[2])).fma(x, all(c[3]));
            sum = sum.fma(x, all(c[4])).fma(x, all(c[5])).fma(x, all(c[6]));
            sum.fma(x, all(c[7])).fma(x, all(c[8])).intoArray(out, i);
        }
    }

    /** Replaces each logarithm by the series that holds for it, times a factor. */
    static void inverseTail(float[] row, float[] centres, float[] factors) {
        float[] c = Series.INVERSE_TAIL;
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector w = load(row, i);
            FloatVector x = w.abs().sqrt().sub(all(3f));
            FloatVector sum = all(c[0]).fma(x, all(c[1])).fma(x, all(c[2])).fma(x, all(c[3]));
            sum = sum.fma(x, all(c[4])).fma(x, all(c[5])).fma(x, all(c[6]));
            sum = sum.fma(x, all(c[7])).fma(x, all(c[8]));
            sum.blend(load(centres, i), all(-5f).lt(w)).mul(load(factors, i)).intoArray(row, i);
        }
    }

    static void distribution(float[] out, float a, float[] argument, float b) {
        float[] c = Series.POWER_TAIL;
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector x = load(argument, i);
            FloatVector size = x.abs()
                    .reinterpretAsInts()
                    .min(Float.floatToRawIntBits(Series.POWER_TAIL_END))
                    .reinterpretAsFloats();
            FloatVector p = all(c[5]).fma(size, all(c[4])).fma(size, all(c[3])).fma(size, all(c[2]));
            p = p.fma(size, all(c[1])).fma(size, all(c[0])).fma(size, all(1f));
            p = p.mul(p);
            p = p.mul(p);
            p = p.mul(p);
            FloatVector tail = all(a * 0.5f).div(p.mul(p));
            all(a + b).sub(tail).blend(tail.add(all(b)), x.lt(all(0f))).intoArray(out, i);
        }
    }
}
