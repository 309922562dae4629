package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.random.SobolSequenceGenerator;

/**
 * One dimension of Sobol's sequence, on Joe and Kuo's direction numbers. Any block of its points can be made on its own.
 * Digits are kept in reverse, with the most significant in a word's lowest bit, which is how they are scrambled.
 */
public final class Sobol {
    public static final int DIMENSIONS = 128;

    /** Even, so that a word times one of these changes each bit by the bits below it alone. */
    static final int FIRST_MIX = 0x3d20adea;

    static final int SECOND_MIX = 0x05526c56;
    static final int THIRD_MIX = 0x53a22864;

    private static final int LANE_BITS = Integer.numberOfTrailingZeros(LANES);
    private static final int BITS = 30;
    private static final List<Sobol> ALL = load();

    /** The first block. Any other is this one with the bits of its start flipped. */
    final int[] lanes = new int[LANES];

    private final int[] directions;

    private Sobol(int[] directions) {
        this.directions = directions;
        Arrays.setAll(lanes, lane -> point(lane, 0));
    }

    public static Sobol dimension(int index) {
        return ALL.get(index);
    }

    int blockStart(int block) {
        return point(block, LANE_BITS);
    }

    /**
     * Owen's nested scrambling by a hash (Burley, 2020): each digit is flipped by a function of the seed and the digits
     * before it. The result is uniform over seeds, and has its digits in the usual order.
     */
    static int scramble(int reversed, long seed) {
        int x = reversed ^ reversed * FIRST_MIX;
        x = (x + (int) seed) * multiplier(seed);
        x ^= x * SECOND_MIX;
        return Integer.reverse(x ^ x * THIRD_MIX);
    }

    static int multiplier(long seed) {
        return (int) (seed >>> 32) | 1;
    }

    private int point(int index, int firstBit) {
        int word = 0;
        for (int rest = index; rest != 0; rest &= rest - 1) {
            word ^= directions[firstBit + Integer.numberOfTrailingZeros(rest)];
        }
        return word;
    }

    /** The library's points are in Gray's order, so those at 1, 3, 7 and so on are the direction numbers themselves. */
    private static List<Sobol> load() {
        SobolSequenceGenerator library = new SobolSequenceGenerator(DIMENSIONS);
        int[][] directions = new int[DIMENSIONS][BITS];
        for (int bit = 0; bit < BITS; bit++) {
            double[] point = library.skipTo((2 << bit) - 1);
            for (int d = 0; d < DIMENSIONS; d++) {
                directions[d][bit] = Integer.reverse((int) (long) (point[d] * 0x1p32));
            }
        }
        return Stream.of(directions).map(Sobol::new).toList();
    }
}
