package backstep.math.kernel;

import static backstep.math.kernel.Vectors.DOUBLES;

import jdk.incubator.vector.DoubleVector;

/** The rank update of a Gram matrix, in tiles that stay in registers. Each entry adds its paths in order. */
final class VectorGram {
    private static final int STEP = DOUBLES.length();
    private static final int WIDTH = Gram.WIDTH;
    /** With 32 registers a tile is six rows by three vectors, and with 16 it is four by two. */
    private static final boolean WIDE = STEP == 8;

    private static final int ROWS = WIDE ? 6 : 4;
    private static final int COLUMNS = (WIDE ? 3 : 2) * STEP;

    private VectorGram() {}

    /** A band of rows is finished before the next, so that both the products and the panels are read in order. */
    static void accumulate(Gram gram) {
        for (int band = 0; band < gram.size; band += WIDTH) {
            int end = Math.min(band + WIDTH, gram.size);
            for (int column = 0; column < end; column += COLUMNS) {
                for (int row = band; row < end; row += ROWS) {
                    if (row + ROWS > column) {
                        tile(
                                gram.tile,
                                row,
                                column,
                                gram.panels[band / WIDTH],
                                gram.panels[column / WIDTH],
                                gram.waiting * WIDTH);
                        for (int i = 0; i < ROWS; i++) {
                            add(gram.products[row + i], column, gram.tile, i * COLUMNS);
                        }
                    }
                }
            }
        }
    }

    private static void tile(double[] out, int row, int column, double[] left, double[] right, int end) {
        DoubleVector a0 = DoubleVector.zero(DOUBLES),
                a1 = a0,
                a2 = a0,
                b0 = a0,
                b1 = a0,
                b2 = a0,
                c0 = a0,
                c1 = a0,
                c2 = a0;
        DoubleVector d0 = a0, d1 = a0, d2 = a0, e0 = a0, e1 = a0, e2 = a0, f0 = a0, f1 = a0, f2 = a0;
        int i = row % WIDTH;
        int j = WIDE ? 0 : column % WIDTH;
        for (int at = 0; at < end; at += WIDTH) {
            DoubleVector x0 = load(right, at + j), x1 = load(right, at + j + STEP);
            DoubleVector x2 = WIDE ? load(right, at + 2 * STEP) : x1;
            DoubleVector y = DoubleVector.broadcast(DOUBLES, left[at + i]);
            a0 = x0.fma(y, a0);
            a1 = x1.fma(y, a1);
            a2 = WIDE ? x2.fma(y, a2) : a2;
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 1]);
            b0 = x0.fma(y, b0);
            b1 = x1.fma(y, b1);
            b2 = WIDE ? x2.fma(y, b2) : b2;
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 2]);
            c0 = x0.fma(y, c0);
            c1 = x1.fma(y, c1);
            c2 = WIDE ? x2.fma(y, c2) : c2;
            y = DoubleVector.broadcast(DOUBLES, left[at + i + 3]);
            d0 = x0.fma(y, d0);
            d1 = x1.fma(y, d1);
            if (WIDE) {
                d2 = x2.fma(y, d2);
                y = DoubleVector.broadcast(DOUBLES, left[at + i + 4]);
                e0 = x0.fma(y, e0);
                e1 = x1.fma(y, e1);
                e2 = x2.fma(y, e2);
                y = DoubleVector.broadcast(DOUBLES, left[at + i + 5]);
                f0 = x0.fma(y, f0);
                f1 = x1.fma(y, f1);
                f2 = x2.fma(y, f2);
            }
        }
        // A helper here may be too cold to be inlined, and would then box every vector.
        a0.intoArray(out, 0);
        a1.intoArray(out, STEP);
        b0.intoArray(out, COLUMNS);
        b1.intoArray(out, COLUMNS + STEP);
        c0.intoArray(out, 2 * COLUMNS);
        c1.intoArray(out, 2 * COLUMNS + STEP);
        d0.intoArray(out, 3 * COLUMNS);
        d1.intoArray(out, 3 * COLUMNS + STEP);
        if (WIDE) {
            a2.intoArray(out, 2 * STEP);
            b2.intoArray(out, COLUMNS + 2 * STEP);
            c2.intoArray(out, 2 * COLUMNS + 2 * STEP);
            d2.intoArray(out, 3 * COLUMNS + 2 * STEP);
            e0.intoArray(out, 4 * COLUMNS);
            e1.intoArray(out, 4 * COLUMNS + STEP);
            e2.intoArray(out, 4 * COLUMNS + 2 * STEP);
            f0.intoArray(out, 5 * COLUMNS);
            f1.intoArray(out, 5 * COLUMNS + STEP);
            f2.intoArray(out, 5 * COLUMNS + 2 * STEP);
        }
    }

    /** Kept out of the tile, which has no inlining budget to spare. */
    private static void add(double[] products, int column, double[] tile, int at) {
        for (int j = 0; j < COLUMNS; j += STEP) {
            load(products, column + j).add(load(tile, at + j)).intoArray(products, column + j);
        }
    }

    private static DoubleVector load(double[] array, int at) {
        return DoubleVector.fromArray(DOUBLES, array, at);
    }
}
