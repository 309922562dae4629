package backstep.process;

import backstep.market.Extreme;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The times that a market's paths step through. Step i goes from times[i] to times[i + 1], and may have no length.
 *
 * @param schemes by step
 * @param fineness of the tables of its long steps, as a multiple of the usual
 * @param extremes those that paths keep between the times
 */
public record TimeGrid(double[] times, Scheme[] schemes, double fineness, Set<Extreme> extremes)
        implements Serializable {
    /** How a step is taken. */
    public enum Scheme {
        /** Exactly where volatility depends on time alone, and else to the second order. */
        USUAL,
        /** From a table of the exact law, under local volatility. It may cross a surface's expiries. */
        LONG,
        /** The paper's first-order step, for a lognormal spot and for discounting. */
        EULER
    }

    public static TimeGrid of(double[] times, Scheme scheme) {
        return new TimeGrid(times, new Scheme[times.length - 1], 1, Set.of()).with(scheme);
    }

    /** With every step taken in one way. */
    public TimeGrid with(Scheme scheme) {
        Scheme[] all = new Scheme[steps()];
        Arrays.fill(all, scheme);
        return new TimeGrid(times, all, 1, extremes);
    }

    public int steps() {
        return schemes.length;
    }

    public double length(int step) {
        return times[step + 1] - times[step];
    }

    public boolean isMostlyLong() {
        return 2 * Stream.of(schemes).filter(Scheme.LONG::equals).count() > steps();
    }

    public boolean isSameAs(TimeGrid other) {
        return Arrays.equals(times, other.times)
                && Arrays.equals(schemes, other.schemes)
                && extremes.equals(other.extremes)
                && Double.compare(fineness, other.fineness) == 0;
    }

    /** Each step split in two. */
    public TimeGrid halved() {
        return new TimeGrid(
                IntStream.rangeClosed(0, 2 * steps())
                        .mapToDouble(i -> (times[i / 2] + times[(i + 1) / 2]) / 2)
                        .toArray(),
                IntStream.range(0, 2 * steps()).mapToObj(i -> schemes[i / 2]).toArray(Scheme[]::new),
                fineness,
                extremes);
    }

    /** The same steps after some time has passed: those before {@code until} are squeezed evenly. */
    public TimeGrid aged(double passed, double until) {
        return passed == 0
                ? this
                : new TimeGrid(
                        Arrays.stream(times)
                                .map(time -> time < until ? time + passed * (1 - time / until) : time)
                                .toArray(),
                        schemes,
                        fineness,
                        extremes);
    }
}
