package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Tells the quotes' noise from the surface's shape, by restricted maximum likelihood: the roughness penalty is read as
 * a Gaussian prior, and the errors as independent and normal. Quotes count as exact unless they show that they are not.
 */
final class NoiseEstimator {
    /** Ratios of noise to flexibility are tried as powers of ten. At the lowest the fit passes through every quote. */
    private static final double EXACT = -6;

    private static final double SMOOTHEST = -0.5;
    private static final double[] COUPLINGS = {100, 10, 1, 1e3, 1e4};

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
        Arrays.fill(weights, 1);
        quotes = QuoteTarget.equations(splines, targets, weights);
    }

    /** The most likely smoothing whose noise is no more than given. */
    Smoothing estimate(double mostNoise) {
        Trial best = search(Double.POSITIVE_INFINITY);
        for (int round = 0; round < 8 && spareQuotes() >= FEWEST_FOR_STALE && discountStale(best); round++) {
            best = search(Double.POSITIVE_INFINITY);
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
                - prior.logDeterminant()
                - (coefficients.length - splines.expiries()) * FastMath.log(penalty);
        return new Trial(prior, power, Math.sqrt(variance), deviance, coefficients);
    }

    /** A stale quote drags its neighbours too, so only the worst are taken in one round. */
    private boolean discountStale(Trial fit) {
        double[] misses = IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * targets.get(i).miss(fit.coefficients()))
                .toArray();
        double[] sorted = Arrays.stream(misses).sorted().toArray();
        double worst = sorted[sorted.length - 1];
        // Three quarters of normal errors are within 1.15 deviations.
        double threshold = Math.max(Math.max(STALE * sorted[3 * sorted.length / 4] / 1.15, ROUNDING), 0.6 * worst);
        for (int i = 0; i < weights.length; i++) {
            weights[i] = misses[i] > threshold ? STALE_WEIGHT : weights[i];
        }
        quotes = QuoteTarget.equations(splines, targets, weights);
        return worst > threshold;
    }

    private int spareQuotes() {
        int spare = -splines.expiries();
        for (double weight : weights) {
            spare += weight > STALE_WEIGHT ? 1 : 0;
        }
        return spare;
    }
}
