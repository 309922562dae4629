package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import backstep.math.regression.BandedEquations.Form;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * Fits all of a name's expiries at once. It minimises the quotes' squared misses over their noise, plus the roughness,
 * plus a penalty on each {@link Condition} that is short of its aim. A condition's weight rises until it holds.
 */
final class SurfaceFit {
    private static final int MOST_ROUNDS = 16;
    private static final int MOST_ITERATIONS = 40;
    private static final int MOST_RETRIES = 3;

    /** A condition that is short by so many times its aim is too far off to be linearised. */
    private static final double WILD = 300;

    /** The most noise, in volatility, that is assumed of quotes for no other reason than their arbitrage. */
    private static final double ARBITRAGE_NOISE = 0.001;

    private final List<Expiry> expiries;
    private final SmileSplines splines;
    private final List<QuoteTarget> targets;
    private final Roughness roughness;
    private final List<Condition> conditions;
    private final double[] stiffness;
    private final double limit;

    /**
     * A fit.
     *
     * @param volatilities by expiry and strike, as Black's
     * @param stiffness by condition: the weight that made it hold
     * @param sound whether every condition holds
     */
    record Result(
            SmileSplines splines,
            double[] coefficients,
            Smoothing smoothing,
            double[] stiffness,
            double[][] volatilities,
            boolean sound)
            implements Serializable {}

    /** {@code limit} is how far a quote may move, in volatility. */
    SurfaceFit(List<Expiry> expiries, SmileSplines splines, double limit) {
        this.expiries = expiries;
        this.splines = splines;
        this.limit = limit;
        targets = QuoteTarget.all(splines, expiries);
        roughness = new Roughness(splines, expiries);
        conditions = Condition.all(splines, expiries);
        stiffness = new double[conditions.size()];
        Arrays.fill(stiffness, 1);
    }

    /** Where the conditions cannot be met so close to the quotes, ever smoother surfaces are tried. */
    Result run() {
        Smoothing smoothing = new NoiseEstimator(splines, targets, roughness).estimate(Math.max(0.005, limit / 2));
        Result fit = run(
                smoothing,
                Stream.of(1e-2, 1e-4)
                        .map(share -> unconstrained(smoothing.withFlexibility(share * smoothing.flexibility()))));
        for (int retry = 0; retry < MOST_RETRIES && !fit.sound(); retry++) {
            Arrays.fill(stiffness, 1);
            Smoothing smoother = fit.smoothing()
                    .withNoise(Math.max(2 * fit.smoothing().noise(), ARBITRAGE_NOISE))
                    .withFlexibility(Math.min(fit.smoothing().flexibility() / 4, 1));
            fit = run(smoother, Stream.of(fit.coefficients(), new double[fit.coefficients().length]));
        }
        return fit;
    }

    /** With the smoothing of a fit to nearly the same quotes, so that the result moves smoothly with them. */
    Result runFrom(Result near) {
        System.arraycopy(near.stiffness(), 0, stiffness, 0, stiffness.length);
        return run(near.smoothing(), Stream.of(near.coefficients()));
    }

    private double[] unconstrained(Smoothing smoothing) {
        return quadratic(smoothing).solve().unknowns();
    }

    /** Beyond the quotes, a fit that ignores the conditions may be so wild that no step gains on it. It then starts from the best of some others. */
    private Result run(Smoothing given, Stream<double[]> starts) {
        Smoothing smoothing = new Smoothing(
                given.noise(),
                given.flexibility(),
                given.coupling(),
                given.weights().clone());
        double[] coefficients = unconstrained(smoothing);
        if (isWild(coefficients)) {
            BandedEquations penalty = roughness.with(given.coupling());
            coefficients = starts.min(Comparator.comparing(this::isWild)
                            .thenComparingDouble(start -> loss(given, penalty, start)))
                    .orElseThrow();
        }
        boolean sound = false;
        for (int round = 0; round < MOST_ROUNDS; round++) {
            coefficients = minimise(smoothing, coefficients);
            sound = !stiffenFailed(coefficients);
            double worst = worstMiss(smoothing, coefficients);
            if (worst > 10 * smoothing.noise() && smoothing.noise() < ARBITRAGE_NOISE && worst > 1e-5) {
                // The quotes contradict the conditions, so they are not exact. To hug them would leave spikes.
                smoothing = smoothing.withNoise(Math.min(worst, ARBITRAGE_NOISE));
                Arrays.fill(stiffness, 1);
                sound = false;
            } else if (sound && !drawIn(smoothing, coefficients)) {
                break;
            }
        }
        return new Result(splines, coefficients, smoothing, stiffness.clone(), volatilities(coefficients), sound);
    }

