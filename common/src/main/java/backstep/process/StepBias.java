package backstep.process;

import backstep.market.surface.Surface;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * What the time step does to prices on one name, free of sampling noise. The law of y is carried forward on a lattice by
 * the simulation's own steps, at two resolutions, and puts and digitals across the smile are compared at each expiry.
 *
 * <p>A resolution n has steps that are even in the root of time, n of them in the first year. The bias falls as 1 / n^2, so
 * each figure here is the size of a bias times n^2.
 *
 * @param deviations by expiry, at the money
 * @param puts by expiry and strike, as a fraction of the forward
 * @param digitals the same for a digital that pays 1
 */
public record StepBias(double[] expiries, double[] deviations, double[][] puts, double[][] digitals)
        implements Serializable {
    private static final int RESOLUTION = 24;

    /** Halving the steps takes away three quarters of the bias, and finer steps than these see a little more of a smile. */
    private static final double SHARE_SEEN = 0.6;

    /** Strikes, and the width over which each payoff is smoothed, in deviations at the money. */
    private static final double[] STRIKES = {
        -6.5, -5, -3.8, -3, -2.3, -1.7, -1.2, -0.8, -0.5, -0.25, 0, 0.25, 0.5, 0.8, 1.1, 1.5, 2
    };

    private static final double WIDTH = 0.1;

    static StepBias measure(LocalVolatility volatility) {
        Surface surface = volatility.surface();
        double[] expiries = surface.expiries().toArray();
        double[] deviations = surface.expiries()
                .map(time -> Math.sqrt(surface.totalVariance(0, time)))
                .toArray();
        LatticeLaw coarse = new LatticeLaw(deviations[0], deviations[expiries.length - 1]);
        LatticeLaw fine = new LatticeLaw(deviations[0], deviations[expiries.length - 1]);
        double[][] puts = new double[expiries.length][STRIKES.length];
        double[][] digitals = new double[expiries.length][STRIKES.length];
        double cubes = 0;
        for (int i = 0; i < expiries.length; i++) {
            double from = i == 0 ? 0 : Math.sqrt(expiries[i - 1]);
            double to = Math.sqrt(expiries[i]);
            int steps = (int) Math.max(i == 0 ? 6 : 1, Math.ceil((to - from) * RESOLUTION));
            advance(coarse, volatility, from, to, steps);
            advance(fine, volatility, from, to, 2 * steps);
            cubes += FastMath.pow(to - from, 3) / steps / steps;
            double scale = to / cubes / SHARE_SEEN;
            for (int strike = 0; strike < STRIKES.length; strike++) {
                double k = STRIKES[strike] * deviations[i];
                double width = WIDTH * deviations[i];
                DoubleUnaryOperator below = y -> 1 / (1 + FastMath.exp((y - k) / width));
                DoubleUnaryOperator put = y -> (FastMath.exp(k) - FastMath.exp(y)) * below.applyAsDouble(y);
                puts[i][strike] = scale * Math.abs(coarse.meanLess(fine, put));
                digitals[i][strike] = scale * Math.abs(coarse.meanLess(fine, below));
            }
        }
        return new StepBias(expiries, deviations, puts, digitals);
    }

    private static void advance(LatticeLaw law, LocalVolatility volatility, double fromRoot, double toRoot, int steps) {
        for (int step = 0; step < steps; step++) {
            double start = fromRoot + (toRoot - fromRoot) * step / steps;
            double end = fromRoot + (toRoot - fromRoot) * (step + 1) / steps;
            law.step(volatility.step(start * start, end * end));
        }
    }

    /** For a put at any strike, that may be exercised from a quarter of the horizon on. */
    public double anyPut(double horizon) {
        return IntStream.rangeClosed(next(horizon / 4), next(horizon))
                        .mapToDouble(i -> Arrays.stream(puts[i]).max().orElseThrow())
                        .max()
                        .orElseThrow()
                * beyond(horizon);
    }

    /** For a put at a log moneyness. */
    public double put(double time, double k) {
        return around(puts, time, k);
    }

    public double digital(double time, double k) {
        return around(digitals, time, k);
    }

    /** The largest at the neighbouring expiries and strikes, so that a bias which changes sign between them is not missed. */
    private double around(double[][] biases, double time, double k) {
        int next = next(time);
        double largest = 0;
        for (int i = next > 0 && time < 0.95 * expiries[next] ? next - 1 : next; i <= next; i++) {
            int found = Arrays.binarySearch(STRIKES, k / deviations[i]);
            int above = found >= 0 ? found : -found - 1;
            largest = Math.max(
                    largest,
                    Math.max(biases[i][Math.max(above - 1, 0)], biases[i][Math.min(above, STRIKES.length - 1)]));
        }
        return largest * beyond(time);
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
