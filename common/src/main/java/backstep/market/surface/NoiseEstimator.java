package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Tells the quotes' noise from the surface's shape, by restricted maximum likelihood: the roughness penalty is read as
 * a Gaussian prior, and the errors as independent and normal. Quotes count as exact unless they show that they are not. A listed
 * option's price is rounded to a tick, which is many volatility points in a far wing, so a quote's error may also grow as its vega falls.
 */
final class NoiseEstimator {
    /** Ratios of noise to flexibility are tried as powers of ten. At the lowest the fit passes through every quote. */
    private static final double EXACT = -6;

    private static final double SMOOTHEST = -0.5;
    private static final double[] COUPLINGS = {100, 10, 1, 1e3, 1e4};

    /** The vegas, as shares of the forward, below which a quote's noise may be in its price and not in its volatility. */
    private static final double[] TICK_VEGAS = {0.001, 0.01, 0.1};

    /** Twice the log likelihood by which noise must beat exact quotes. */
    private static final double EVIDENCE = 6;

    /** With fewer quotes than this, beyond one for each expiry's level, nothing shows noise; nor a stale quote. */
    private static final int FEWEST_FOR_NOISE = 5;

    private static final int FEWEST_FOR_STALE = 12;

    /** A quote is stale where it misses by this many deviations of the noise, and by more than rounding would. */
    private static final double STALE = 5;

    private static final double ROUNDING = 5e-4;
    private static final double STALE_WEIGHT = 1e-14;

    private final SmileSplines splines;
    private final List<QuoteTarget> targets;
    private final List<Prior> priors;
    private final double[] weights;
    private final boolean[] stale;
    private BandedEquations quotes;

    private record Prior(double coupling, BandedEquations penalty, double logDeterminant) {}

    /** A fit, with minus twice its log likelihood. */
    private record Trial(Prior prior, double power, double noise, double deviance, double[] coefficients) {}

    NoiseEstimator(SmileSplines splines, List<QuoteTarget> targets, Roughness roughness) {
        this.splines = splines;
        this.targets = targets;
        priors = Arrays.stream(COUPLINGS)
                .limit(splines.expiries() == 1 ? 1 : COUPLINGS.length)
                .mapToObj(coupling -> new Prior(coupling, roughness.with(coupling), roughness.logDeterminant(coupling)))
                .toList();
        weights = new double[targets.size()];
        stale = new boolean[targets.size()];
        quotes = weigh(0);
    }

    private BandedEquations weigh(double tickVega) {
        Arrays.setAll(weights, i -> {
            double ticks = tickVega / Math.max(targets.get(i).vega(), 1e-4 * tickVega + Double.MIN_NORMAL);
            return stale[i] ? STALE_WEIGHT : 1 / (1 + ticks * ticks);
        });
        return QuoteTarget.equations(splines, targets, weights);
    }

    /** The most likely fit under the most likely weights, which it leaves in place. */
    private Trial searchWeights() {
        quotes = weigh(0);
        Trial best = search(Double.POSITIVE_INFINITY);
        double chosen = 0;
        for (int i = 0; i < TICK_VEGAS.length && (best.power() > EXACT || i > 0 || isDense()); i++) {
            quotes = weigh(TICK_VEGAS[i]);
            Trial other = search(Double.POSITIVE_INFINITY);
            if (other.deviance() < best.deviance() - EVIDENCE) {
                best = other;
                chosen = TICK_VEGAS[i];
            }
        }
        quotes = weigh(chosen);
        return best;
    }

    /** With more quotes than coefficients, even the least smoothing leaves errors. */
    private boolean isDense() {
        return targets.size() > splines.expiries() * splines.perExpiry();
    }

    /** The most likely smoothing whose noise is no more than given. */
    Smoothing estimate(double mostNoise) {
        Trial best = searchWeights();
        for (int round = 0; round < 8 && spareQuotes() >= FEWEST_FOR_STALE && discountStale(best); round++) {
            best = searchWeights();
        }
        best = best.noise() > mostNoise ? search(mostNoise) : best;
        double ratio = FastMath.pow(10, best.power());
        // Quotes on a straight line show no roughness, yet the surface must be free to bend away from an arbitrage.
        double flexibility = Math.max(best.noise() / ratio, 0.02);
        return new Smoothing(flexibility * ratio, flexibility, best.prior().coupling(), weights);
    }

    private Trial search(double mostNoise) {
        Trial exact = priors.stream()
                .map(prior -> trial(prior, EXACT))
                .min(Comparator.comparingDouble(Trial::deviance))
                .orElseThrow();
        if (spareQuotes() < FEWEST_FOR_NOISE) {
            return exact;
        }
        Trial best = exact;
        for (double power = EXACT + 1; power < SMOOTHEST; power++) {
            best = better(best, trial(exact.prior(), power), mostNoise);
        }
        for (double stride = 0.5; stride > 0.1 && best.power() > EXACT; stride /= 2) {
            Trial centre = best;
            for (Prior prior : priors) {
                best = prior.equals(centre.prior()) ? best : better(best, trial(prior, centre.power()), mostNoise);
            }
            centre = best;
            best = better(best, trial(centre.prior(), centre.power() - stride), mostNoise);
            best = better(best, trial(centre.prior(), centre.power() + stride), mostNoise);
        }
        return best.deviance() < exact.deviance() - EVIDENCE ? best : exact;
    }

    private static Trial better(Trial best, Trial other, double mostNoise) {
        return other.deviance() < best.deviance() && other.noise() <= mostNoise ? other : best;
    }

    private Trial trial(Prior prior, double power) {
        double penalty = FastMath.pow(10, 2 * power);
        BandedEquations.Solution fit = splines.equations()
                .plus(1, quotes)
                .plus(penalty, prior.penalty())
                .solve();
        double[] coefficients = fit.unknowns();
        double squares = QuoteTarget.squares(targets, weights, coefficients)
                + penalty * Math.max(prior.penalty().quadratic(coefficients), 1e-9);
        double variance = squares / Math.max(spareQuotes(), 1);
        double deviance = spareQuotes() * FastMath.log(variance)
                + fit.logDeterminant()
                - IntStream.range(0, weights.length)
                        .filter(i -> !stale[i])
                        .mapToDouble(i -> FastMath.log(weights[i]))
                        .sum()
                - prior.logDeterminant()
                - (coefficients.length - splines.expiries()) * FastMath.log(penalty);
        return new Trial(prior, power, Math.sqrt(variance), deviance, coefficients);
    }

    /** A stale quote drags its neighbours too, so only the worst are taken in one round. */
    private boolean discountStale(Trial fit) {
        double[] misses = IntStream.range(0, weights.length)
                .mapToDouble(i -> Math.sqrt(weights[i]) * targets.get(i).miss(fit.coefficients()))
                .toArray();
        double[] sorted = Arrays.stream(misses).sorted().toArray();
        double worst = sorted[sorted.length - 1];
        // Three quarters of normal errors are within 1.15 deviations.
        double threshold = Math.max(Math.max(STALE * sorted[3 * sorted.length / 4] / 1.15, ROUNDING), 0.6 * worst);
        for (int i = 0; i < weights.length; i++) {
            stale[i] |= misses[i] > threshold;
        }
        return worst > threshold;
    }

    private int spareQuotes() {
        int spare = -splines.expiries();
        for (boolean left : stale) {
            spare += left ? 0 : 1;
        }
        return spare;
    }
}
