package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static backstep.math.kernel.Vectors.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** {@link Kernels#localStep}, as {@link StepTable} and {@link ScalarFunctions} define it. */
final class VectorLocalStep {
    /** Each lane's cell of the table, and then that cell's low word. */
    private final int[] lowWords = new int[LANES];

    private final int[] highWords = new int[LANES];
    private final float[] fractions = Rows.row();
    private final float[] linear = Rows.row();
    private final float[] quadratic = Rows.row();
    private final WordLoop locate = this::locate;
    private final WordLoop unpack = this::unpack;

    void step(float[] y, float[] z, StepTable table) {
        lookUp(linear, quadratic, y, table);
        RowLoop.LOCAL_MOVE.call(y, linear, quadratic, z, 0, 0);
    }

    void lookUp(float[] first, float[] second, float[] y, StepTable table) {
        call(locate, lowWords, y, table.scale(), table.offset());
        read(first, second, table);
    }

    /** The same, and a third row from a value for each cell. */
    void lookUp(float[] first, float[] second, float[] third, float[] y, StepTable table, float[] byCell) {
        call(locate, lowWords, y, table.scale(), table.offset());
        pick(third, lowWords, byCell);
        read(first, second, table);
    }

    private static void pick(float[] out, int[] cells, float[] byCell) {
        for (int i = 0; i < LANES; i++) {
            out[i] = byCell[cells[i] & (Kernels.TABLE_NODES - 1)];
        }
    }

    private void read(float[] first, float[] second, StepTable table) {
        fetch(lowWords, highWords, table.cells());
        call(
                unpack,
                lowWords,
                first,
                table.linearUnits().level(),
                table.linearUnits().rise());
        call(
                unpack,
                highWords,
                second,
                table.quadraticUnits().level(),
                table.quadraticUnits().rise());
    }

    private void locate(int[] cells, float[] y, int scaleBits, int offsetBits) {
        float scale = Float.intBitsToFloat(scaleBits);
        float offset = Float.intBitsToFloat(offsetBits);
        for (int i = 0; i < LANES; i += STEP) {
            FloatVector given = load(y, i).fma(all(scale), all(offset));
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

    private void unpack(int[] words, float[] out, int levelBits, int riseBits) {
        float levelUnit = Float.intBitsToFloat(levelBits);
        float riseUnit = Float.intBitsToFloat(riseBits);
        for (int i = 0; i < LANES; i += STEP) {
            IntVector word = IntVector.fromArray(Vectors.INTS, words, i);
            FloatVector level = (FloatVector) word.convert(VectorOperators.I2F, 0);
            FloatVector rise = (FloatVector) word.lanewise(VectorOperators.LSHL, Integer.SIZE - StepTable.RISE_BITS)
                    .convert(VectorOperators.I2F, 0);
            rise.mul(all(riseUnit))
                    .fma(load(fractions, i), level.mul(all(levelUnit)))
                    .intoArray(out, i);
        }
    }

    private static void call(WordLoop loop, int[] words, float[] row, float a, float b) {
        WordLoop.call(loop, words, row, Float.floatToRawIntBits(a), Float.floatToRawIntBits(b));
    }
}
