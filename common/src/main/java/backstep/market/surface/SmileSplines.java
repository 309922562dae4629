package backstep.market.surface;

import backstep.math.regression.BandedEquations;
import backstep.math.regression.BandedEquations.Form;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * The functions that smiles are made of. With w an expiry's total variance, k the log moneyness and s the deviation at
 * the money, ln(w / s^2) is a quintic spline in u = asinh(k / 1.5 s), and straight beyond its knots. In those terms the
 * smiles of all expiries look much alike, and a wing in which w is linear in k is a line.
 *
 * <p>Coefficients are in one array, expiry after expiry.
 *
 * @param deviations s, by expiry
 * @param centres by expiry: the k at which u is zero. It follows a shift of the forward, so that the knots stay on their strikes.
 * @param low the first knot
 */
record SmileSplines(double[] deviations, double[] centres, double low, int cells) implements Serializable {
    static final double SPACING = 0.15;

    private static final int ORDER = 6;
    private static final double STRETCH = 1.5;

    /** The knots reach this far beyond every quote. */
    private static final double MARGIN = 0.9;

    /** Within a cell, 120 times each B-spline, by power of the position. */
    private static final double[][] PIECES = {
        {1, -5, 10, -10, 5, -1}, {26, -50, 20, 20, -20, 5}, {66, 0, -60, 0, 30, -10},
        {26, 50, 20, -20, -20, 10}, {1, 5, 10, 10, 5, -5}, {0, 0, 0, 0, 0, 1}
    };

    /** The linear forms in the coefficients that give ln(w / s^2) and its two derivatives in k. */
    record Point(double k, double scale, Form level, Form slope, Form curvature) {
        /** w, and its two derivatives in k. */
        double[] totalVariance(double[] coefficients) {
            double w = scale * FastMath.exp(level.of(coefficients));
            double first = slope.of(coefficients);
            return new double[] {w, w * first, w * (curvature.of(coefficients) + first * first)};
        }
    }

    static SmileSplines covering(List<Expiry> expiries) {
        double[] deviations = expiries.stream()
                .mapToDouble(expiry -> expiry.smile().near(expiry.forward())
                        * Math.sqrt(expiry.time())
                        * expiry.forward()
                        / (expiry.forward() - expiry.escrow()))
                .toArray();
        double low = -2.7;
        double high = 2.1;
        for (int i = 0; i < deviations.length; i++) {
            Expiry expiry = expiries.get(i);
            low = Math.min(low, position(expiry.moneyness(0), deviations[i]) - MARGIN);
            high = Math.max(high, position(expiry.moneyness(expiry.size() - 1), deviations[i]) + MARGIN);
        }
        return new SmileSplines(
                deviations, new double[deviations.length], low, (int) Math.ceil((high - low) / SPACING));
    }

    /** For the same strikes under other forwards. Knots that slid past the quotes would put a ripple into every gamma. */
    SmileSplines following(List<Expiry> before, List<Expiry> after) {
        double[] moved = new double[centres.length];
        Arrays.setAll(moved, i -> {
            int middle = before.get(i).size() / 2;
            return centres[i] + after.get(i).moneyness(middle) - before.get(i).moneyness(middle);
        });
        return new SmileSplines(deviations, moved, low, cells);
    }

    int expiries() {
        return deviations.length;
    }

    int perExpiry() {
        return cells + ORDER - 1;
    }

    BandedEquations equations() {
        return new BandedEquations(expiries() * perExpiry(), 2 * perExpiry());
    }

    /** The log moneyness so many cells after the first knot. */
    double moneyness(int expiry, double cell) {
        return centres[expiry] + STRETCH * deviations[expiry] * FastMath.sinh(low + cell * SPACING);
    }

    Point at(int expiry, double k) {
        double offset = k - centres[expiry];
        double position = (position(offset, deviations[expiry]) - low) / SPACING;
        int cell = Math.max(0, Math.min(cells - 1, (int) position));
        double t = Math.max(0, Math.min(1, position - cell));
        double beyond = position - cell - t;
        double square = offset * offset + STRETCH * STRETCH * deviations[expiry] * deviations[expiry];
        double rate = 1 / (SPACING * Math.sqrt(square));
        double bend = Math.abs(beyond) > 1e-9 ? 0 : rate * rate;
        double turn = rate * offset / square;
        double[] levels = new double[ORDER];
        double[] slopes = new double[ORDER];
        double[] curvatures = new double[ORDER];
        for (int i = 0; i < ORDER; i++) {
            double[] c = PIECES[i];
            double value = c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5]))));
            double first = c[1] + t * (2 * c[2] + t * (3 * c[3] + t * (4 * c[4] + t * 5 * c[5])));
            double second = 2 * c[2] + t * (6 * c[3] + t * (12 * c[4] + t * 20 * c[5]));
            levels[i] = (value + beyond * first) * (1 / 120.0);
            slopes[i] = first * rate * (1 / 120.0);
            curvatures[i] = (second * bend - first * turn) * (1 / 120.0);
        }
        Form level = Form.from(expiry * perExpiry() + cell, levels);
        return new Point(
                k,
                deviations[expiry] * deviations[expiry],
                level,
                new Form(level.indices(), slopes),
                new Form(level.indices(), curvatures));
    }

    private static double position(double k, double deviation) {
        return FastMath.asinh(k / (STRETCH * deviation));
    }
}