    private boolean isWild(double[] coefficients) {
        return !conditions.stream().allMatch(condition -> condition.margin(coefficients) > -WILD);
    }

    private double worstMiss(Smoothing smoothing, double[] coefficients) {
        return IntStream.range(0, targets.size())
                .mapToDouble(i -> Math.sqrt(Math.min(smoothing.weights()[i], 1))
                        * targets.get(i).miss(coefficients))
                .max()
                .orElse(0);
    }

    private boolean stiffenFailed(double[] coefficients) {
        boolean failed = false;
        for (int i = 0; i < stiffness.length; i++) {
            if (!(conditions.get(i).margin(coefficients) > 0)) {
                stiffness[i] *= 30;
                failed = true;
            }
        }
        return failed;
    }

    /** Among many noisy quotes one may pass the limit by chance. It gets more weight, and need not fail the name. */
    private boolean drawIn(Smoothing smoothing, double[] coefficients) {
        boolean drawn = false;
        for (int i = 0; i < targets.size(); i++) {
            double miss = targets.get(i).miss(coefficients);
            if (miss > 0.95 * limit && miss < 6 * smoothing.noise()) {
                smoothing.weights()[i] = Math.max(1, 2 * smoothing.weights()[i]);
                drawn = true;
            }
        }
        return drawn;
    }

    /** The quotes and the roughness. */
    private BandedEquations quadratic(Smoothing smoothing) {
        return splines.equations()
                .plus(
                        1 / (smoothing.noise() * smoothing.noise()),
                        QuoteTarget.equations(splines, targets, smoothing.weights()))
                .plus(1 / (smoothing.flexibility() * smoothing.flexibility()), roughness.with(smoothing.coupling()));
    }

    /** Gauss and Newton's method, with each step halved until it gains. */
    private double[] minimise(Smoothing smoothing, double[] start) {
        BandedEquations fixed = quadratic(smoothing);
        BandedEquations penalty = roughness.with(smoothing.coupling());
        double[] current = start;
        double loss = loss(smoothing, penalty, current);
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            double[] next = linearised(fixed, current).solve().unknowns();
            double nextLoss = loss(smoothing, penalty, next);
            for (int halving = 0; halving < 12 && !(nextLoss <= loss); halving++) {
                for (int i = 0; i < next.length; i++) {
                    next[i] = (next[i] + current[i]) / 2;
                }
                nextLoss = loss(smoothing, penalty, next);
            }
            if (!(nextLoss < loss - 1e-6 * (1 + loss))) {
                return nextLoss <= loss ? next : current;
            }
            current = next;
            loss = nextLoss;
        }
        return current;
    }

    private BandedEquations linearised(BandedEquations fixed, double[] coefficients) {
        BandedEquations equations = splines.equations().plus(1, fixed);
        for (int i = 0; i < stiffness.length; i++) {
            double shortfall = 1 - conditions.get(i).margin(coefficients);
            if (shortfall > 0) {
                Form gradient = conditions.get(i).gradient(coefficients);
                equations.add(gradient, gradient.of(coefficients) + shortfall, stiffness[i]);
            }
        }
        return equations;
    }

    private double loss(Smoothing smoothing, BandedEquations penalty, double[] coefficients) {
        double loss = QuoteTarget.squares(targets, smoothing.weights(), coefficients)
                        / (smoothing.noise() * smoothing.noise())
                + penalty.quadratic(coefficients) / (smoothing.flexibility() * smoothing.flexibility());
        for (int i = 0; i < stiffness.length; i++) {
            double shortfall = Math.max(1 - conditions.get(i).margin(coefficients), 0);
            loss += stiffness[i] * shortfall * shortfall;
        }
        return loss;
    }

    private double[][] volatilities(double[] coefficients) {
        double[][] fitted =
                expiries.stream().map(expiry -> new double[expiry.size()]).toArray(double[][]::new);
        for (QuoteTarget target : targets) {
            double deviation = splines.deviations()[target.expiry()];
            double totalVariance =
                    deviation * deviation * FastMath.exp(target.form().of(coefficients));
            fitted[target.expiry()][target.index()] =
                    expiries.get(target.expiry()).volatility(target.index(), totalVariance);
        }
        return fitted;
    }
}
