package backstep.math.noise;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import java.io.Serializable;

/** Random numbers: an independent stream for each purpose. */
public interface Randomness extends Serializable {
    RandomKey key(String purpose);

    /** Independent standard normals, as a function of their block and of the time at which they are used. */
    interface Stream {
        void fill(Kernels kernels, float[] out, int block, double time);
    }

    default Stream stream(String purpose) {
        RandomKey key = key(purpose);
        return (kernels, out, block, time) -> {
            long tick = Noise.tick(time);
            kernels.normals(out, key, block, (int) tick, (int) (tick >>> Integer.SIZE));
        };
    }

    /** Numbers that depend on the seed and on what they are drawn for, and on nothing else. */
    static Randomness of(long seed, String subject) {
        return purpose -> RandomKey.of(seed, subject, purpose);
    }
}
