package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import java.io.Serializable;

/** Independent standard normals, as a function of where they are used. */
public interface Shocks extends Serializable {
    void fill(Kernels kernels, float[] out, int block, int step, int factor);

    static Shocks of(RandomKey key) {
        return (kernels, out, block, step, factor) -> kernels.normals(out, key, block, step, factor);
    }
}
