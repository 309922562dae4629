package backstep.market;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * An average rate to each pillar, whose integral is linear between pillars. Outside them the average stays flat. It
 * serves zero rates, dividend yields and squared volatilities.
 */
public record Curve(double[] times, double[] rates) implements Serializable {
    public static Curve flat(double rate) {
        return new Curve(new double[] {1}, new double[] {rate});
    }

    /** The rate times the time. */
    public double integral(double time) {
        int found = Arrays.binarySearch(times, time);
        int next = found >= 0 ? found : -found - 1;
        if (next == 0 || next == times.length) {
            return rates[Math.min(next, times.length - 1)] * time;
        }
        double weight = (time - times[next - 1]) / (times[next] - times[next - 1]);
        return (1 - weight) * rates[next - 1] * times[next - 1] + weight * rates[next] * times[next];
    }

    public double integral(double from, double to) {
        return integral(to) - integral(from);
    }

    public double discount(double from, double to) {
        return StrictMath.exp(-integral(from, to));
    }

    public Curve shifted(Shift shift) {
        return new Curve(
                times,
                IntStream.range(0, times.length)
                        .mapToDouble(i -> shift.apply(rates[i], times[i], 0, 0))
                        .toArray());
    }

    public Curve map(DoubleUnaryOperator change) {
        return new Curve(times, Arrays.stream(rates).map(change).toArray());
    }

    /** The sum, which is exact on the pillars of both. */
    public Curve plus(Curve other) {
        double[] pillars = DoubleStream.concat(Arrays.stream(times), Arrays.stream(other.times))
                .filter(time -> time > 0)
                .sorted()
                .distinct()
                .toArray();
        return pillars.length == 0
                ? flat(integral(1) + other.integral(1))
                : new Curve(
                        pillars,
                        Arrays.stream(pillars)
                                .map(time -> (integral(time) + other.integral(time)) / time)
                                .toArray());
    }
}
