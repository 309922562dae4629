package backstep.process.variance;

import backstep.market.Time;
import backstep.market.heston.Heston;
import backstep.market.surface.Expiry;
import backstep.market.surface.FittedSurface;
import backstep.market.surface.Surface;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * Fits a leverage function by carrying the law of the spot and its variance forward, and reading E[v | y] off it at each step. It draws
 * no random number, so a name's fit is the same wherever it is made.
 */
public final class LeverageFit {
    /** Quotes within this many deviations of the forward are the ones that a fit is judged by. */
    public static final double JUDGED = 2;

    private static final double AIM = 8e-4;
    private static final int MOST_REFINEMENT = 6;

    /** Limits on E[v | y] over E[v]. Where they bind, no leverage can reprice the surface, and the quotes show it. */
    private static final double LEAST = 0.01;

    private static final double MOST = 100;

    /** A node with much less probability than this takes the value of its neighbour nearer the money. */
    private static final double FAINT = 1e-7;

    /** The width of {@link #filtered}, in deviations at the money. */
    private static final double FILTER = 0.04;

    /** E[v | y] changes slowly, and every executor holds it for every name. */
    private static final int KEPT_EVERY = 3;

    private final Surface surface;
    private final LeverageGrid grid;
    private final double[] y;
    private final double[] u;
    private final Plane plane;
    private final double[] law;
    private final double[] predicted;
    private final Surface.Section[] sections;
    private int expiriesBefore = -1;
    private double miss;

    /**
     * The function, and each quote beside the value that the model gives it.
     *
     * @param miss the most by which it misses the surface at a quote that it is judged by, in volatility
     */
    public record Result(Leverage leverage, List<FittedSurface.FittedQuote> quotes, double miss) {}

    /** Where a strong correlation or a variance that is mostly near zero leaves a miss, finer grids are tried for as long as they help. */
    public static Result of(Heston heston, Surface surface, List<Expiry> expiries) {
        IntFunction<Result> fit =
                refinement -> new LeverageFit(heston, surface, LeverageGrid.of(surface, heston, refinement))
                        .run(expiries, Double.POSITIVE_INFINITY);
        Result best = fit.apply(1);
        for (int refinement = 3; refinement <= MOST_REFINEMENT && best.miss > AIM; refinement *= 2) {
            Result finer = fit.apply(refinement);
            if (finer.miss > 0.7 * best.miss) {
                return finer.miss < best.miss ? finer : best;
            }
            best = finer;
        }
        return best;
    }

    /** For a shifted surface, on the grid of the function that it is to be compared with. It stops soon after the horizon. */
    public static Result shifted(Heston heston, Surface surface, List<Expiry> expiries, Leverage base, double horizon) {
        return new LeverageFit(heston, surface, base.grid).run(expiries, horizon);
    }

    private LeverageFit(Heston heston, Surface surface, LeverageGrid grid) {

        this.surface = surface;
        this.grid = grid;
        y = grid.nodes();
        u = grid.variances().values();
        plane = new Plane(heston, y, grid.variances(), true);
        law = new double[y.length * u.length];
        law[grid.variances().below() * y.length + grid.centre()] = 1;
        predicted = new double[law.length];
        sections = new Surface.Section[y.length];
    }

    private Result run(List<Expiry> expiries, double horizon) {
        double[] times = grid.times();
        NavigableMap<Double, float[]> kept = new TreeMap<>(Map.of(0.0, new float[y.length]));
        List<FittedSurface.FittedQuote> quotes = new ArrayList<>();
        double[] before = new double[y.length];
        for (int step = 1; step < times.length && kept.lastKey() < horizon; step++) {
            double time = times[step];
            double[] variances = localVariances(times[step - 1], time);
            prepare(times[step - 1], time, variances, before, before);
            plane.stepForward(law, predicted, true);
            prepare(times[step - 1], time, variances, before, conditional(predicted, time));
            plane.stepForward(law, law, false);
            before = conditional(law, time);
            if ((times.length - 1 - step) % KEPT_EVERY == 0) {
                kept.put(time, rounded(before));
            }
            expiries.stream()
                    .filter(expiry -> Math.abs(expiry.time() - time) < Time.SAME)
                    .forEach(expiry -> reprice(expiry, quotes));
        }
        return new Result(
                new Leverage(
                        grid,
                        kept.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
                        kept.values().toArray(float[][]::new)),
                quotes,
                miss);
    }

    private static float[] rounded(double[] values) {
        float[] rounded = new float[values.length];
        for (int i = 0; i < values.length; i++) {
            rounded[i] = (float) values[i];
        }
        return rounded;
    }

