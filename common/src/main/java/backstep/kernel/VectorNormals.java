package backstep.kernel;

import static backstep.kernel.Rows.LANES;
import static backstep.kernel.Vectors.INTS;
import static backstep.kernel.Vectors.STEP;
import static backstep.kernel.Vectors.all;
import static backstep.kernel.Vectors.fused;
import static backstep.kernel.Vectors.load;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** A row of normals: Threefry on 64 counters at once, then Box and Muller's transform. */
final class VectorNormals {
    private static final int QUARTER = RandomKey.COUNTERS;
    private static final int HALF = LANES / 2;
    private static final int[] COUNTER = IntStream.range(0, QUARTER).toArray();

    /** Word w of counter c is at w * QUARTER + c. The first two words give radii, the last two angles. */
    private final int[] words = new int[LANES];

    private final float[] radii = new float[HALF];

    void fill(float[] out, RandomKey key, int block, int step, int row) {
        begin(words, key.k0(), row + key.k1(), step + key.k2(), block + key.k3());
        for (int group = 0; group < RandomKey.GROUPS; group++) {
            int[] turn = RandomKey.rotations(group);
            fourRounds(
                    words,
                    turn,
                    key.word(group + 1),
                    key.word(group + 2),
                    key.word(group + 3),
                    key.word(group + 4) + group + 1);
        }
        uniforms(radii, words);
        VectorFunctions.log(radii, radii, HALF);
        signedRoots(radii, words);
        rotate(out, radii, words);
    }

    private static void begin(int[] words, int a, int b, int c, int d) {
        for (int i = 0; i < QUARTER; i += STEP) {
            IntVector.fromArray(INTS, COUNTER, i).add(a).intoArray(words, i);
            IntVector.broadcast(INTS, b).intoArray(words, i + QUARTER);
            IntVector.broadcast(INTS, c).intoArray(words, i + 2 * QUARTER);
            IntVector.broadcast(INTS, d).intoArray(words, i + 3 * QUARTER);
        }
    }

    private static void fourRounds(int[] words, int[] turn, int keyA, int keyB, int keyC, int keyD) {
        twoRounds(words, turn, 0, 0, 0, 0, 0);
        twoRounds(words, turn, 4, keyA, keyB, keyC, keyD);
    }

    private static void twoRounds(int[] words, int[] turn, int at, int keyA, int keyB, int keyC, int keyD) {
        int first = turn[at];
        int second = turn[at + 1];
        int third = turn[at + 2];
        int fourth = turn[at + 3];
        for (int i = 0; i < QUARTER; i += STEP) {
            IntVector b = IntVector.fromArray(INTS, words, i + QUARTER);
            IntVector d = IntVector.fromArray(INTS, words, i + 3 * QUARTER);
            IntVector a = IntVector.fromArray(INTS, words, i).add(b);
            IntVector c = IntVector.fromArray(INTS, words, i + 2 * QUARTER).add(d);
            b = b.lanewise(VectorOperators.ROL, first).lanewise(VectorOperators.XOR, a);
            d = d.lanewise(VectorOperators.ROL, second).lanewise(VectorOperators.XOR, c);
            a = a.add(d);
            c = c.add(b);
            d = d.lanewise(VectorOperators.ROL, third).lanewise(VectorOperators.XOR, a);
            b = b.lanewise(VectorOperators.ROL, fourth).lanewise(VectorOperators.XOR, c);
            a.add(keyA).intoArray(words, i);
            b.add(keyB).intoArray(words, i + QUARTER);
            c.add(keyC).intoArray(words, i + 2 * QUARTER);
            d.add(keyD).intoArray(words, i + 3 * QUARTER);
        }
    }

    private static void uniforms(float[] out, int[] words) {
        for (int i = 0; i < HALF; i += STEP) {
            IntVector odd = IntVector.fromArray(INTS, words, i)
                    .lanewise(VectorOperators.LSHR, 1)
                    .or(1);
            ((FloatVector) odd.convert(VectorOperators.I2F, 0))
                    .mul(all(Series.UNIFORM))
                    .intoArray(out, i);
        }
    }

    /** The radius takes its sign from the bit that its uniform left out, which completes the circle. */
    private static void signedRoots(float[] logs, int[] words) {
        for (int i = 0; i < HALF; i += STEP) {
            IntVector sign = IntVector.fromArray(INTS, words, i).lanewise(VectorOperators.LSHL, 31);
            IntVector radius = load(logs, i).mul(all(-2f)).sqrt().reinterpretAsInts();
            radius.lanewise(VectorOperators.XOR, sign).reinterpretAsFloats().intoArray(logs, i);
        }
    }

    private static void rotate(float[] out, float[] radii, int[] words) {
        for (int i = 0; i < HALF; i += STEP) {
            FloatVector turns =
                    (FloatVector) IntVector.fromArray(INTS, words, i + HALF).convert(VectorOperators.I2F, 0);
            FloatVector angle = turns.mul(all(Series.ANGLE));
            FloatVector square = angle.mul(angle);
            FloatVector sine = fused(fused(square, all(-1f / 39_916_800), all(1f / 362_880)), square, all(-1f / 5040));
            sine = fused(fused(fused(sine, square, all(1f / 120)), square, all(-1f / 6)), square, all(1f));
            FloatVector cosine =
                    fused(fused(square, all(1f / 479_001_600), all(-1f / 3_628_800)), square, all(1f / 40_320));
            cosine = fused(fused(fused(cosine, square, all(-1f / 720)), square, all(1f / 24)), square, all(-0.5f));
            cosine = fused(cosine, square, all(1f));
            FloatVector radius = load(radii, i);
            radius.mul(cosine).intoArray(out, i);
            radius.mul(sine.mul(angle)).intoArray(out, i + HALF);
        }
    }
}
