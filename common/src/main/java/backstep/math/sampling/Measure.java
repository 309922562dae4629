package backstep.math.sampling;

import backstep.math.kernel.Rows;
import java.io.Serializable;
import java.util.function.IntFunction;

/** Some numbers to add up over the paths of a {@link Sample}. */
public interface Measure extends Serializable {
    /** How many are summed for each scrambling, so that their means have errors. */
    int size();

    /** How many more follow those, and are summed over all paths at once. */
    default int pooled() {
        return 0;
    }

    /** Sets up one thread's rows. */
    Tally open();

    /** One thread's sums. */
    interface Tally {
        /** {@code live} is 1 in the lanes that belong to the sample, which in whole blocks are all. */
        void add(int block, float[] live, double[] sums);

        /** Adds what was held back from the blocks since the last call. */
        default void flush(double[] sums) {}
    }

    /** A tally of the rows that a function gives for each block. */
    static Tally ofRows(IntFunction<float[][]> rows) {
        return (block, live, sums) -> {
            float[][] values = rows.apply(block);
            for (int i = 0; i < values.length; i++) {
                sums[i] += Rows.dot(values[i], live);
            }
        };
    }
}
