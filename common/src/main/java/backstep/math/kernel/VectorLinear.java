package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;

/** Weights times rows, with a tile of four outputs held in registers. */
final class VectorLinear {
    /** With 32 registers a tile is four vectors wide, and with 16 it is two. */
    private static final boolean WIDE = STEP == 16;

    private static final int TILE = (WIDE ? 4 : 2) * STEP;

    /** So many whole rows stay in the first cache. More are taken a tile's lanes at a time. */
    private static final int CACHED = 24;

    private VectorLinear() {}

    static void apply(float[][] out, float[][] weights, float[][] in, int inputs, boolean triangular) {
        int outputs = weights.length;
        int tiled = outputs >= 4 && outputs % 4 > 1 ? outputs : outputs - outputs % 4;
        int span = inputs > CACHED ? TILE : LANES;
        for (int lane = 0; lane < LANES; lane += span) {
            for (int next = 0; next < tiled; next += 4) {
                // The last tile overlaps the one before it rather than run past the end.
                int first = Math.min(next, outputs - 4);
                tile(out, weights, first, in, triangular ? first + 4 : inputs, lane, lane + span);
            }
        }
        for (int o = tiled; o < outputs; o++) {
            single(out[o], weights[o], in, triangular ? o + 1 : inputs);
        }
    }

    private static void tile(float[][] out, float[][] weights, int first, float[][] in, int inputs, int from, int to) {
        float[] wa = weights[first];
        float[] wb = weights[first + 1];
        float[] wc = weights[first + 2];
        float[] wd = weights[first + 3];
        float[] oa = out[first], ob = out[first + 1], oc = out[first + 2], od = out[first + 3];
        int bias = wa.length - 1;
        for (int lane = from; lane < to; lane += TILE) {
            FloatVector a0 = all(wa[bias]), a1 = a0, a2 = a0, a3 = a0;
            FloatVector b0 = all(wb[bias]), b1 = b0, b2 = b0, b3 = b0;
            FloatVector c0 = all(wc[bias]), c1 = c0, c2 = c0, c3 = c0;
            FloatVector d0 = all(wd[bias]), d1 = d0, d2 = d0, d3 = d0;
            for (int i = 0; i < inputs; i++) {
                float[] row = in[i];
                FloatVector a = all(wa[i]), b = all(wb[i]), c = all(wc[i]), d = all(wd[i]);
                FloatVector x = load(row, lane);
                a0 = x.fma(a, a0);
                b0 = x.fma(b, b0);
                c0 = x.fma(c, c0);
                d0 = x.fma(d, d0);
                x = load(row, lane + STEP);
                a1 = x.fma(a, a1);
                b1 = x.fma(b, b1);
                c1 = x.fma(c, c1);
                d1 = x.fma(d, d1);
                if (WIDE) {
                    x = load(row, lane + 2 * STEP);
                    a2 = x.fma(a, a2);
                    b2 = x.fma(b, b2);
                    c2 = x.fma(c, c2);
                    d2 = x.fma(d, d2);
                    x = load(row, lane + 3 * STEP);
                    a3 = x.fma(a, a3);
                    b3 = x.fma(b, b3);
                    c3 = x.fma(c, c3);
                    d3 = x.fma(d, d3);
                }
            }
            a0.intoArray(oa, lane);
            a1.intoArray(oa, lane + STEP);
            b0.intoArray(ob, lane);
            b1.intoArray(ob, lane + STEP);
            c0.intoArray(oc, lane);
            c1.intoArray(oc, lane + STEP);
            d0.intoArray(od, lane);
            d1.intoArray(od, lane + STEP);
            if (WIDE) {
                a2.intoArray(oa, lane + 2 * STEP);
                a3.intoArray(oa, lane + 3 * STEP);
                b2.intoArray(ob, lane + 2 * STEP);
                b3.intoArray(ob, lane + 3 * STEP);
                c2.intoArray(oc, lane + 2 * STEP);
                c3.intoArray(oc, lane + 3 * STEP);
                d2.intoArray(od, lane + 2 * STEP);
                d3.intoArray(od, lane + 3 * STEP);
            }
        }
    }

    private static void single(float[] out, float[] weights, float[][] in, int inputs) {
        for (int lane = 0; lane < LANES; lane += 4 * STEP) {
            FloatVector s0 = all(weights[weights.length - 1]), s1 = s0, s2 = s0, s3 = s0;
            for (int i = 0; i < inputs; i++) {
                float[] row = in[i];
                FloatVector weight = all(weights[i]);
                s0 = load(row, lane).fma(weight, s0);
                s1 = load(row, lane + STEP).fma(weight, s1);
                s2 = load(row, lane + 2 * STEP).fma(weight, s2);
                s3 = load(row, lane + 3 * STEP).fma(weight, s3);
            }
            s0.intoArray(out, lane);
            s1.intoArray(out, lane + STEP);
            s2.intoArray(out, lane + 2 * STEP);
            s3.intoArray(out, lane + 3 * STEP);
        }
    }
}
