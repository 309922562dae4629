package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;

/** A narrow hidden layer in one pass: it starts from given rows, and rectifies before it stores. */
final class VectorRectified {
    private VectorRectified() {}

    static void apply(float[][] out, float[][] weights, float[][] in, int inputs, float[][] start) {
        for (int first = 0; first < weights.length; first += 4) {
            tile(out, weights, first, in, inputs, start);
        }
    }

    /** Past the last output a tile repeats it, which stores the same row twice. */
    private static void tile(float[][] out, float[][] weights, int a, float[][] in, int inputs, float[][] start) {
        int b = Math.min(a + 1, weights.length - 1);
        int c = Math.min(a + 2, weights.length - 1);
        int d = Math.min(a + 3, weights.length - 1);
        float[] wa = weights[a], wb = weights[b], wc = weights[c], wd = weights[d];
        float[] sa = start[a], sb = start[b], sc = start[c], sd = start[d];
        float[] oa = out[a], ob = out[b], oc = out[c], od = out[d];
        for (int lane = 0; lane < LANES; lane += 2 * STEP) {
            FloatVector a0 = load(sa, lane), a1 = load(sa, lane + STEP);
            FloatVector b0 = load(sb, lane), b1 = load(sb, lane + STEP);
            FloatVector c0 = load(sc, lane), c1 = load(sc, lane + STEP);
            FloatVector d0 = load(sd, lane), d1 = load(sd, lane + STEP);
            for (int i = 0; i < inputs; i++) {
                FloatVector x0 = load(in[i], lane), x1 = load(in[i], lane + STEP);
                FloatVector weight = all(wa[i]);
                a0 = x0.fma(weight, a0);
                a1 = x1.fma(weight, a1);
                weight = all(wb[i]);
                b0 = x0.fma(weight, b0);
                b1 = x1.fma(weight, b1);
                weight = all(wc[i]);
                c0 = x0.fma(weight, c0);
                c1 = x1.fma(weight, c1);
                weight = all(wd[i]);
                d0 = x0.fma(weight, d0);
                d1 = x1.fma(weight, d1);
            }
            FloatVector zero = all(0f);
            zero.blend(a0, zero.lt(a0)).intoArray(oa, lane);
            zero.blend(a1, zero.lt(a1)).intoArray(oa, lane + STEP);
            zero.blend(b0, zero.lt(b0)).intoArray(ob, lane);
            zero.blend(b1, zero.lt(b1)).intoArray(ob, lane + STEP);
            zero.blend(c0, zero.lt(c0)).intoArray(oc, lane);
            zero.blend(c1, zero.lt(c1)).intoArray(oc, lane + STEP);
            zero.blend(d0, zero.lt(d0)).intoArray(od, lane);
            zero.blend(d1, zero.lt(d1)).intoArray(od, lane + STEP);
        }
    }
}
