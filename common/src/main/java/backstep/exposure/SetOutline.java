package backstep.exposure;

import backstep.engine.paths.Simulation;
import backstep.market.Time;
import backstep.product.Contract;
import backstep.product.Coupon;
import backstep.product.Event;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What some trades need of their common paths. Outlines add up in any order to the same bits.
 *
 * @param sizes by currency: the largest quantity times unit of any trade
 * @param assets by name: the currencies that it is taken to be in, of which there should be one
 * @param rates the currencies whose rates they read or drift at
 * @param times those that the trades step to, rising: every whole day among them, and only the first between two days
 * @param end of the last payment
 * @param work of one path of all the trades
 */
public record SetOutline(
        SortedMap<String, Double> sizes,
        SortedMap<String, SortedSet<String>> assets,
        SortedSet<String> rates,
        double[] times,
        double end,
        boolean extremes,
        long work)
        implements Serializable {
    public static final SetOutline EMPTY =
            new SetOutline(new TreeMap<>(), new TreeMap<>(), new TreeSet<>(), new double[0], 0, false, 0);

    static SetOutline ofCash(String currency, double size, double end) {
        return new SetOutline(
                new TreeMap<>(Map.of(currency, size)), new TreeMap<>(), new TreeSet<>(), new double[0], end, false, 0);
    }

    /** Paths must reach both ends of each floating period. A bond on a date is about a tenth of a step's work. */
    static SetOutline ofCoupons(String currency, List<Coupon> coupons, double[] dates) {
        return coupons.isEmpty()
                ? EMPTY
                : new SetOutline(
                        new TreeMap<>(),
                        new TreeMap<>(),
                        new TreeSet<>(List.of(currency)),
                        thinned(coupons.stream()
                                .filter(coupon -> coupon.floating() != 0)
                                .flatMapToDouble(coupon -> DoubleStream.of(coupon.start(), coupon.end()))
                                .filter(time -> time > 0)),
                        coupons.stream().mapToDouble(Coupon::payment).max().orElseThrow(),
                        false,
                        (long) dates.length * (20 + coupons.size()) / 10);
    }

    static SetOutline ofPaths(Simulation simulation, double work) {
        SortedMap<String, SortedSet<String>> assets = new TreeMap<>();
        Contract contract = simulation.contract();
        simulation
                .model()
                .assets()
                .forEach(asset -> assets.put(asset.name(), new TreeSet<>(List.of(asset.currency()))));
        return new SetOutline(
                new TreeMap<>(),
                assets,
                Stream.ofNullable(simulation.model().moving())
                        .flatMap(moving -> moving.legs().stream())
                        .map(leg -> leg.rate().currency())
                        .collect(Collectors.toCollection(TreeSet::new)),
                thinned(Arrays.stream(simulation.grid().times())),
                contract.events().stream().mapToDouble(Event::payment).max().orElse(0),
                !contract.extremes().isEmpty(),
                Math.round(work));
    }

    private static double[] thinned(DoubleStream times) {
        double[] all = times.sorted().toArray();
        return IntStream.range(0, all.length)
                .filter(i -> i == 0 || slot(all[i]) > slot(all[i - 1]))
                .mapToDouble(i -> all[i])
                .toArray();
    }

    /** Even for a whole day, and odd between two. */
    private static long slot(double time) {
        double days = time * Time.DAYS_A_YEAR;
        return Math.abs(days - Math.rint(days)) <= Time.SAME * Time.DAYS_A_YEAR
                ? 2 * Math.round(days)
                : 2 * (long) days + 1;
    }

    public SetOutline plus(SetOutline other) {
        SortedMap<String, Double> allSizes = new TreeMap<>(sizes);
        other.sizes.forEach((currency, size) -> allSizes.merge(currency, size, Math::max));
        SortedMap<String, SortedSet<String>> allAssets = new TreeMap<>();
        Stream.of(assets, other.assets)
                .forEach(some -> some.forEach((name, currencies) -> allAssets
                        .computeIfAbsent(name, absent -> new TreeSet<>())
                        .addAll(currencies)));
        return new SetOutline(
                allSizes,
                allAssets,
                Stream.concat(rates.stream(), other.rates.stream()).collect(Collectors.toCollection(TreeSet::new)),
                thinned(DoubleStream.concat(Arrays.stream(times), Arrays.stream(other.times))),
                Math.max(end, other.end),
                extremes || other.extremes,
                work + other.work);
    }
}
