package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;

/** A layer's weight gradient: the products of four rows with three at a time. */
final class VectorOuter {
    private static final int PARTS = Kernels.PARTS;

    private VectorOuter() {}

    static void add(float[][] parts, float[][] delta, float[][] in) {
        for (int first = 0; first < delta.length; first += 4) {
            for (int input = 0; input < in.length; input += 3) {
                for (int part = 0; part < PARTS; part += STEP) {
                    tile(parts, delta, first, in, input, part);
                }
            }
        }
    }

    /** Past the last output a tile repeats it, which stores the same sums twice. Spare inputs go to the padding. */
    private static void tile(float[][] parts, float[][] delta, int first, float[][] in, int input, int part) {
        int second = Math.min(first + 1, delta.length - 1);
        int third = Math.min(first + 2, delta.length - 1);
        int fourth = Math.min(first + 3, delta.length - 1);
        float[] da = delta[first], db = delta[second], dc = delta[third], dd = delta[fourth];
        float[] pa = parts[first], pb = parts[second], pc = parts[third], pd = parts[fourth];
        float[] row0 = in[input];
        float[] row1 = in[Math.min(input + 1, in.length - 1)];
        float[] row2 = in[Math.min(input + 2, in.length - 1)];
        int at = input * PARTS + part;
        FloatVector a0 = load(pa, at), a1 = load(pa, at + PARTS), a2 = load(pa, at + 2 * PARTS);
        FloatVector b0 = load(pb, at), b1 = load(pb, at + PARTS), b2 = load(pb, at + 2 * PARTS);
        FloatVector c0 = load(pc, at), c1 = load(pc, at + PARTS), c2 = load(pc, at + 2 * PARTS);
        FloatVector d0 = load(pd, at), d1 = load(pd, at + PARTS), d2 = load(pd, at + 2 * PARTS);
        for (int lane = STEP == PARTS ? 0 : part; lane < LANES; lane += PARTS) {
            FloatVector x0 = load(row0, lane), x1 = load(row1, lane), x2 = load(row2, lane);
            FloatVector y = load(da, lane);
            a0 = y.fma(x0, a0);
            a1 = y.fma(x1, a1);
            a2 = y.fma(x2, a2);
            y = load(db, lane);
            b0 = y.fma(x0, b0);
            b1 = y.fma(x1, b1);
            b2 = y.fma(x2, b2);
            y = load(dc, lane);
            c0 = y.fma(x0, c0);
            c1 = y.fma(x1, c1);
            c2 = y.fma(x2, c2);
            y = load(dd, lane);
            d0 = y.fma(x0, d0);
            d1 = y.fma(x1, d1);
            d2 = y.fma(x2, d2);
        }
        a0.intoArray(pa, at);
        a1.intoArray(pa, at + PARTS);
        a2.intoArray(pa, at + 2 * PARTS);
        b0.intoArray(pb, at);
        b1.intoArray(pb, at + PARTS);
        b2.intoArray(pb, at + 2 * PARTS);
        c0.intoArray(pc, at);
        c1.intoArray(pc, at + PARTS);
        c2.intoArray(pc, at + 2 * PARTS);
        d0.intoArray(pd, at);
        d1.intoArray(pd, at + PARTS);
        d2.intoArray(pd, at + 2 * PARTS);
    }
}
