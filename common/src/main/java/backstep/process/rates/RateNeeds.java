package backstep.process.rates;

import java.io.Serializable;

/**
 * What a trade asks of its rate's model, in years.
 *
 * @param end where the swaptions that a volatility is fitted to must end
 * @param horizon how far the volatility matters
 * @param periods the times that part its floating periods, from the start of the first
 */
public record RateNeeds(double end, double horizon, double[] periods) implements Serializable {
    /** For a model that has no periods. */
    public static RateNeeds upTo(double end) {
        return new RateNeeds(end, end, new double[] {end});
    }
}
