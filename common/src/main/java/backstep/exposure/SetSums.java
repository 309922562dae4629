package backstep.exposure;

import backstep.math.kernel.Rows;
import java.io.Serializable;
import java.util.function.IntPredicate;

/**
 * A set's values by time and path, in whole multiples of its plan's quantum, so that no order of adding can change a bit. A row is empty until
 * something is added to it.
 *
 * @param nested on the first paths alone: as {@code realised}, from inner paths
 * @param fault why some trades are missing, or empty
 */
public record SetSums(long[][] fitted, long[][] realised, long[][] rivalled, long[][] nested, String fault)
        implements Serializable {
    public static SetSums empty(int times, String fault) {
        return new SetSums(new long[times][0], new long[times][0], new long[times][0], new long[times][0], fault);
    }

    /** Adds a block's rows to one of the cubes, which has so many paths. Only the chosen times are kept. */
    static void add(long[][] cube, float[][] rows, IntPredicate chosen, int block, int paths, double quantum) {
        for (int time = 0; time < rows.length; time++) {
            if (chosen.test(time)) {
                cube[time] = cube[time].length == 0 ? new long[paths] : cube[time];
                add(cube[time], block * Rows.LANES, rows[time], 1 / quantum);
            }
        }
    }

    private static void add(long[] sums, int first, float[] row, double multiple) {
        for (int lane = 0; lane < Rows.LANES; lane++) {
            sums[first + lane] += (long) (row[lane] * multiple);
        }
    }

    /** It uses up this one. */
    public SetSums plus(SetSums other) {
        return new SetSums(
                plus(fitted, other.fitted),
                plus(realised, other.realised),
                plus(rivalled, other.rivalled),
                plus(nested, other.nested),
                fault.compareTo(other.fault) > 0 ? fault : other.fault);
    }

    private static long[][] plus(long[][] cube, long[][] other) {
        for (int time = 0; time < cube.length; time++) {
            cube[time] = cube[time].length == 0 ? new long[other[time].length] : cube[time];
            for (int path = 0; path < other[time].length; path++) {
                cube[time][path] += other[time][path];
            }
        }
        return cube;
    }
}
