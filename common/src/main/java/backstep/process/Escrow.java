package backstep.process;

import backstep.market.Dividend;
import backstep.market.Smile;
import backstep.market.Time;
import backstep.market.surface.Expiry;
import java.util.Arrays;
import java.util.List;

/**
 * The part of a surface's asset that its coming cash dividends make certain. The spot is that amount, plus the rest of
 * its forward times a martingale, so it drops by each dividend's cash and Black's prices can still be matched.
 *
 * <p>A put struck below the certain part would be worthless, and the quotes may say otherwise. So the escrow is held to
 * a share of each expiry's lowest strike. The nearest dividends come first, and what is left of the others is paid in
 * proportion to the spot, which keeps the forward.
 */
public final class Escrow {
    private static final double SHARE_OF_LOWEST_STRIKE = 0.25;

    private final Asset asset;
    private final List<Dividend> dividends;

    /** By dividend: the part of today's spot that is set aside for it. */
    private final double[] held;

    private double firstShortfall = Double.POSITIVE_INFINITY;

    public Escrow(Asset asset) {
        this.asset = asset;
        dividends = asset.dividends().stream()
                .filter(dividend -> dividend.cash() > 0 && asset.isEscrowed())
                .toList();
        held = new double[dividends.size()];
        List<Smile> smiles =
                dividends.isEmpty() ? List.of() : asset.volatility().smiles();
        double[] room = smiles.stream()
                .mapToDouble(smile -> SHARE_OF_LOWEST_STRIKE * smile.strikes()[0] / growth(smile.time()))
                .toArray();
        double left = asset.spot();
        for (int j = 0; j < held.length; j++) {
            double time = dividends.get(j).time();
            double value = dividends.get(j).cash() / growth(time);
            int before = (int) smiles.stream()
                    .filter(smile -> time > smile.time() + Time.SAME)
                    .count();
            left -= value;
            held[j] = left <= 0 ? 0 : Arrays.stream(room, 0, before).reduce(value, Math::min);
            for (int i = 0; i < before; i++) {
                room[i] -= held[j];
            }
            firstShortfall = held[j] < value ? Math.min(firstShortfall, time) : firstShortfall;
        }
    }

    /** In money at a time, just after any dividend then. */
    public double at(double time) {
        double sum = 0;
        for (int j = 0; j < held.length; j++) {
            sum += dividends.get(j).time() > time + Time.SAME ? held[j] : 0;
        }
        return sum == 0 ? 0 : sum * growth(time);
    }

    /** The time of the first dividend that is not wholly certain, or infinity. */
    public double firstShortfall() {
        return firstShortfall;
    }

    /** The asset's quotes, each expiry with its forward and escrow. A quote with no strike is taken at the forward. */
    List<Expiry> expiries() {
        return asset.volatility().smiles().stream()
                .map(smile -> {
                    double forward = asset.forward(smile.time());
                    Smile struck = asset.volatility().isStruck()
                            ? smile
                            : new Smile(smile.time(), smile.expiry(), new double[] {forward}, smile.vols());
                    return new Expiry(struck, forward, at(smile.time()));
                })
                .toList();
    }

    private double growth(double time) {
        return StrictMath.exp(asset.carry(0, time));
    }
}
