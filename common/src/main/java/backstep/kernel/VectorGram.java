package backstep.kernel;

import static backstep.kernel.Vectors.DOUBLES;
import static backstep.kernel.Vectors.fused;

import jdk.incubator.vector.DoubleVector;

/** The rank update of a Gram matrix, in tiles of four rows by three vectors. Each entry adds its paths in order. */
final class VectorGram {
    private static final int STEP = DOUBLES.length();
    private static final int WIDTH = Gram.WIDTH;

    private VectorGram() {}

    static void accumulate(Gram gram) {
        for (int column = 0; column < gram.size; column += 3 * STEP) {
            double[] right = gram.panels[column / WIDTH];
            for (int row = column - column % 4; row < gram.size; row += 4) {
                tile(gram.products, row, column, gram.panels[row / WIDTH], right, gram.waiting * WIDTH);
            }
        }
    }

    private static void tile(double[][] products, int row, int column, double[] left, double[] right, int end) {
        double[] pa = products[row];
        double[] pb = products[row + 1];
        double[] pc = products[row + 2];
        double[] pd = products[row + 3];
        DoubleVector a0 = load(pa, column), a1 = load(pa, column + STEP), a2 = load(pa, column + 2 * STEP);
        DoubleVector b0 = load(pb, column), b1 = load(pb, column + STEP), b2 = load(pb, column + 2 * STEP);
        DoubleVector c0 = load(pc, column), c1 = load(pc, column + STEP), c2 = load(pc, column + 2 * STEP);
        DoubleVector d0 = load(pd, column), d1 = load(pd, column + STEP), d2 = load(pd, column + 2 * STEP);
        int i = row % WIDTH;
        int j = column % WIDTH;
        for (int at = 0; at < end; at += WIDTH) {
            DoubleVector x0 = load(right, at + j), x1 = load(right, at + j + STEP), x2 = load(right, at + j + 2 * STEP);
            DoubleVector y = DoubleVector.broadcast(DOUBLES, left[at + i]);
            a0 = fused(x0, y, a0);
            a1 = fused(x1, y, a1);
            a2 = fused(x2, y, a2);
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 1]);
            b0 = fused(x0, y, b0);
            b1 = fused(x1, y, b1);
            b2 = fused(x2, y, b2);
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 2]);
            c0 = fused(x0, y, c0);
            c1 = fused(x1, y, c1);
            c2 = fused(x2, y, c2);
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 3]);
            d0 = fused(x0, y, d0);
            d1 = fused(x1, y, d1);
            d2 = fused(x2, y, d2);
        }
        a0.intoArray(pa, column);
        a1.intoArray(pa, column + STEP);
        a2.intoArray(pa, column + 2 * STEP);
        b0.intoArray(pb, column);
        b1.intoArray(pb, column + STEP);
        b2.intoArray(pb, column + 2 * STEP);
        c0.intoArray(pc, column);
        c1.intoArray(pc, column + STEP);
        c2.intoArray(pc, column + 2 * STEP);
        d0.intoArray(pd, column);
        d1.intoArray(pd, column + STEP);
        d2.intoArray(pd, column + 2 * STEP);
    }

    private static DoubleVector load(double[] array, int at) {
        return DoubleVector.fromArray(DOUBLES, array, at);
    }
}
