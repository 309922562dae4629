package backstep.math.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The processor's widest vectors, up to 512 bits, and shorthand for them. A multiply-add has none on purpose. Compiled alone, such a helper is large enough
 * that the JIT sometimes declines to inline it, and a tile then boxes its vectors for the rest of the job, at a tenth of the speed.
 */
final class Vectors {
    static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED.length() > Kernels.PARTS
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;
    static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
    static final VectorSpecies<Double> DOUBLES = FLOATS.withLanes(double.class);
    static final int STEP = FLOATS.length();

    private Vectors() {}

    static FloatVector load(float[] row, int at) {
        return FloatVector.fromArray(FLOATS, row, at);
    }

    /** Exact within 2^22: the integer is added to the low bits of a float whose last place is 1. */
    static FloatVector smallToFloat(IntVector whole) {
        return whole.add(Float.floatToRawIntBits(Series.ROUNDER))
                .reinterpretAsFloats()
                .sub(all(Series.ROUNDER));
    }

    static FloatVector all(float value) {
        return FloatVector.broadcast(FLOATS, value);
    }
}
