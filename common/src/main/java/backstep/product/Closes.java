package backstep.product;

import backstep.market.Market;
import backstep.market.Time;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The official closes of the valuation date. Today's events use them, and no bump moves them.
 *
 * @param known by asset, with NaN for one that has not closed; or empty for none
 */
public record Closes(List<Double> known) implements Serializable {
    public static final Closes NONE = new Closes(List.of());

    /** Refuses a close that is quoted badly, so only a trade with an event today should ask. */
    public static Closes of(Market market, List<String> underlyings) {
        return new Closes(underlyings.stream()
                .map(name -> hasClosed(market, name) ? market.fixing(name, market.asOf(), "underlyings") : Double.NaN)
                .toList());
    }

    /** The level on which a trade is struck: the close of its start, and the spot until there is one. */
    public static double atStart(Market market, String name, Time start) {
        if (start.isPast()) {
            return market.fixing(name, start.date(), "start_date");
        }
        return start.isToday() && hasClosed(market, name)
                ? market.fixing(name, market.asOf(), "underlyings")
                : market.spot(name).value();
    }

    private static boolean hasClosed(Market market, String name) {
        return market.mentions(Market.Key.fixing(name, market.asOf()));
    }

    /** The levels of today's events, given the spots. */
    public double[] or(double[] spots) {
        return IntStream.range(0, spots.length)
                .mapToDouble(i -> known.isEmpty() || known.get(i).isNaN() ? spots[i] : known.get(i))
                .toArray();
    }
}
