package backstep.process.rates;

import backstep.market.Time;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;

/**
 * A volatility that is constant between some times.
 *
 * @param ends rising. Each value holds up to its end, and the last one after it too.
 */
public record Pieces(double[] ends, double[] values) implements Serializable {
    public static Pieces flat(double value) {
        return new Pieces(new double[] {1}, new double[] {value});
    }

    /** Just after a time. */
    public double at(double time) {
        int piece = 0;
        while (piece < ends.length - 1 && ends[piece] <= time + Time.SAME) {
            piece++;
        }
        return values[piece];
    }

    /** Where it jumps. */
    DoubleStream jumps() {
        return Arrays.stream(ends, 0, ends.length - 1);
    }

    /** The sum, over the pieces between two times, of the squared value times a function of the piece's two ends. */
    double weighted(double from, double to, DoubleBinaryOperator weight) {
        double sum = 0;
        double reached = from;
        for (int piece = 0; piece < ends.length; piece++) {
            double end = piece == ends.length - 1 ? to : Math.min(ends[piece], to);
            if (end > reached) {
                sum += values[piece] * values[piece] * weight.applyAsDouble(reached, end);
                reached = end;
            }
        }
        return sum;
    }
}
