package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Rows;

/** Paths come in blocks of one row, and blocks in chunks. A chunk is always summed by one thread, in order. */
public final class Chunks {
    public static final int BLOCKS = 8;
    public static final int PATHS = BLOCKS * LANES;

    private Chunks() {}

    /** Takes a block, and a row that is 1 in the lanes that belong to the sample. */
    public interface BlockAction {
        void run(int block, float[] live);
    }

    public static int covering(long paths) {
        return Math.toIntExact((paths + PATHS - 1) / PATHS);
    }

    public static long roundUp(double paths) {
        return (long) Math.ceil(paths / PATHS) * PATHS;
    }

    /** Visits the blocks of one chunk of a sample of so many paths, using {@code live} as the row. */
    public static void forEachBlock(int chunk, long paths, float[] live, BlockAction action) {
        for (int block = chunk * BLOCKS; block < (chunk + 1) * BLOCKS && (long) block * LANES < paths; block++) {
            Rows.firstLanes(live, (int) Math.min(LANES, paths - (long) block * LANES));
            action.run(block, live);
        }
    }
}
