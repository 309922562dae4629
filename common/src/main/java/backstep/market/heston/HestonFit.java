package backstep.market.heston;

import static java.util.Objects.requireNonNull;

import backstep.market.Black;
import backstep.market.HestonParameter;
import backstep.market.Volatility;
import backstep.market.surface.Expiry;
import backstep.market.surface.FittedSurface;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * Fits the parameters that a market leaves out to a name's quotes, by Levenberg and Marquardt's method. A miss is measured in
 * volatility, as a price over Black's vega. It counts for less in the far wings, and at expiries under a year, whose steep skew
 * one factor cannot follow without spoiling the rest.
 */
public final class HestonFit {
    /** Added to each vega, as a share of that at the money. */
    private static final double LEAST_VEGA = 0.05;

    /** A pull towards the first guess, which settles what the quotes leave open, such as kappa on one expiry. */
    private static final double PULL = 1e-5;

    /**
     * Expiries that lie close together show no term structure, and the least gain in their smile would drive kappa and xi to their limits.
     * There the squared misses count for so much more for each squared unit from the guess, which leaves an exact fit as it is.
     */
    private static final double DOUBT = 1;

    private static final double DIFFERENCE = 1e-5;
    private static final int MOST_ITERATIONS = 100;

    private final Map<HestonParameter, Double> given;
    private final List<HestonParameter> missing;
    private final List<Expiry> expiries;
    private final List<Slice> slices;

    /** One expiry's quotes as options on the martingale that are out of the money. */
    private record Slice(double time, double[] strikes, double[] values, double[] weights) {
        static Slice of(Expiry expiry) {
            int size = expiry.size();
            Slice slice = new Slice(expiry.time(), new double[size], new double[size], new double[size]);
            for (int i = 0; i < size; i++) {
                double k = expiry.moneyness(i);
                double deviation = Math.max(Math.sqrt(expiry.totalVariance(i)), 1e-6);
                double distance = deviation / 2 - k / deviation;
                double vega = (FastMath.exp(-distance * distance / 2) + LEAST_VEGA)
                        * Math.sqrt(expiry.time() / (2 * Math.PI));
                slice.strikes[i] = k;
                slice.values[i] = Black.value(k < 0 ? -1 : 1, 1, FastMath.exp(k), deviation);
                slice.weights[i] = Math.sqrt(Math.min(expiry.time(), 1)) / vega;
            }
            return slice;
        }
    }

    public HestonFit(Map<HestonParameter, Double> given, List<Expiry> expiries) {
        this.given = given;
        this.expiries = expiries;
        missing = Stream.of(HestonParameter.values())
                .filter(parameter -> !given.containsKey(parameter))
                .toList();
        slices = expiries.stream().map(Slice::of).toList();
    }

    /** Refuses parameters that are left out, and that these quotes say nothing of. */
    public static void requireEnough(String name, Set<HestonParameter> given, @Nullable Volatility quoted) {
        List<HestonParameter> open = Stream.of(HestonParameter.values())
                .filter(parameter -> !given.contains(parameter))
                .filter(parameter -> quoted == null || !(quoted.isSurface() || parameter.isVariance()))
                .toList();
        if (!open.isEmpty()) {
            throw new Refusal(
                    "underlyings",
                    Words.quote(name) + " has no heston row for "
                            + open.stream().map(Words::lower).collect(Collectors.joining(", ")) + ", and no "
                            + (quoted == null ? "vol rows" : "smile in its vol rows") + " to fit to");
        }
    }

    /** From a guess that the quotes suggest. */
    public Heston run() {
        return missing.isEmpty() ? heston(new double[0]) : runFrom(guess());
    }

    /** From a fit to nearly the same quotes, so that a small shift finds the same optimum. */
    public Heston runFrom(Heston start) {
        if (missing.isEmpty()) {
            return run();
        }
        double[] prior = coordinates(guess());
        int count = slices.stream().mapToInt(slice -> slice.strikes.length).sum() + prior.length;
        LeastSquaresProblem problem = new LeastSquaresBuilder()
                .start(coordinates(start))
                .target(new double[count])
                .model(point -> residuals(point, prior), point -> jacobian(point, prior))
                .lazyEvaluation(true)
                .checker((iteration, before, after) -> iteration >= MOST_ITERATIONS)
                .maxEvaluations(Integer.MAX_VALUE)
                .maxIterations(Integer.MAX_VALUE)
                .build();
        return heston(new LevenbergMarquardtOptimizer()
                .withInitialStepBoundFactor(1)
                .withCostRelativeTolerance(1e-9)
                .withParameterRelativeTolerance(1e-7)
                .optimize(problem)
                .getPoint()
                .toArray());
    }

