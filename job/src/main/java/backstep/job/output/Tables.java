package backstep.job.output;

import backstep.job.cluster.Cluster;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Writes the Parquet tables. The rows stay on the executors. A part's name is fixed for the run, so a task that runs twice
 * writes the same file twice.
 */
public record Tables(Location folder, LocalDate asOf, UUID run) implements Serializable {
    private static final String KEY = "as_of date, trade_id string, method string, ";
    private static final String PRICES =
            "status string, currency string, quantity double, price double, std_error double, value double, lower_bound double, "
                    + "upper_bound double, in_sample_price double, paths long, seed long, engine string, seconds double, message string, tags map, model string, "
                    + "reporting_value double, solved_value double, solved_error double";
    private static final int ROWS_A_FILE = 5_000;

    public Tables(Location folder, LocalDate asOf) {
        this(folder, asOf, UUID.randomUUID());
    }

    /** Every saved row once, in the order of the input. */
    public static JavaRDD<Result> results(Cluster cluster, Checkpoints checkpoints, int items) {
        List<Location> files = checkpoints.files();
        return cluster.context()
                .parallelize(files, Math.max(1, Math.min(files.size(), cluster.slots() + items / ROWS_A_FILE)))
                .flatMap(file -> Checkpoints.lines(file).iterator())
                .keyBy(Checkpoints::item)
                .reduceByKey((first, second) -> first.compareTo(second) <= 0 ? first : second)
                .sortByKey(true, 1 + items / ROWS_A_FILE)
                .values()
                .map(line -> Json.parse(line, Result.class));
    }

    /** The tables that only some runs have. */
    public record Wanted(boolean greeks, boolean scenarios, boolean explain) implements Serializable {}

    /** Writes every table of a price run, and returns the price rows in order, with those of any trades that were removed. */
    public List<Result.Price> write(JavaRDD<Result> results, String model, Wanted wanted) {
        return results.mapPartitionsWithIndex(
                        (part, given) -> {
                            List<Result> rows = new ArrayList<>();
                            given.forEachRemaining(rows::add);
                            write(
                                    part,
                                    rows.stream()
                                            .filter(row -> !row.price().removed())
                                            .toList(),
                                    model,
                                    wanted);
                            if (wanted.explain()) {
                                writeChanges(part, rows);
                            }
                            return rows.stream().map(Result::price).iterator();
                        },
                        false)
                .collect();
    }

    /** A trade whose change is not known has a row of nulls in {@code pnl/}, so that no sum leaves it out unseen. */
    private void writeChanges(int part, List<Result> results) {
        write(
                "explain",
                part,
                "cause string, change double, std_error double, reporting_change double",
                results,
                result -> result.explain().stream()
                        .map(e -> new Object[] {e.cause(), e.change(), e.stdError(), e.reportingChange()}));
        write(
                "pnl",
                part,
                "change double, cash double, premium double, pnl double, std_error double, reporting_pnl double, currency string",
                results,
                result -> {
                    Result.PnlRow p = result.pnl();
                    Object[] amounts = p == null
                            ? new Object[6]
                            : new Object[] {p.change(), p.cash(), p.premium(), p.pnl(), p.stdError(), p.reportingPnl()};
                    return Stream.<Object[]>of(
                            joined(amounts, new Object[] {result.price().currency()}));
                });
    }

    /** A row of {@code prices/} by the names of its columns, in their order. */
    public static Map<String, @Nullable Object> named(LocalDate asOf, Result.Price price, String model) {
        Object[] cells = joined(new Object[] {asOf.toString(), price.tradeId(), price.method()}, cells(price, model));
        String[] columns = (KEY + PRICES).split(", ", -1);
        Map<String, @Nullable Object> named = new LinkedHashMap<>();
        IntStream.range(0, cells.length)
                .forEach(i -> named.put(columns[i].substring(0, columns[i].indexOf(' ')), cells[i]));
        return named;
    }

