package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

/** {@link Kernels#addBilinear}. Only the reading of the table goes lane by lane. */
final class VectorBilinear {

    /** Whole numbers, in the low bits. */
    private final float[] cells = Rows.row();

    private final float[][] corners = Rows.matrix(4);

    void add(float[] y, float[] row, float[] column, float[] table, int width) {
        RowLoop.CELL.call(cells, row, column, column, width, 0);
        fetch(table, width, corners[0], corners[1], corners[2], corners[3]);
        RowLoop.BETWEEN.call(corners[0], corners[0], corners[1], column, 0, 0);
        RowLoop.BETWEEN.call(corners[2], corners[2], corners[3], column, 0, 0);
        RowLoop.BETWEEN.call(corners[0], corners[0], corners[2], row, 0, 0);
        RowLoop.COMBINE.call(y, y, corners[0], y, 1, 1);
    }

    private void fetch(float[] table, int width, float[] first, float[] second, float[] third, float[] fourth) {
        for (int i = 0; i < LANES; i++) {
            int at = Float.floatToRawIntBits(cells[i]) - Float.floatToRawIntBits(Series.ROUNDER);
            first[i] = table[at];
            second[i] = table[at + 1];
            third[i] = table[at + width];
            fourth[i] = table[at + width + 1];
        }
    }
}