    private double[] localVariances(double from, double to) {
        double middle = (from + to) / 2;
        if (surface.expiriesBefore(middle) != expiriesBefore) {
            expiriesBefore = surface.expiriesBefore(middle);
            Arrays.setAll(sections, i -> surface.section(y[i], middle));
        }
        return Stream.of(sections)
                .mapToDouble(section -> section.localVariance(middle) * (to - from))
                .toArray();
    }

    private void prepare(double from, double to, double[] variances, double[] before, double[] after) {
        double[] leverage = new double[y.length];
        Arrays.setAll(leverage, i -> Math.sqrt(variances[i] * FastMath.exp(-(before[i] + after[i]) / 2)));
        plane.prepare(new Plane.Coefficients(from, to, leverage, 0, 0));
    }

    /** By node of y: the expectation of a function of u, times the node's probability. */
    private double[] sums(double[] of, DoubleUnaryOperator function) {
        double[] sums = new double[y.length];
        for (int j = 0; j < u.length; j++) {
            double weight = function.applyAsDouble(u[j]);
            for (int i = 0; i < y.length; i++) {
                sums[i] += weight * of[j * y.length + i];
            }
        }
        return sums;
    }

    /** The logarithm of E[u | y]. Central differences leave some probabilities below zero in the far tails, and those tell nothing. */
    private double[] conditional(double[] of, double time) {
        double width = FILTER * Math.sqrt(surface.totalVariance(0, time));
        double[] masses = filtered(sums(of, value -> 1), width);
        double[] moments = filtered(sums(of, value -> value), width);
        double[] means = new double[y.length];
        for (int side : new int[] {-1, 1}) {
            double mean = 1;
            for (int i = grid.centre(); i >= 0 && i < y.length; i += side) {
                double mass = Math.max(masses[i], 0);
                mean = (Math.max(LEAST * mass, Math.min(MOST * mass, moments[i])) + FAINT * mean) / (mass + FAINT);
                means[i] = FastMath.log(mean);
            }
        }
        return means;
    }

    /**
     * Later steps are long for the fine nodes near the money, and leave ripples there that the leverage would feed on. Smoothing what a
     * first pass takes away, and adding it back, removes them with an error of the fourth order in the width.
     */
    private double[] filtered(double[] masses, double width) {
        double[] once = smoothed(masses, width);
        Arrays.setAll(once, i -> 2 * masses[i] - once[i]);
        return smoothed(once, width);
    }

    /** Solves (1 - width^2 d^2/dy^2) x = given, for the densities of these masses. */
    private double[] smoothed(double[] given, double width) {
        double[] x = new double[given.length];
        double[] ratios = new double[x.length];
        for (int i = 1; i < x.length - 1; i++) {
            double below = width * width / (y[i] - y[i - 1]);
            double above = width * width / (y[i + 1] - y[i]);
            double pivot = 1 / ((y[i + 1] - y[i - 1]) / 2 + above + below * (1 - ratios[i - 1]));
            ratios[i] = above * pivot;
            x[i] = (given[i] + below * x[i - 1]) * pivot;
        }
        for (int i = x.length - 2; i > 0; i--) {
            x[i] += ratios[i] * x[i + 1];
        }
        for (int i = 1; i < x.length - 1; i++) {
            x[i] *= (y[i + 1] - y[i - 1]) / 2;
        }
        return x;
    }

    /** An option's value is accurate at a node, so the implied variance is taken at the nodes around each strike. */
    private void reprice(Expiry expiry, List<FittedSurface.FittedQuote> quotes) {
        double[] masses = sums(law, value -> 1);
        double[] levels = Arrays.stream(y).map(FastMath::exp).toArray();
        for (int quote = 0; quote < expiry.size(); quote++) {
            double position = grid.position(expiry.moneyness(quote));
            int first = grid.first(position);
            double[] around = new double[4];
            for (int node = first; node < first + around.length; node++) {
                double value = 0;
                for (int i = 0; i < y.length; i++) {
                    value += masses[i] * Math.max((y[node] < 0 ? -1 : 1) * (levels[i] - levels[node]), 0);
                }
                around[node - first] = FastMath.log(expiry.impliedVariance(quote, y[node], value));
            }
            FittedSurface.FittedQuote fitted = expiry.fitted(
                    quote,
                    FastMath.exp(LeverageGrid.cubic(position - first, around[0], around[1], around[2], around[3])));
            quotes.add(fitted);
            if (expiry.isWithin(JUDGED, fitted.strike())) {
                double aim = expiry.fitted(quote, surface.totalVariance(expiry.moneyness(quote), expiry.time()))
                        .fitted();
                miss = Math.max(miss, Math.abs(fitted.fitted() - aim));
            }
        }
    }
}
