package backstep.process;

import backstep.market.Smile;
import backstep.market.Volatility;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Finds quoted volatilities that no model can match. */
final class Arbitrage {
    /** Quotes are rounded: a breach worth less than this fraction of the forward is let through. */
    private static final double ROUNDING = 1e-6;

    private Arbitrage() {}

    static void refuse(Asset asset, double horizon) {
        Asset.Quanto quanto = asset.quanto();
        if (quanto != null) {
            if (quanto.volatility().isSurface()) {
                throw new Refusal(
                        "underlyings",
                        "a quanto takes the volatility of " + Words.quote(quanto.pair()) + " without strikes");
            }
            check(quanto.pair(), quanto.volatility(), time -> 1, horizon);
        }
        check(asset.name(), asset.volatility(), asset::forward, horizon);
    }

    private static void check(String name, Volatility volatility, DoubleUnaryOperator forward, double horizon) {
        List<Smile> smiles = volatility.smiles();
        for (int i = 0; i < smiles.size() && (i == 0 || smiles.get(i - 1).time() < horizon); i++) {
            Smile smile = smiles.get(i);
            double level = forward.applyAsDouble(smile.time());
            acrossStrikes(name, smile, level);
            if (i > 0) {
                Smile earlier = smiles.get(i - 1);
                acrossExpiries(name, earlier, forward.applyAsDouble(earlier.time()), smile, level);
            }
        }
    }

    /** Call prices fall with the strike, from the forward at a strike of zero, and are convex. */
    private static void acrossStrikes(String name, Smile smile, double forward) {
        double[] strikes = smile.strikes();
        double strike = 0;
        double price = forward;
        double slope = -1;
        for (int i = 0; strikes.length > 1 && i < strikes.length; i++) {
            double next = Black.value(1, forward, strikes[i], smile.vols()[i] * Math.sqrt(smile.time()));
            if (smile.vols()[i] <= 0) {
                throw found(name, smile, strikes[i], "a surface cannot have a volatility of zero");
            }
            if (next > price + ROUNDING * forward) {
                throw found(
                        name, smile, strikes[i], "the call costs more than the one at strike " + Words.number(strike));
            }
            if (next < price + slope * (strikes[i] - strike) - ROUNDING * forward) {
                throw found(
                        name,
                        smile,
                        strike,
                        "the butterfly up to strike " + Words.number(strikes[i]) + " has a negative price");
            }
            slope = (next - price) / (strikes[i] - strike);
            strike = strikes[i];
            price = next;
        }
    }

    /** Total variance does not fall with time, at any moneyness that both expiries quote. */
    private static void acrossExpiries(String name, Smile earlier, double earlierForward, Smile later, double forward) {
        double[] quoted = earlier.strikes();
        SmileSpline before = new SmileSpline(earlier, earlierForward);
        for (int i = 0; i < later.strikes().length; i++) {
            boolean skewed = later.strikes().length > 1;
            double moneyness = skewed ? later.strikes()[i] / forward : 1;
            double same = moneyness * earlierForward;
            if (quoted.length > 1 && (same < quoted[0] || same > quoted[quoted.length - 1])) {
                continue;
            }
            double variance = later.vols()[i] * later.vols()[i] * later.time();
            if (variance < before.at(StrictMath.log(moneyness))[0] * (1 - 1e-4)) {
                throw found(
                        name,
                        later,
                        skewed ? later.strikes()[i] : 0,
                        "total variance is lower than at expiry " + earlier.expiry());
            }
        }
    }

    private static Refusal found(String name, Smile smile, double strike, String cause) {
        return new Refusal(
                "underlyings",
                "the volatility of " + Words.quote(name) + " allows arbitrage at "
                        + (strike > 0 ? "strike " + Words.number(strike) + ", " : "") + "expiry " + smile.expiry()
                        + ": " + cause);
    }
}
