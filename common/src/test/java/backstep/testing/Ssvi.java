package backstep.testing;

import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/**
 * A surface with no arbitrage, from Gatheral and Jacquier's (2014) formula with a power-law curvature, for an asset A at
 * 100 with no rate and no yield.
 */
public record Ssvi(double vol, double rho, double eta) {
    public static final Ssvi STEEP = new Ssvi(0.3, -0.7, 1);
    public static final double[] EXPIRIES = {0.1, 0.25, 0.5, 1, 2, 3};
    public static final double[] DEVIATIONS = {-4, -3.2, -2.5, -1.9, -1.4, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 1.4, 1.9, 2.5
    };

    public double strike(double time, double deviations) {
        return 100 * Math.exp(deviations * vol * Math.sqrt(time));
    }

    public double implied(double time, double strike) {
        double theta = vol * vol * time;
        double x = Math.log(strike / 100) * eta / Math.sqrt(theta * (1 + theta));
        return vol * Math.sqrt((1 + rho * x + Math.sqrt((x + rho) * (x + rho) + 1 - rho * rho)) / 2);
    }

    /** The market, with an error added to each quote by its place in the file. */
    public String market(IntToDoubleFunction errors) {
        StringBuilder rows = new StringBuilder(Books.MARKET_HEADER + "rate,USD,,,,0\nspot,A,,,,100\n");
        int place = 0;
        for (double time : EXPIRIES) {
            for (double deviations : DEVIATIONS) {
                double strike = strike(time, deviations);
                rows.append("vol,A,," + time + "," + strike + ","
                        + (implied(time, strike) + errors.applyAsDouble(place++)) + "\n");
            }
        }
        return rows.toString();
    }

    /** The rows of another name with this surface. */
    public String rows(String name) {
        return market().lines()
                .skip(2)
                .map(row -> row.replace(",A,", "," + name + ",") + "\n")
                .collect(Collectors.joining());
    }

    public String market() {
        return market(place -> 0);
    }
}
