package backstep.math.sampling;

import java.io.Serializable;
import java.util.Arrays;

/** A value with its standard error. */
public record Estimate(double value, double error) implements Serializable {
    /** A sample's mean, from its size, sum and sum of squares. */
    public static Estimate ofMean(double count, double sum, double squares) {
        double mean = sum / count;
        return new Estimate(mean, Math.sqrt(Math.max(squares / count - mean * mean, 0) / Math.max(count - 1, 1)));
    }

    public Estimate times(double multiple) {
        return new Estimate(value * multiple, error * Math.abs(multiple));
    }

    public Estimate plus(double constant) {
        return new Estimate(value + constant, error);
    }

    /** With an error that also counts a bias of this size and of unknown sign. */
    public Estimate allowingFor(double bias) {
        return new Estimate(value, StrictMath.hypot(error, bias));
    }

    /** The square of what is estimated, less what noise adds to it on average. */
    public double squaredBeyondNoise() {
        return Math.max(value * value - error * error, 0);
    }

    /** Less an independent estimate. */
    public Estimate minus(Estimate other) {
        return plus(-other.value).allowingFor(other.error);
    }

    /** The mean of independent values, with the error that their spread shows. */
    public static Estimate of(double[] values) {
        double mean = Arrays.stream(values).sum() / values.length;
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return new Estimate(mean, Math.sqrt(squares / values.length / (values.length - 1)));
    }
}
