package backstep.standing;

import backstep.market.heston.Heston;
import backstep.math.kernel.RandomKey;
import backstep.testing.Books;
import backstep.testing.Ssvi;
import backstep.testing.Stochastics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** A seeded market of unlike names: flat and dated volatilities, surfaces, dividends of each kind, a foreign share, a currency pair, an issuer, and two years of closes. One name has lows and highs, and one has closed today. */
final class DrawnMarket {
    /** Gold, which has a curve of its own. */
    static final String PAIR = "XAUUSD";

    static final List<String> NAMES = List.of("CALM", "WILD", "DATED", "CASH", "SKEW", "SKEWCASH", "EURO", PAIR);

    private DrawnMarket() {}

    static String text(long seed) {
        Random random = new Random(RandomKey.of(seed, "", "drawn market").bits(0, 0, 0));
        StringBuilder rows = new StringBuilder(Books.MARKET_HEADER);
        double rate = random.nextDouble(-0.005, 0.07);
        add(rows, "rate,USD,,1Y,", rate);
        add(rows, "rate,USD,,5Y,", rate + random.nextDouble(-0.005, 0.01));
        add(rows, "rate,EUR,,,", random.nextDouble(0, 0.03));
        add(rows, "correlation,*,*,,", random.nextDouble(0, 0.8));
        add(rows, "vol,EURUSD,,,", random.nextDouble(0.06, 0.15));
        add(rows, "correlation,EURUSD,*,,", random.nextDouble(-0.5, 0.5));
        add(rows, "credit_spread,BANK,,,", random.nextDouble(0.005, 0.08));
        add(rows, "fx,EURUSD,,,", 1.1);
        add(rows, "rate,XAU,,,", random.nextDouble(0, 0.03));
        IntStream.range(1, 740).forEach(day -> add(rows, "fixing,EURUSD,," + Books.AS_OF.minusDays(day) + ",", 1.1));
        NAMES.forEach(name -> asset(rows, name, rate, random));
        rates(rows, rate, seed % 2 == 0, random);
        return rows.toString();
    }

    /** The dollar's models, which are given or else fitted, and its overnight fixings. */
    private static void rates(StringBuilder rows, double rate, boolean given, Random random) {
        double normal = random.nextDouble(0.005, 0.011);
        add(rows, "hull_white,USD,mean_reversion,,", random.nextDouble(-0.01, 0.12));
        if (given) {
            add(rows, "hull_white,USD,sigma,20M,", 1.2 * normal);
            add(rows, "hull_white,USD,sigma,5Y,", normal);
            add(rows, "forward_vol,USD,1,,", random.nextDouble(0.15, 0.3));
            add(rows, "forward_vol,USD,2,0.5,", 0.12);
            add(rows, "forward_vol,USD,2,8,", -0.1);
        }
        for (int expiry : given ? new int[0] : new int[] {1, 2, 3, 5, 7, 10}) {
            for (int tenor : new int[] {1, 2, 5, 10}) {
                add(
                        rows,
                        "swaption_vol,USD," + tenor + "Y," + expiry + "Y,",
                        normal * (1 - 0.012 * expiry - 0.008 * tenor));
            }
        }
        List.of("CALM", "SKEW", "EURO", PAIR, "EURUSD")
                .forEach(name -> add(rows, "correlation," + name + ",USD,,", random.nextDouble(-0.25, 0.25)));
        IntStream.range(1, 740)
                .filter(day -> day % 7 > 1)
                .forEach(day -> add(rows, "fixing,USD,," + Books.AS_OF.minusDays(day) + ",", rate + day * 1e-5));
    }

    private static void asset(StringBuilder rows, String name, double rate, Random random) {
        double spot = Math.rint(random.nextDouble(20, 300));
        double vol = name.equals("WILD") ? random.nextDouble(0.4, 0.65) : random.nextDouble(0.15, 0.35);
        add(
                rows,
                name.equals(PAIR)
                        ? "fx," + PAIR + ",,,"
                        : "spot," + name + "," + (name.equals("EURO") ? "EUR" : "USD") + ",,",
                spot);
        add(rows, "default_drop," + name + ",BANK,,", random.nextInt(3) / 2.0);
        if (name.endsWith("CASH")) {
            for (int day = random.nextInt(10, 170); day < 1900; day += 182) {
                add(rows, "dividend_cash," + name + ",," + day + "D,", 0.012 * spot);
            }
        } else if (!name.equals(PAIR)) {
            add(rows, "dividend_yield," + name + ",,,", random.nextInt(4) * 0.015);
        }
        if (name.equals("DATED")) {
            add(rows, "dividend_fraction,DATED,," + random.nextInt(10, 300) + "D,", 0.03);
            add(rows, "vol,DATED,,6M,", 1.2 * vol);
            add(rows, "vol,DATED,,2Y,", vol);
        } else if (name.startsWith("SKEW")) {
            Ssvi shape = new Ssvi(vol, random.nextDouble(-0.7, -0.3), random.nextDouble(0.5, 1));
            for (double time : Ssvi.EXPIRIES) {
                for (double deviations : Ssvi.DEVIATIONS) {
                    double strike = shape.strike(time, deviations);
                    add(
                            rows,
                            "vol," + name + ",," + time + "," + strike / 100 * spot * Math.exp((rate - 0.02) * time),
                            shape.implied(time, strike));
                }
            }
        } else {
            add(rows, "vol," + name + ",,,", vol);
        }
        rows.append(Stochastics.rows(
                name,
                new Heston(
                        vol * vol,
                        random.nextDouble(1, 3),
                        1.1 * vol * vol,
                        random.nextDouble(0.2, 0.8),
                        random.nextDouble(-0.8, -0.2))));
        history(rows, name, spot, vol, random);
    }

    private static void history(StringBuilder rows, String name, double spot, double vol, Random random) {
        double close = spot;
        for (int day = name.equals("DATED") ? 0 : 1; day < 740; day++) {
            close *= Math.exp(0.8 * vol / Math.sqrt(365) * random.nextGaussian());
            String cells = "," + name + ",," + Books.AS_OF.minusDays(day) + ",";
            add(rows, "fixing" + cells, close);
            if (name.equals("CALM")) {
                add(rows, "low" + cells, close * random.nextDouble(0.97, 1));
                add(rows, "high" + cells, close * random.nextDouble(1, 1.03));
            }
        }
    }

    private static void add(StringBuilder rows, String cells, double value) {
        rows.append(String.format(Locale.ROOT, "%s,%.6f%n", cells, value));
    }
}
