package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Extreme;
import backstep.market.Market;
import backstep.market.Time;
import backstep.support.Refusal;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a table of future spots as paths. A spot holds from its time until that asset's next, and today's until its first. */
public final class PathReader {
    public static final Schema SCHEMA = new Schema(
            "spots",
            List.of("time", "underlying", "spot"),
            List.of("trade_id", "state_id"),
            Set.of("trade_id", "state_id", "underlying"),
            Map.of("date", "time"));

    private PathReader() {}

    /** By asset: its spots by time, in order. */
    public record SpotPath(List<NavigableMap<Time, Double>> byAsset) {
        /** A time in years and the date that it falls on are one. */
        public double[] at(Time time, double[] today) {
            double[] spots = today.clone();
            for (int i = 0; i < spots.length; i++) {
                for (Map.Entry<Time, Double> given : byAsset.get(i).entrySet()) {
                    boolean sameDay = given.getKey().date().equals(time.date())
                            && !byAsset.get(i).containsKey(time);
                    spots[i] = !given.getKey().isAfter(time) || sameDay ? given.getValue() : spots[i];
                }
            }
            return spots;
        }

        /** An asset's extreme after one time and up to another. */
        public double extreme(Extreme side, int asset, Time after, Time last) {
            return byAsset.get(asset).subMap(after, false, last, true).values().stream()
                    .reduce(side.unseen(), side::of);
        }
    }

    /** One trade's paths, by state_id. A row with no trade_id serves any trade on its asset. Any fault makes the table unusable. */
    public static Map<String, SpotPath> read(List<Row> rows, String tradeId, List<String> names, Market market) {
        Map<String, SpotPath> paths = new LinkedHashMap<>();
        List<Fault> faults = new ArrayList<>();
        for (Row row : rows) {
            String name = row.text("underlying");
            boolean named = row.text("trade_id").equals(tradeId);
            if (!named && (!row.text("trade_id").isEmpty() || (!names.contains(name) && market.hasSpot(name)))) {
                continue;
            }
            Cells cells = new Cells(row, market.asOf());
            Time time = cells.required("time", text -> future(cells, text), Time.of(market.asOf(), 1));
            double spot = cells.required("spot", cells::positive, 1.0);
            if (!names.contains(name)) {
                cells.fault(
                        "underlying",
                        Words.quote(name) + " is not an underlying of this trade" + Spelling.hint(name, names));
            }
            if (cells.isSound()) {
                Double other = paths.computeIfAbsent(row.text("state_id"), absent -> empty(names.size()))
                        .byAsset()
                        .get(names.indexOf(name))
                        .put(time, spot);
                if (other != null && other != spot) {
                    cells.fault("spot", "this path has two spots for " + Words.quote(name) + " at " + time.text());
                }
            }
            faults.addAll(cells.faults());
        }
        if (!faults.isEmpty()) {
            throw new Unusable(faults.stream().map(Fault::toString).collect(Collectors.joining("\n")));
        }
        return paths;
    }

    private static SpotPath empty(int assets) {
        Comparator<Time> order = (a, b) -> a.coincides(b) ? 0 : Double.compare(a.years(), b.years());
        return new SpotPath(Stream.<NavigableMap<Time, Double>>generate(() -> new TreeMap<>(order))
                .limit(assets)
                .toList());
    }

    private static Time future(Cells cells, String text) {
        Time time = cells.time(text);
        if (time.isPast()) {
            throw new Refusal(
                    Words.quote(text) + " is before the valuation date: past closes are the market's fixings");
        }
        return time;
    }
}
