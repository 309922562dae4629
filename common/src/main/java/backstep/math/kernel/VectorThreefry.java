package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.INTS;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** {@link RandomKey#encrypt} on a row's counters at once. */
final class VectorThreefry {
    private static final int QUARTER = RandomKey.COUNTERS;

    /** Word w of counter c is at w * QUARTER + c. */
    private final int[] words = new int[LANES];

    private final WordLoop convert = (own, row, a, b) -> convert(row, own);

    /** Fills the row's first half with uniforms and its second with half angles. */
    void uniformsAndAngles(float[] out, RandomKey key, int block, int step, int row) {
        for (int i = 0; i < QUARTER; i++) {
            words[i] = i + key.k0();
        }
        Arrays.fill(words, QUARTER, 2 * QUARTER, row + key.k1());
        Arrays.fill(words, 2 * QUARTER, 3 * QUARTER, step + key.k2());
        Arrays.fill(words, 3 * QUARTER, LANES, block + key.k3());
        for (int group = 0; group < RandomKey.GROUPS; group++) {
            fourRounds(words, key, group);
        }
        WordLoop.call(convert, words, out, 0, 0);
    }

    private static void fourRounds(int[] words, RandomKey key, int group) {
        int[] turn = RandomKey.rotations(group);
        int keyA = key.word(group + 1), keyB = key.word(group + 2), keyC = key.word(group + 3);
        int keyD = key.word(group + 4) + group + 1;
        for (int i = 0; i < QUARTER; i += STEP) {
            IntVector a = IntVector.fromArray(INTS, words, i);
            IntVector b = IntVector.fromArray(INTS, words, i + QUARTER);
            IntVector c = IntVector.fromArray(INTS, words, i + 2 * QUARTER);
            IntVector d = IntVector.fromArray(INTS, words, i + 3 * QUARTER);
            for (int half = 0; half < 8; half += 4) {
                a = a.add(b);
                c = c.add(d);
                b = b.lanewise(LSHL, turn[half])
                        .or(b.lanewise(LSHR, -turn[half]))
                        .lanewise(XOR, a);
                d = d.lanewise(LSHL, turn[half + 1])
                        .or(d.lanewise(LSHR, -turn[half + 1]))
                        .lanewise(XOR, c);
                a = a.add(d);
                c = c.add(b);
                d = d.lanewise(LSHL, turn[half + 2])
                        .or(d.lanewise(LSHR, -turn[half + 2]))
                        .lanewise(XOR, a);
                b = b.lanewise(LSHL, turn[half + 3])
                        .or(b.lanewise(LSHR, -turn[half + 3]))
                        .lanewise(XOR, c);
            }
            a.add(keyA).intoArray(words, i);
            b.add(keyB).intoArray(words, i + QUARTER);
            c.add(keyC).intoArray(words, i + 2 * QUARTER);
            d.add(keyD).intoArray(words, i + 3 * QUARTER);
        }
    }

    private static void convert(float[] out, int[] words) {
        for (int i = 0; i < LANES / 2; i += STEP) {
            IntVector odd =
                    IntVector.fromArray(INTS, words, i).lanewise(LSHR, 1).or(1);
            IntVector turns = IntVector.fromArray(INTS, words, i + LANES / 2);
            ((FloatVector) odd.convert(I2F, 0)).mul(all(Series.UNIFORM)).intoArray(out, i);
            ((FloatVector) turns.convert(I2F, 0)).mul(all(Series.ANGLE)).intoArray(out, i + LANES / 2);
        }
    }
}
