package backstep.process;

import backstep.market.surface.Surface;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * What the time step does to prices on one name, free of sampling noise. The law of y is carried forward on a lattice by
 * the simulation's own steps, at three resolutions, and puts and digitals across the smile are compared at each expiry.
 *
 * <p>A resolution n has steps that are even on the {@link StepClock}, n of them in the first year. The bias falls as 1 / n^2,
 * except where the local volatility changes so sharply that no affordable step follows it. That part falls only as 1 / n,
 * and the third resolution shows its share.
 *
 * @param deviations by expiry, at the money
 * @param puts by expiry and strike, as a fraction of the forward
 * @param digitals the same for a digital that pays 1
 */
public record StepBias(double[] expiries, double[] deviations, Size[][] puts, Size[][] digitals)
        implements Serializable {
    private static final int RESOLUTION = 24;

    /** Halving the steps takes away three quarters of the bias, and finer steps than these see a little more of a smile. */
    private static final double SHARE_SEEN = 0.6;

    /** The same for a bias of the first order, of which it takes away half. */
    private static final double FIRST_ORDER_SHARE_SEEN = 0.4;

    /** The first halving changes prices twice as much as the second at the first order, and this or more at the second. */
    private static final double SECOND_ORDER_RATIO = 3;

    /** Strikes, and the width over which each payoff is smoothed, in deviations at the money. */
    static final double[] STRIKES = {
        -6.5, -5, -3.8, -3, -2.3, -1.7, -1.2, -0.8, -0.5, -0.25, 0, 0.25, 0.5, 0.8, 1.1, 1.5, 2
    };

    static final double WIDTH = 0.1;

    /** What is paid below a strike k. */
    static final DoubleBinaryOperator DIGITAL = (k, y) -> 1;

    static final DoubleBinaryOperator PUT = (k, y) -> FastMath.exp(k) - FastMath.exp(y);

    /** The size of a bias at the resolution n, which is slow / root n + first / n + second / n^2. */
    public record Size(double slow, double first, double second) implements Serializable {
        public static final Size NONE = new Size(0, 0, 0);

        /** From the parts of the first and the second order in what halving the steps changes. */
        static Size of(double first, double second, double resolution) {
            return new Size(
                    0, first * resolution / FIRST_ORDER_SHARE_SEEN, second * resolution * resolution / SHARE_SEEN);
        }

        public Size times(double factor) {
            return new Size(slow * factor, first * factor, second * factor);
        }

        public Size plus(Size other) {
            return new Size(slow + other.slow, first + other.first, second + other.second);
        }

        public Size addedInSquares(Size other) {
            return new Size(
                    StrictMath.hypot(slow, other.slow),
                    StrictMath.hypot(first, other.first),
                    StrictMath.hypot(second, other.second));
        }

        Size max(Size other) {
            return new Size(Math.max(slow, other.slow), Math.max(first, other.first), Math.max(second, other.second));
        }

        public double at(double resolution) {
            return slow / Math.sqrt(resolution) + (first + second / resolution) / resolution;
        }

        /** The resolution at which its slow part, and the rest, have each fallen to a positive target. */
        public double resolutionFor(double target) {
            return Math.max(
                    slow * slow / (target * target),
                    (first + Math.sqrt(first * first + 4 * target * second)) / (2 * target));
        }
    }

    /** By strike: how much a payoff's mean changes when the steps are halved, and when they are halved again. */
    private record Changes(double[] once, double[] again) {
        static Changes of(LatticeLaw[] laws, double deviation, DoubleBinaryOperator payoff) {
            return new Changes(
                    differences(laws[0], laws[1], deviation, payoff), differences(laws[1], laws[2], deviation, payoff));
        }

        double firstOrderShare() {
            double ratio =
                    Arrays.stream(once).sum() / Math.max(Arrays.stream(again).sum(), Double.MIN_NORMAL);
            return Math.max(0, Math.min(1, (SECOND_ORDER_RATIO / ratio - 1) / (SECOND_ORDER_RATIO / 2 - 1)));
        }

        Size[] sizes(double resolution, double firstOrderShare) {
            return IntStream.range(0, once.length)
                    .mapToObj(i -> Size.of(
                            firstOrderShare * Math.max(once[i], 2 * again[i]),
                            (1 - firstOrderShare) * once[i],
                            resolution))
                    .toArray(Size[]::new);
        }
    }

    /** By strike: the size of the difference between a smoothed payoff's means under two laws. */
    static double[] differences(LatticeLaw first, LatticeLaw second, double deviation, DoubleBinaryOperator payoff) {
        return Arrays.stream(STRIKES)
                .map(strike -> strike * deviation)
                .map(k -> Math.abs(first.meanLess(
                        second, y -> payoff.applyAsDouble(k, y) / (1 + FastMath.exp((y - k) / (WIDTH * deviation))))))
                .toArray();
    }

    static StepBias measure(LocalVolatility volatility) {
        Surface surface = volatility.surface();
        double[] expiries = surface.expiries().toArray();
        double[] deviations = surface.expiries()
                .map(time -> Math.sqrt(surface.totalVariance(0, time)))
                .toArray();
        LatticeLaw[] laws = new LatticeLaw[3];
        Arrays.setAll(laws, i -> new LatticeLaw(deviations[0], deviations[expiries.length - 1]));
        Size[][] puts = new Size[expiries.length][];
        Size[][] digitals = new Size[expiries.length][];
        double cubes = 0;
        for (int i = 0; i < expiries.length; i++) {
            double from = i == 0 ? 0 : Math.sqrt(expiries[i - 1]);
            double to = Math.sqrt(expiries[i]);
            int steps = (int) Math.max(i == 0 ? 6 : 1, Math.ceil((to - from) * RESOLUTION));
            for (int halvings = 0; halvings < laws.length; halvings++) {
                advance(laws[halvings], volatility, from, to, steps << halvings);
            }
            cubes += FastMath.pow(to - from, 3) / steps / steps;
            double resolution = Math.sqrt(to / cubes);
            Changes digital = Changes.of(laws, deviations[i], DIGITAL);
            Changes put = Changes.of(laws, deviations[i], PUT);
            digitals[i] = digital.sizes(resolution, Math.max(digital.firstOrderShare(), put.firstOrderShare()));
            puts[i] = put.sizes(resolution, put.firstOrderShare());
        }
        return new StepBias(expiries, deviations, puts, digitals);
    }

    private static void advance(LatticeLaw law, LocalVolatility volatility, double fromRoot, double toRoot, int steps) {
        for (int step = 0; step < steps; step++) {
            double start = fromRoot + (toRoot - fromRoot) * step / steps;
            double end = fromRoot + (toRoot - fromRoot) * (step + 1) / steps;
            law.step(new LocalStep(volatility, start * start, end * end).table);
        }
    }

    /** For a put at any strike, that may be exercised from a quarter of the horizon on. */
    public Size anyPut(double horizon) {
        return Arrays.stream(puts, next(horizon / 4), next(horizon) + 1)
                .flatMap(Arrays::stream)
                .reduce(Size.NONE, Size::max)
                .times(beyond(horizon));
    }

    /** For a put at a log moneyness. */
    public Size put(double time, double k) {
        return around(puts, time, k);
    }

    public Size digital(double time, double k) {
        return around(digitals, time, k);
    }

    /** The largest at the neighbouring expiries and strikes, so that a bias which changes sign between them is not missed. */
    private Size around(Size[][] biases, double time, double k) {
        int next = next(time);
        Size largest = Size.NONE;
        for (int i = next > 0 && time < 0.95 * expiries[next] ? next - 1 : next; i <= next; i++) {
            int found = Arrays.binarySearch(STRIKES, k / deviations[i]);
            int above = found >= 0 ? found : -found - 1;
            largest =
                    largest.max(biases[i][Math.max(above - 1, 0)]).max(biases[i][Math.min(above, STRIKES.length - 1)]);
        }
        return largest.times(beyond(time));
    }

    /** The first expiry from a time on, or else the last. */
    private int next(double time) {
        int next = 0;
        while (next < expiries.length - 1 && expiries[next] < time) {
            next++;
        }
        return next;
    }

    /** After the last expiry nothing is measured, and the bias is taken to grow as the deviation does. */
    private double beyond(double time) {
        return Math.sqrt(Math.max(1, time / expiries[expiries.length - 1]));
    }
}
