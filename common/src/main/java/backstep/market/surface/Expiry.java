package backstep.market.surface;

import backstep.market.Black;
import backstep.market.Smile;
import java.io.Serializable;
import org.apache.commons.math3.util.FastMath;

/**
 * One expiry's quotes, with what turns them into those of a martingale X that starts at 1. The spot is
 * escrow + (forward - escrow) X, so an option on it is one on X (Buehler, 2010).
 *
 * @param escrow what the cash dividends after the expiry are worth at it
 */
public record Expiry(Smile smile, double forward, double escrow) implements Serializable {
    /** A model's value is rounding noise below this. */
    private static final double LEAST_VALUE = 1e-14;

    public double time() {
        return smile.time();
    }

    /** The same strikes and forward, at other volatilities. */
    public Expiry with(double[] vols) {
        return new Expiry(new Smile(smile.time(), smile.expiry(), smile.strikes(), vols), forward, escrow);
    }

    public int size() {
        return smile.strikes().length;
    }

    /** The logarithm of X at which the spot is at a quote's strike. */
    public double moneyness(int quote) {
        return FastMath.log((smile.strikes()[quote] - escrow) / (forward - escrow));
    }

    /** The implied total variance of X at a quote. */
    public double totalVariance(int quote) {
        double deviation = convert(smile.vols()[quote] * Math.sqrt(time()), smile.strikes()[quote], 0, escrow);
        return deviation * deviation;
    }

    /** Black's volatility at a quote's strike, given a total variance of X there. */
    double volatility(int quote, double totalVariance) {
        return convert(Math.sqrt(totalVariance), smile.strikes()[quote], escrow, 0) / Math.sqrt(time());
    }

    /** The total variance at which an option on X that is out of the money, at a log strike near a quote's, has a value. */
    public double impliedVariance(int quote, double k, double value) {
        double guess = Math.max(Math.sqrt(totalVariance(quote)), 1e-6);
        double deviation =
                Black.impliedDeviation(k < 0 ? -1 : 1, 1, FastMath.exp(k), Math.max(value, LEAST_VALUE), guess);
        return deviation * deviation;
    }

    /** A quote beside a model that has this total variance of X there. */
    public FittedSurface.FittedQuote fitted(int quote, double totalVariance) {
        return new FittedSurface.FittedQuote(
                smile, smile.strikes()[quote], smile.vols()[quote], volatility(quote, totalVariance));
    }

    /** A quote's, as a share of the forward. */
    double vega(int quote) {
        double deviation = smile.vols()[quote] * Math.sqrt(time());
        double upper = FastMath.log(forward / smile.strikes()[quote]) / deviation + deviation / 2;
        return Math.sqrt(time() / (2 * Math.PI)) * FastMath.exp(-upper * upper / 2);
    }

    /** What the option at a strike gains from one volatility to another, as a share of the forward. */
    double gain(double strike, double from, double to) {
        double sign = strike > forward ? 1 : -1;
        double root = Math.sqrt(time());
        return (Black.value(sign, forward, strike, to * root) - Black.value(sign, forward, strike, from * root))
                / forward;
    }

    /** Whether a quote is within so many deviations at the money of the forward. */
    public boolean isWithin(double deviations, double strike) {
        return Math.abs(FastMath.log(strike / forward)) <= deviations * smile.near(forward) * Math.sqrt(time());
    }

    /** The deviation that gives the same price when another amount is taken off the forward and the strike. */
    private double convert(double deviation, double strike, double from, double to) {
        if (escrow == 0) {
            return deviation;
        }
        double sign = strike > forward ? 1 : -1;
        double price = Black.value(sign, forward - from, strike - from, deviation);
        double guess = deviation * Math.sqrt((forward - from) * (strike - from) / ((forward - to) * (strike - to)));
        return Black.impliedDeviation(sign, forward - to, strike - to, price, guess);
    }
}