    /** Each quote beside Heston's value of it. */
    public List<FittedSurface.FittedQuote> quotes(Heston heston) {
        List<FittedSurface.FittedQuote> quotes = new ArrayList<>();
        for (int i = 0; i < slices.size(); i++) {
            double[] values = new HestonFormula(heston, slices.get(i).time).outOfTheMoney(slices.get(i).strikes);
            for (int quote = 0; quote < values.length; quote++) {
                Expiry expiry = expiries.get(i);
                quotes.add(expiry.fitted(
                        quote, expiry.impliedVariance(quote, slices.get(i).strikes[quote], values[quote])));
            }
        }
        return quotes;
    }

    private Heston guess() {
        return Heston.of(parameter -> given.getOrDefault(
                parameter,
                switch (parameter) {
                    case V0 -> atTheMoney(expiries.get(0));
                    case KAPPA -> 1.5;
                    case THETA -> atTheMoney(expiries.get(expiries.size() - 1));
                    case XI -> 0.7;
                    case RHO -> -0.4;
                }));
    }

    private static double atTheMoney(Expiry expiry) {
        double vol = expiry.smile().near(expiry.forward());
        return vol * vol;
    }

    private double[] residuals(double[] point, double[] prior) {
        Heston heston = heston(point);
        DoubleStream.Builder residuals = DoubleStream.builder();
        for (Slice slice : slices) {
            double[] values = new HestonFormula(heston, slice.time).outOfTheMoney(slice.strikes);
            for (int i = 0; i < values.length; i++) {
                residuals.add((values[i] - slice.values[i]) * slice.weights[i]);
            }
        }
        IntStream.range(0, point.length).forEach(i -> residuals.add(PULL * (point[i] - prior[i])));
        double distance = IntStream.range(0, point.length)
                .mapToDouble(i -> (point[i] - prior[i]) * (point[i] - prior[i]))
                .sum();
        double doubt =
                expiries.get(expiries.size() - 1).time() < 2 * expiries.get(0).time()
                        ? Math.sqrt(1 + DOUBT * distance)
                        : 1;
        return residuals.build().map(miss -> doubt * miss).toArray();
    }

    private double[][] jacobian(double[] point, double[] prior) {
        double[] base = residuals(point, prior);
        double[][] jacobian = new double[base.length][point.length];
        for (int j = 0; j < point.length; j++) {
            double[] moved = point.clone();
            moved[j] += DIFFERENCE;
            double[] residuals = residuals(moved, prior);
            for (int i = 0; i < base.length; i++) {
                jacobian[i][j] = (residuals[i] - base[i]) / DIFFERENCE;
            }
        }
        return jacobian;
    }

    /** The optimiser moves freely, and a logistic function keeps each parameter within its range. */
    private Heston heston(double[] point) {
        return Heston.of(parameter -> {
            int index = missing.indexOf(parameter);
            double[] range = range(parameter);
            return index < 0
                    ? requireNonNull(given.get(parameter))
                    : range[0] + (range[1] - range[0]) / (1 + FastMath.exp(-point[index]));
        });
    }

    private double[] coordinates(Heston heston) {
        return missing.stream()
                .mapToDouble(parameter -> {
                    double[] range = range(parameter);
                    double share = Math.max(
                            1e-9, Math.min(1 - 1e-9, (heston.get(parameter) - range[0]) / (range[1] - range[0])));
                    return FastMath.log(share / (1 - share));
                })
                .toArray();
    }

    private static double[] range(HestonParameter parameter) {
        return switch (parameter) {
            case V0, THETA -> new double[] {1e-5, 4};
            case KAPPA -> new double[] {0.05, 20};
            case XI -> new double[] {0, 5};
            case RHO -> new double[] {-0.98, 0.98};
        };
    }
}
