package backstep.process;

import backstep.market.Smile;
import java.util.List;

/**
 * Dupire's local volatility, from total variance that is linear in time at each forward moneyness. Between and beyond
 * the quotes it is held within a band, so the model is free of arbitrage even where the interpolation is not.
 */
public final class LocalVolatility {
    private static final double LEAST_DENSITY = 0.02;
    private static final double LOWEST = 0.01;
    private static final double HIGHEST = 5;

    private final double[] expiries;
    private final List<SmileSpline> smiles;

    public LocalVolatility(Asset asset) {
        List<Smile> quoted = asset.volatility().smiles();
        expiries = quoted.stream().mapToDouble(Smile::time).toArray();
        smiles = quoted.stream()
                .map(smile -> new SmileSpline(smile, asset.forward(smile.time())))
                .toList();
    }

    /** The implied total variance at k = ln(strike / forward). */
    public double totalVariance(double k, double time) {
        return surface(k, time)[0];
    }

    /** The local volatility at k = ln(spot / forward). */
    public double at(double k, double time) {
        double[] surface = surface(k, time);
        double w = Math.max(surface[0], 1e-14);
        double skew = 1 - k * surface[1] / (2 * w);
        double density = skew * skew - surface[1] * surface[1] / 4 * (1 / w + 0.25) + surface[2] / 2;
        double local = Math.sqrt(Math.max(surface[3], 0) / Math.max(density, LEAST_DENSITY));
        return Math.max(LOWEST, Math.min(HIGHEST, local));
    }

    /** Total variance, its two derivatives in k, and its derivative in time. */
    private double[] surface(double k, double time) {
        int next = 0;
        while (next < expiries.length && expiries[next] < time) {
            next++;
        }
        // Outside the pillars the volatility is flat in time: a line through the origin.
        boolean between = next > 0 && next < expiries.length;
        next = Math.min(next, expiries.length - 1);
        double start = between ? expiries[next - 1] : 0;
        double[] before = between ? smiles.get(next - 1).at(k) : new double[3];
        double[] after = smiles.get(next).at(k);
        double weight = (time - start) / (expiries[next] - start);
        double[] surface = new double[4];
        for (int i = 0; i < 3; i++) {
            surface[i] = before[i] + weight * (after[i] - before[i]);
        }
        surface[3] = (after[0] - before[0]) / (expiries[next] - start);
        return surface;
    }
}
