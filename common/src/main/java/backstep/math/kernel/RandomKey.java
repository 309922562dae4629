package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

import backstep.support.Digests;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The key of a stream of Threefry-4x32 with 12 rounds (Salmon, Moraes, Dror and Shaw, 2011). The generator encrypts a
 * counter of lane, row, step and block, so any number can be made again anywhere.
 */
public record RandomKey(int k0, int k1, int k2, int k3) implements Serializable {
    /** Groups of four rounds. */
    static final int GROUPS = 3;
    /** Counters in a row: each gives four words, and so four normals. */
    static final int COUNTERS = LANES / 4;

    private static final int PARITY = 0x1BD11BDA;
    private static final int[][] ROTATIONS = {{10, 26, 11, 21, 13, 27, 23, 5}, {6, 20, 17, 11, 25, 10, 18, 20}};

    public static RandomKey of(long seed, String subject, String purpose) {
        ByteBuffer digest = ByteBuffer.wrap(Digests.of(List.of(Long.toString(seed), subject, purpose)));
        return new RandomKey(digest.getInt(), digest.getInt(), digest.getInt(), digest.getInt());
    }

    /** 64 random bits that depend on the arguments alone. */
    public long bits(int first, int second, int third) {
        int[] words = {first, second, third, 0};
        encrypt(words, GROUPS);
        return (long) words[0] << 32 | Integer.toUnsignedLong(words[1]);
    }

    /** A word of the key schedule. */
    int word(int index) {
        return switch (index % 5) {
            case 0 -> k0;
            case 1 -> k1;
            case 2 -> k2;
            case 3 -> k3;
            default -> PARITY ^ k0 ^ k1 ^ k2 ^ k3;
        };
    }

    static int[] rotations(int group) {
        return ROTATIONS[group & 1];
    }

    /** Encrypts a counter of four words in place. */
    void encrypt(int[] words, int groups) {
        int a = words[0] + k0;
        int b = words[1] + k1;
        int c = words[2] + k2;
        int d = words[3] + k3;
        for (int group = 0; group < groups; group++) {
            int[] turn = rotations(group);
            for (int half = 0; half < 8; half += 4) {
                a += b;
                b = Integer.rotateLeft(b, turn[half]) ^ a;
                c += d;
                d = Integer.rotateLeft(d, turn[half + 1]) ^ c;
                a += d;
                d = Integer.rotateLeft(d, turn[half + 2]) ^ a;
                c += b;
                b = Integer.rotateLeft(b, turn[half + 3]) ^ c;
            }
            a += word(group + 1);
            b += word(group + 2);
            c += word(group + 3);
            d += word(group + 4) + group + 1;
        }
        words[0] = a;
        words[1] = b;
        words[2] = c;
        words[3] = d;
    }
}
