package backstep.market.surface;

import backstep.market.Black;
import backstep.market.Smile;
import backstep.market.Volatility;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;

/** Names the arbitrage in quoted volatilities, in a desk's terms. */
public final class Arbitrage {
    /** Quotes are rounded: a breach worth less than this fraction of the forward is let through. */
    private static final double ROUNDING = 1e-6;

    private Arbitrage() {}

    /** Refuses volatilities without a smile whose total variance falls before the horizon. */
    public static void refuseFalling(String name, Volatility volatility, double horizon) {
        List<Smile> smiles = volatility.smiles();
        for (int i = 1; i < smiles.size() && smiles.get(i - 1).time() < horizon; i++) {
            Optional<String> found =
                    acrossExpiries(new Expiry(smiles.get(i - 1), 1, 0), new Expiry(smiles.get(i), 1, 0));
            if (found.isPresent()) {
                throw new Refusal("underlyings", "the volatility of " + Words.quote(name) + " " + found.get());
            }
        }
    }

    /** Around one quote, call prices must fall with the strike, from the forward at a strike of zero, and be convex. */
    static Optional<String> acrossStrikes(Expiry expiry, int quote) {
        Smile smile = expiry.smile();
        double[] strikes = smile.strikes();
        double strike = 0;
        double price = expiry.forward();
        double slope = -1;
        for (int i = 0; i < strikes.length && i <= quote + 2; i++) {
            double next = Black.value(1, expiry.forward(), strikes[i], smile.vols()[i] * Math.sqrt(smile.time()));
            double slack = i < quote ? Double.POSITIVE_INFINITY : ROUNDING * expiry.forward();
            if (next < price + slope * (strikes[i] - strike) - slack) {
                return found(
                        smile,
                        strike,
                        "the butterfly up to strike " + Words.number(strikes[i]) + " has a negative price");
            }
            if (next > price + slack && i > quote) {
                return found(smile, strikes[i], "the call costs more than the one at strike " + Words.number(strike));
            }
            slope = (next - price) / (strikes[i] - strike);
            strike = strikes[i];
            price = next;
        }
        return Optional.empty();
    }

    /** Total variance must not fall with time, at any moneyness that both expiries quote. */
    static Optional<String> acrossExpiries(Expiry earlier, Expiry later) {
        double[] quoted = earlier.smile().strikes();
        for (int i = 0; i < later.size(); i++) {
            double strike = later.smile().strikes()[i];
            double same = (later.size() > 1 ? strike / later.forward() : 1) * earlier.forward();
            double before = earlier.smile().near(same);
            double after = later.smile().vols()[i];
            if ((quoted.length == 1 || (same >= quoted[0] && same <= quoted[quoted.length - 1]))
                    && after * after * later.time() < before * before * earlier.time() * (1 - 1e-4)) {
                return found(
                        later.smile(),
                        later.size() > 1 ? strike : 0,
                        "total variance is lower than at expiry "
                                + earlier.smile().expiry());
            }
        }
        return Optional.empty();
    }

    static Optional<String> found(Smile smile, double strike, String cause) {
        return Optional.of("allows arbitrage at " + (strike > 0 ? "strike " + Words.number(strike) + ", " : "")
                + "expiry " + smile.expiry() + ": " + cause);
    }
}
