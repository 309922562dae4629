package backstep.testing;

import backstep.market.Black;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * An index's listed options, as an exchange shows them: over two thousand strikes on 17 expiries, from three weeks to six years. Bids and
 * offers are in ticks around a surface with no arbitrage, and the market has the volatilities of their mids.
 */
public record ListedChain(List<Listed> options) {
    private static final double SPOT = 7000;
    private static final double RATE = 0.038;
    private static final double YIELD = 0.011;
    private static final double TICK = 0.05;
    private static final int[] DAYS = {
        21, 49, 77, 105, 139, 168, 203, 231, 259, 294, 322, 350, 413, 503, 686, 1050, 2149
    };

    /** An option that is out of the money. */
    public record Listed(int days, double strike, int side, double bid, double offer, double vol) {
        public String words() {
            return "product=option underlyings=X maturity=" + days + "D strike=" + strike + " right="
                    + (side > 0 ? "call" : "put");
        }
    }

    /** {@code stale} is the share of the mids that are hours old, and off by one or two volatility points. */
    public static ListedChain drawn(long seed, double stale) {
        Random random = new Random(seed);
        List<Listed> options = new ArrayList<>();
        Ssvi shape = new Ssvi(1, -0.85 + 0.2 * random.nextDouble(), 0.9 + 0.2 * random.nextDouble());
        double crashes = 0.003 + 0.015 * random.nextDouble();
        for (int days : DAYS) {
            double time = days / 365.0;
            double forward = SPOT * Math.exp((RATE - YIELD) * time);
            // The forward that the volatilities are implied with is a little off, so the puts do not quite meet the
            // calls.
            double actual = forward * (1 + 1e-4 * Math.sqrt(time) * random.nextGaussian());
            double discount = Math.exp(-RATE * time);
            for (double strike = 200; strike <= 12_000; strike += spacing(strike, time)) {
                int side = strike < forward ? -1 : 1;
                double value = discount * value(shape, 1 - Math.exp(-crashes * time), side, actual, strike, time);
                double half = (TICK / 2 + 0.004 * value * (1 + time) + 0.03 * Math.sqrt(value))
                        * (0.6 + 0.8 * random.nextDouble());
                double centre = value + 0.15 * half * Math.max(-3, Math.min(3, random.nextGaussian()));
                double bid = TICK * Math.floor((centre - half) / TICK);
                double offer = TICK * Math.ceil((centre + half) / TICK);
                if (bid > 0 && random.nextDouble() < 0.8) {
                    double vol = Black.impliedDeviation(
                                    side,
                                    forward,
                                    strike,
                                    (bid + offer) / 2 / discount,
                                    0.4 * Math.sqrt(time) + Math.abs(Math.log(strike / forward)) / 3)
                            / Math.sqrt(time);
                    double slip = random.nextDouble() < stale
                            ? (random.nextBoolean() ? 0.01 : -0.01) * (1 + random.nextDouble())
                            : 0;
                    options.add(new Listed(days, strike, side, bid, offer, vol + slip));
                }
            }
        }
        return new ListedChain(options);
    }

    private static double spacing(double strike, double time) {
        double distance = Math.abs(Math.log(strike / SPOT));
        return (distance < 0.3 ? 25 : distance < 0.9 ? 100 : 200) * (time > 2 ? 4 : 1);
    }

    /** The index may crash to any level below its forward, which gives the lowest strikes the bids that they have in a real chain. */
    private static double value(Ssvi shape, double crash, int side, double forward, double strike, double time) {
        double variance = time * Math.pow(0.165 - 0.035 * Math.exp(-3 * time), 2);
        double otherwise = forward * (1 - crash / 2) / (1 - crash);
        double deviation = shape.implied(variance, 100 * strike / otherwise) * Math.sqrt(variance);
        double crashed = Math.pow(Math.max(side * (forward * Math.max(side, 0) - strike), 0), 2) / (2 * forward);
        return (1 - crash) * Black.value(side, otherwise, strike, deviation) + crash * crashed;
    }

    public String market() {
        return Books.MARKET_HEADER + "rate,USD,,,," + RATE + "\nspot,X,,,," + SPOT + "\ndividend_yield,X,,,," + YIELD
                + "\n"
                + options.stream()
                        .map(option -> String.format(
                                Locale.ROOT, "vol,X,,%dD,%s,%.5f%n", option.days(), option.strike(), option.vol()))
                        .collect(Collectors.joining());
    }
}
