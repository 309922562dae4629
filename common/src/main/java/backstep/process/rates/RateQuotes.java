package backstep.process.rates;

import static java.util.Objects.requireNonNull;

import backstep.market.Kind;
import backstep.market.Market;
import backstep.market.Quote;
import backstep.market.RateRows;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows that give one currency's rate its volatility.
 *
 * @param kind theirs: sigmas, loadings, or swaptions to fit either to
 * @param points in order of time
 */
public record RateQuotes(String currency, Kind kind, List<Point> points) implements Serializable {
    /**
     * One row.
     *
     * @param of a swap's tenor in years, or a factor's number
     * @param strike zero at the money
     * @param fault why it cannot be used, or empty
     */
    public record Point(@Nullable Time time, double of, double strike, double value, String fault)
            implements Serializable {
        double years() {
            return time == null ? 0 : time.years();
        }

        double sound() {
            if (!fault.isEmpty()) {
                throw new Refusal("currency", "needs a bad quote: " + fault);
            }
            return value;
        }
    }

    /** The given volatilities, or else the swaptions'. It refuses a currency that has neither. */
    public static RateQuotes of(Market market, String currency, boolean forwards) {
        Kind given = forwards ? Kind.FORWARD_VOL : Kind.HULL_WHITE;
        for (Kind kind : List.of(given, Kind.SWAPTION_VOL)) {
            market.refuseFault(Market.Key.of(kind, currency));
            List<Point> points = Stream.concat(market.quotes().keySet().stream(), market.faults().keySet().stream())
                    .filter(key -> key.kind() == kind
                            && key.name().equals(currency)
                            && !key.detail().equals(RateRows.REVERSION))
                    .distinct()
                    .flatMap(key -> points(market, key))
                    .sorted(Comparator.comparingDouble(Point::years)
                            .thenComparingDouble(Point::of)
                            .thenComparingDouble(Point::strike))
                    .toList();
            if (!points.isEmpty()) {
                return new RateQuotes(currency, kind, points);
            }
        }
        throw new Refusal(
                "currency",
                market.source() + " has no volatility for the rate of " + Words.quote(currency) + ": give "
                        + (forwards ? "forward_vol" : "a hull_white sigma") + ", or swaption_vol to fit that to");
    }

    /** A bad swaption keeps its place, so that it fails only the fits that reach it. */
    private static Stream<Point> points(Market market, Market.Key key) {
        if (key.kind() != Kind.SWAPTION_VOL) {
            market.refuseFault(key);
            double factor = key.kind() == Kind.FORWARD_VOL ? Double.parseDouble(key.detail()) : 0;
            return requireNonNull(market.quotes().get(key)).stream()
                    .map(quote -> new Point(quote.time(), factor, 0, quote.value(), ""));
        }
        RateRows.Place place = RateRows.Place.of(key);
        String fault = market.faults().getOrDefault(key, "");
        Quote quote = fault.isEmpty() ? requireNonNull(market.quotes().get(key)).get(0) : null;
        return Stream.of(new Point(
                quote == null ? Time.of(market.asOf(), place.expiry()) : quote.time(),
                place.months() / 12.0,
                place.strike(),
                quote == null ? 0 : quote.value(),
                fault));
    }

    /** A shift of every name's volatility is one of shares, whose size would swamp a rate's. */
    boolean isMovedBy(Shift shift) {
        return shift.moves(kind, currency)
                || (shift.kind() == Kind.VOL && shift.name().equals(currency));
    }

    RateQuotes shifted(Shift shift) {
        List<Point> moved = points.stream()
                .map(point -> new Point(
                        point.time,
                        point.of,
                        point.strike,
                        point.time == null && shift.shape() == Shift.Shape.PILLAR
                                ? point.value
                                : shift.apply(point.value, point.years(), point.strike, 0),
                        point.fault))
                .toList();
        if (kind != Kind.FORWARD_VOL && moved.stream().anyMatch(point -> point.value < 0 && point.fault.isEmpty())) {
            throw new Refusal("the shift takes a volatility of " + Words.quote(currency) + " below zero");
        }
        return new RateQuotes(currency, kind, moved);
    }

    /** The dates of its rows. */
    public List<Time> pillars() {
        NavigableMap<Long, Time> times = new TreeMap<>();
        points.stream()
                .flatMap(point -> Stream.ofNullable(point.time))
                .forEach(time -> times.putIfAbsent(Math.round(time.years() / Time.SAME), time));
        return List.copyOf(times.values());
    }

    /** Of given sigmas. Those whose dates have passed no longer count, but for the last. */
    Pieces sigma() {
        List<Point> coming =
                points.stream().filter(point -> point.years() > Time.SAME).toList();
        return coming.isEmpty()
                ? Pieces.flat(points.get(points.size() - 1).value)
                : new Pieces(column(coming, Point::years), column(coming, Point::value));
    }

    /** Of given loadings. */
    Loadings loadings() {
        Collection<List<Point>> factors = points.stream()
                .collect(Collectors.groupingBy(Point::of, TreeMap::new, Collectors.toList()))
                .values();
        return new Loadings.Given(
                factors.stream().map(own -> column(own, Point::years)).toArray(double[][]::new),
                factors.stream().map(own -> column(own, Point::value)).toArray(double[][]::new));
    }

    private static double[] column(List<Point> some, ToDoubleFunction<Point> cell) {
        return some.stream().mapToDouble(cell).toArray();
    }

    static double between(double[] pillars, double[] values, double at) {
        return between(pillars, i -> values[i], at);
    }

    /** Linear between rising pillars, and flat outside them. It reads only the values that count. */
    static double between(double[] pillars, IntToDoubleFunction values, double at) {
        int next = -Arrays.binarySearch(pillars, at - Time.SAME) - 1;
        next = next < 0 ? -next - 1 : next;
        if (next == 0 || next == pillars.length || pillars[next] <= at + Time.SAME) {
            return values.applyAsDouble(Math.min(next, pillars.length - 1));
        }
        double weight = (at - pillars[next - 1]) / (pillars[next] - pillars[next - 1]);
        return (1 - weight) * values.applyAsDouble(next - 1) + weight * values.applyAsDouble(next);
    }
}
