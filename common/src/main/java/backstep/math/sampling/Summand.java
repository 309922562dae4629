package backstep.math.sampling;

import java.io.Serializable;
import java.util.Arrays;

/** Something to add up over numbered chunks, each of which can be made anywhere. */
public interface Summand extends Serializable {
    int width();

    /** Sets up one thread's rows. */
    Adder open();

    /** Adds one chunk to sums that start at zero. */
    interface Adder {
        void add(int chunk, double[] sums);
    }

    /** The sum over a range of chunks, on this thread. */
    default ExactSum over(int from, int to) {
        return sum(from, to, width(), open());
    }

    static ExactSum sum(int from, int to, int width, Adder adder) {
        ExactSum total = new ExactSum(width);
        double[] sums = new double[width];
        for (int chunk = from; chunk < to; chunk++) {
            Arrays.fill(sums, 0);
            adder.add(chunk, sums);
            total.add(sums);
        }
        return total;
    }
}
