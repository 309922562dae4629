package backstep.product;

import backstep.market.Extreme;
import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Time;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** How far a trade's assets went on past days: by the market's lows and highs, and else by its closes. */
public record PastExtremes(Market market, List<String> underlyings, Calendar calendar) {
    /**
     * After one day and up to another, which is before today. With a calendar each business day needs a row.
     *
     * @param column of the trade, to blame for a missing one
     */
    public double between(Extreme side, int asset, LocalDate after, LocalDate last, String column) {
        String name = underlyings.get(asset);
        Map<LocalDate, Double> levels = market.extremes(side.kind(), name, after, last);
        market.refuseFault(Market.Key.of(Kind.FIXING, name));
        Stream<LocalDate> closed = calendar.isGiven()
                ? calendar.businessDays(after, last).stream()
                        .filter(day -> !levels.containsKey(day) || market.hasFixing(name, day))
                : Stream.iterate(after.plusDays(1), day -> !day.isAfter(last), day -> day.plusDays(1))
                        .filter(day -> market.hasFixing(name, day));
        return Stream.concat(levels.values().stream(), closed.map(day -> market.fixing(name, day, column)))
                .reduce(side.unseen(), side::of);
    }

    /**
     * Today's so far, with the close, or else the spot.
     *
     * @param seasoned whether the trade began before today. If not, the day's trading may have come before it.
     */
    public double today(Extreme side, int asset, boolean seasoned) {
        String name = underlyings.get(asset);
        LocalDate asOf = market.asOf();
        return market.extremes(side.kind(), name, seasoned ? asOf.minusDays(1) : asOf, asOf).values().stream()
                .reduce(Closes.atStart(market, name, Time.of(asOf, asOf)), side::of);
    }
}
