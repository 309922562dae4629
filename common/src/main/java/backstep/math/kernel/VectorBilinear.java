package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;

/** {@link Kernels#addBilinear}. Only the reading of the table goes lane by lane. */
final class VectorBilinear {
    private final int[] rows = new int[LANES];
    private final int[] columns = new int[LANES];
    private final float[][] corners = Rows.matrix(4);
    private final WordLoop split = VectorBilinear::split;

    void add(float[] y, float[] row, float[] column, float[] table, int width) {
        WordLoop.call(split, rows, row, 0, 0);
        WordLoop.call(split, columns, column, 0, 0);
        fetch(table, width, corners[0], corners[1], corners[2], corners[3]);
        RowLoop.BETWEEN.call(corners[0], corners[0], corners[1], column, 0, 0);
        RowLoop.BETWEEN.call(corners[2], corners[2], corners[3], column, 0, 0);
        RowLoop.BETWEEN.call(corners[0], corners[0], corners[2], row, 0, 0);
        RowLoop.COMBINE.call(y, y, corners[0], y, 1, 1);
    }

    /** Into whole numbers, and the fractions that are left. */
    private static void split(int[] whole, float[] position, int a, int b) {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(position, i);
            FloatVector rounded = given.sub(all(0.5f)).add(all(Series.ROUNDER));
            given.sub(rounded.sub(all(Series.ROUNDER))).intoArray(position, i);
            rounded.reinterpretAsInts().and(Short.MAX_VALUE).intoArray(whole, i);
        }
    }

    private void fetch(float[] table, int width, float[] first, float[] second, float[] third, float[] fourth) {
        for (int i = 0; i < LANES; i++) {
            int at = rows[i] * width + columns[i];
            first[i] = table[at];
            second[i] = table[at + 1];
            third[i] = table[at + width];
            fourth[i] = table[at + width + 1];
        }
    }
}
