package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.fused;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** {@link Kernels#localStep}, as {@link StepTable} and {@link ScalarFunctions} define it. */
final class VectorLocalStep {
    /** Each lane's cell of the table, and then that cell's low word. */
    private final int[] cells = new int[LANES];

    private final int[] highWords = new int[LANES];
    private final float[] fractions = Rows.row();
    private final float[] linear = Rows.row();
    private final float[] quadratic = Rows.row();

    void step(float[] y, float[] z, StepTable table) {
        lookUp(linear, y, table);
        unpack(quadratic, highWords, table.quadraticUnits());
        RowLoop.LOCAL_MOVE.call(y, linear, quadratic, z, 0, 0);
    }

    void lookUp(float[] out, float[] y, StepTable table) {
        locate(y, table.scale(), table.offset());
        fetch(cells, highWords, table.cells());
        unpack(out, cells, table.linearUnits());
    }

    private void locate(float[] y, float scale, float offset) {
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = fused(load(y, i), all(scale), all(offset));
            FloatVector position = all(0f).blend(
                            all(Series.LAST_NODE).blend(given, given.lt(all(Series.LAST_NODE))), all(0f).lt(given));
            FloatVector rounded = position.sub(all(0.5f)).add(all(Series.ROUNDER));
            position.sub(rounded.sub(all(Series.ROUNDER))).intoArray(fractions, i);
            rounded.reinterpretAsInts().intoArray(cells, i);
        }
    }

    /** A plain loop, which is twice as fast as the processor's gathers. */
    private static void fetch(int[] low, int[] high, long[] table) {
        for (int i = 0; i < LANES; i++) {
            long cell = table[low[i] & (Kernels.TABLE_NODES - 1)];
            low[i] = (int) cell;
            high[i] = (int) (cell >> Integer.SIZE);
        }
    }

    private void unpack(float[] out, int[] words, StepTable.Units units) {
        for (int i = 0; i < LANES; i += STEP) {
            IntVector word = IntVector.fromArray(Vectors.INTS, words, i);
            FloatVector level = (FloatVector) word.convert(VectorOperators.I2F, 0);
            FloatVector rise = (FloatVector) word.lanewise(VectorOperators.LSHL, Integer.SIZE - StepTable.RISE_BITS)
                    .convert(VectorOperators.I2F, 0);
            fused(rise.mul(all(units.rise())), load(fractions, i), level.mul(all(units.level())))
                    .intoArray(out, i);
        }
    }
}
