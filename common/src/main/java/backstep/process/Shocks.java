package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;

/** Independent standard normals, as a function of where they are used. */
public interface Shocks {
    void fill(Kernels kernels, float[] out, int block, int step, int factor);

    static Shocks of(RandomKey key) {
        return (kernels, out, block, step, factor) -> kernels.normals(out, key, block, step, factor);
    }
}
