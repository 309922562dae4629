package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;
import static backstep.math.kernel.Vectors.INTS;
import static backstep.math.kernel.Vectors.STEP;
import static backstep.math.kernel.Vectors.all;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/** {@link Sobol#scramble} and {@link ScalarFunctions#inverseNormal} on a row, in passes that the JIT compiles one by one. */
final class VectorSobol {
    private final int[] words = new int[LANES];
    private final float[] centres = Rows.row();
    private final float[] signedSizes = Rows.row();
    private final WordLoop scramble = (lanes, row, offset, multiplier) -> scramble(lanes, offset, multiplier);
    private final WordLoop swap = (own, row, width, mask) -> swap(width, mask);
    private final WordLoop fold = (own, row, a, b) -> fold(row);
    private int start;

    void normals(float[] out, Sobol dimension, int block, long seed) {
        start = dimension.blockStart(block);
        WordLoop.call(scramble, dimension.lanes, out, (int) seed, Sobol.multiplier(seed));

        for (int width = 16, mask = 0xffff; width > 0; width /= 2, mask ^= mask << width) {
            WordLoop.call(swap, words, out, width, mask);
        }
        WordLoop.call(fold, words, out, 0, 0);
        RowLoop.LOG.call(out, out, out, out, LANES, 0);
        RowLoop.INVERSE_CENTRE.call(centres, out, out);
        RowLoop.INVERSE_TAIL.call(out, centres, signedSizes);
    }

    private void scramble(int[] lanes, int offset, int multiplier) {
        for (int i = 0; i < LANES; i += STEP) {
            IntVector x = IntVector.fromArray(INTS, lanes, i).lanewise(XOR, word(start));
            x = x.lanewise(XOR, x.mul(word(Sobol.FIRST_MIX))).add(word(offset)).mul(word(multiplier));
            x = x.lanewise(XOR, x.mul(word(Sobol.SECOND_MIX)));
            x = x.lanewise(XOR, x.mul(word(Sobol.THIRD_MIX)));
            x.intoArray(words, i);
        }
    }

    /** Swaps each group of so many bits with its neighbour. */
    private void swap(int width, int mask) {
        for (int i = 0; i < LANES; i += STEP) {
            IntVector x = IntVector.fromArray(INTS, words, i);
            x.and(word(mask))
                    .lanewise(LSHL, width)
                    .add(x.lanewise(LSHR, width).and(word(mask)))
                    .intoArray(words, i);
        }
    }

    /** Writes the argument of the logarithm, and keeps the factor that the series will multiply. */
    private void fold(float[] out) {
        for (int i = 0; i < LANES; i += STEP) {
            IntVector x = IntVector.fromArray(INTS, words, i);
            IntVector odd = x.lanewise(XOR, x.lanewise(ASHR, 31)).or(word(1));
            FloatVector tails = ((FloatVector) odd.convert(I2F, 0)).mul(all(Series.UNIFORM));
            tails.mul(all(2f).sub(tails)).intoArray(out, i);
            IntVector size = all(1f).sub(tails).mul(all(-Series.ROOT_TWO)).reinterpretAsInts();
            size.lanewise(XOR, x.and(word(Integer.MIN_VALUE)))
                    .reinterpretAsFloats()
                    .intoArray(signedSizes, i);
        }
    }

    private static IntVector word(int value) {
        return IntVector.broadcast(INTS, value);
    }
}