    private void write(int part, List<Result> results, String model, Wanted wanted) {
        write("prices", part, PRICES, results, result -> Stream.<Object[]>of(cells(result.price(), model)));
        write(
                "events",
                part,
                "time double, date date, event string, probability double",
                results,
                result -> result.events().stream()
                        .map(e -> new Object[] {e.time(), LocalDate.parse(e.date()), e.event(), e.probability()}));
        write(
                "training",
                part,
                "iteration int, loss double, price double",
                results,
                result -> result.training().stream().map(t -> new Object[] {t.iteration(), t.loss(), t.price()}));
        write(
                "cashflows",
                part,
                "time double, date date, expected double, present_value double",
                results,
                result -> result.cashflows().stream()
                        .map(c -> new Object[] {c.time(), LocalDate.parse(c.date()), c.expected(), c.presentValue()}));
        if (wanted.greeks()) {
            write(
                    "greeks",
                    part,
                    "greek string, factor string, factor2 string, value double, std_error double, time double, date date",
                    results,
                    result -> result.greeks().stream().map(g -> new Object[] {
                        g.greek(),
                        g.factor(),
                        g.factor2(),
                        g.value(),
                        g.stdError(),
                        g.time(),
                        g.date() == null ? null : LocalDate.parse(g.date())
                    }));
        }
        if (wanted.scenarios()) {
            write(
                    "scenarios",
                    part,
                    "scenario string, price double, change double, std_error double, reporting_change double",
                    results,
                    result -> result.scenarios().stream().map(s ->
                            new Object[] {s.scenario(), s.price(), s.change(), s.stdError(), s.reportingChange()}));
        }
    }

    private void write(
            String table, int part, String columns, List<Result> results, Function<Result, Stream<Object[]>> details) {
        save(
                table,
                part,
                KEY + columns,
                results.stream()
                        .flatMap(result -> details.apply(result)
                                .map(cells -> joined(
                                        new Object[] {
                                            asOf,
                                            result.price().tradeId(),
                                            result.price().method()
                                        },
                                        cells)))
                        .iterator());
    }

    public void writeCalibration(List<CalibrationRow> quotes) {
        writeOwn(
                "calibration",
                "name string, time double, strike double, quoted_vol double, model_vol double, swap_end double",
                quotes.stream().map(q ->
                        new Object[] {q.name(), q.time(), q.strike(), q.quotedVol(), q.modelVol(), q.swapEnd()}));
    }

    public void writeParameters(List<ParameterRow> parameters) {
        writeOwn(
                "parameters",
                "name string, parameter string, value double, fitted boolean, time double, swap_end double",
                parameters.stream().map(p ->
                        new Object[] {p.name(), p.parameter(), p.value(), p.fitted(), p.time(), p.swapEnd()}));
    }

    /** Writes a table from the driver. {@code columns} are those after the date. */
    public void writeOwn(String table, String columns, Stream<Object[]> rows) {
        save(
                table,
                0,
                "as_of date, " + columns,
                rows.map(cells -> joined(new Object[] {asOf}, cells)).iterator());
    }

    /** Writes a table whose rows start with the trade and the method. {@code columns} are those after them. */
    public void writeRows(String table, String columns, JavaRDD<Object[]> rows) {
        long parts = rows.map(cells -> joined(new Object[] {asOf}, cells))
                .mapPartitionsWithIndex(
                        (part, cells) -> {
                            save(table, part, KEY + columns, cells);
                            return List.of(part).iterator();
                        },
                        false)
                .count();
        if (parts == 0) {
            save(table, 0, KEY + columns, Collections.emptyIterator());
        }
    }

    private void save(String table, int part, String columns, Iterator<Object[]> rows) {
        folder.child(table)
                .child(String.format(Locale.ROOT, "part-%05d-%s.snappy.parquet", part, run))
                .write(ParquetFile.of(columns, rows));
    }

    private static Object[] joined(Object[] key, Object[] cells) {
        return Stream.concat(Stream.of(key), Stream.of(cells)).toArray();
    }

    private static Object[] cells(Result.Price p, String model) {
        return new Object[] {
            p.status(),
            p.currency(),
            p.quantity(),
            p.price(),
            p.stdError(),
            p.value(),
            p.lowerBound(),
            p.upperBound(),
            p.inSamplePrice(),
            p.paths(),
            p.seed(),
            p.engine(),
            p.seconds(),
            p.message(),
            p.tags(),
            model,
            p.reportingValue(),
            p.solvedValue(),
            p.solvedError()
        };
    }
}
