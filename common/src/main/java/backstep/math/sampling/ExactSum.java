package backstep.math.sampling;

import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A vector of sums that does not depend on the order or the grouping of its terms. Each term is cut to a multiple of
 * 2^-74 and added as a 124-bit integer, so that partitions and Spark's merge order cannot change a bit.
 */
public final class ExactSum implements Serializable {
    private static final double HIGH = 0x1p12;
    private static final double LOW = 0x1p62;
    private static final long LOW_MASK = (1L << 62) - 1;
    /** A sum past this has diverged. The margin below 2^63 / HIGH leaves room for one more term. */
    private static final double LARGEST = 0x1p49;

    private final long[] high;
    private final long[] low;
    private boolean diverged;

    public ExactSum(int width) {
        high = new long[width];
        low = new long[width];
    }

    public void add(double[] terms) {
        for (int i = 0; i < high.length; i++) {
            double scaled = terms[i] * HIGH;
            double whole = Math.floor(scaled);
            diverged |= !(Math.abs(terms[i]) < LARGEST);
            add(i, (long) whole, (long) ((scaled - whole) * LOW));
        }
    }

    /** Adds another sum to this one, and returns this one. An empty sum stands for zero at any width. */
    public ExactSum merge(ExactSum other) {
        if (high.length == 0) {
            return other;
        }
        diverged |= other.diverged;
        for (int i = 0; i < other.high.length; i++) {
            add(i, other.high[i], other.low[i]);
        }
        return this;
    }

    public double[] values() {
        if (diverged) {
            throw new Refusal("the simulation diverged: a sum over paths is not a finite number of ordinary size");
        }
        double[] values = new double[high.length];
        // Taking the low part from the nearer end keeps small negative sums accurate.
        Arrays.setAll(
                values,
                i -> (high[i] < 0 ? (high[i] + 1) + (low[i] - (LOW_MASK + 1)) / LOW : high[i] + low[i] / LOW) / HIGH);
        return values;
    }

    private void add(int i, long highPart, long lowPart) {
        long sum = low[i] + lowPart;
        low[i] = sum & LOW_MASK;
        high[i] += highPart + (sum >>> 62);
        diverged |= Math.abs(high[i]) > (long) (LARGEST * HIGH);
    }
}
