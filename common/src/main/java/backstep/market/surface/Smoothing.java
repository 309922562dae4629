package backstep.market.surface;

import java.io.Serializable;

/**
 * How far a fit trusts the quotes.
 *
 * @param noise the deviation of a quote's error, in volatility
 * @param flexibility the size of the roughness that the true surface is expected to have
 * @param coupling see {@link Roughness#with}
 * @param weights by quote: 1 for an ordinary one, less for one whose price is a few ticks, and next to nothing for a stale one
 */
record Smoothing(double noise, double flexibility, double coupling, double[] weights) implements Serializable {
    Smoothing withNoise(double other) {
        return new Smoothing(other, flexibility, coupling, weights);
    }

    Smoothing withFlexibility(double other) {
        return new Smoothing(noise, other, coupling, weights);
    }
}
