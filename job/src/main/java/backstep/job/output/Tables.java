package backstep.job.output;

import backstep.job.cluster.Cluster;
import backstep.job.storage.Json;
import backstep.job.storage.Location;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Writes the Parquet tables through Spark SQL. The rows stay on the executors. */
public record Tables(Cluster cluster, Location folder, LocalDate asOf) {
    private static final String KEY = "as_of date, trade_id string, method string, ";
    private static final int ROWS_A_FILE = 5_000;

    /** Every saved row once, in the order of the input. */
    public static JavaRDD<Result> results(Cluster cluster, Checkpoints checkpoints, int items) {
        List<Location> files = checkpoints.files();
        return cluster.context()
                .parallelize(files, Math.max(1, Math.min(files.size(), cluster.cores() + items / ROWS_A_FILE)))
                .flatMap(file -> Checkpoints.lines(file).iterator())
                .keyBy(Checkpoints::item)
                .reduceByKey((first, second) -> first.compareTo(second) <= 0 ? first : second)
                .sortByKey(true, 1 + items / ROWS_A_FILE)
                .values()
                .map(line -> Json.parse(line, Result.class));
    }

    public void write(JavaRDD<Result> results, boolean greeks, boolean scenarios) {
        // Spark takes only Scala's maps in a row, so the tags travel as two arrays.
        frame(
                        KEY
                                + "status string, currency string, quantity double, price double, std_error double, value double, lower_bound double, "
                                + "upper_bound double, in_sample_price double, paths long, seed long, engine string, seconds double, message string, "
                                + "names array<string>, texts array<string>",
                        keyed(
                                results,
                                result ->
                                        List.<Object[]>of(cells(result.price())).iterator()))
                .selectExpr("*", "map_from_arrays(names, texts) as tags")
                .drop("names", "texts")
                .write()
                .parquet(folder.child("prices").uri());
        write(
                "events",
                KEY + "time double, date date, event string, probability double",
                keyed(
                        results,
                        result -> result.events().stream()
                                .map(e ->
                                        new Object[] {e.time(), LocalDate.parse(e.date()), e.event(), e.probability()})
                                .iterator()));
        write(
                "training",
                KEY + "iteration int, loss double, price double",
                keyed(
                        results,
                        result -> result.training().stream()
                                .map(t -> new Object[] {t.iteration(), t.loss(), t.price()})
                                .iterator()));
        if (greeks) {
            write(
                    "greeks",
                    KEY + "greek string, factor string, factor2 string, value double, std_error double",
                    keyed(
                            results,
                            result -> result.greeks().stream()
                                    .map(g ->
                                            new Object[] {g.greek(), g.factor(), g.factor2(), g.value(), g.stdError()})
                                    .iterator()));
        }
        if (scenarios) {
            write(
                    "scenarios",
                    KEY + "scenario string, price double, change double, std_error double",
                    keyed(
                            results,
                            result -> result.scenarios().stream()
                                    .map(s -> new Object[] {s.scenario(), s.price(), s.change(), s.stdError()})
                                    .iterator()));
        }
    }

    public void writeCalibration(List<CalibrationRow> quotes) {
        List<Row> rows = quotes.stream()
                .map(q -> RowFactory.create(asOf, q.name(), q.time(), q.strike(), q.quotedVol(), q.modelVol()))
                .toList();
        write(
                "calibration",
                "as_of date, name string, time double, strike double, quoted_vol double, model_vol double",
                cluster.context().parallelize(rows, 1));
    }

    /** Writes a table whose rows start with the trade and the method. {@code columns} are those after them. */
    public void writeRows(String name, String columns, JavaRDD<Object[]> rows) {
        LocalDate date = asOf;
        write(name, KEY + columns, rows.map(cells -> row(new Object[] {date}, cells)));
    }

    private void write(String name, String schema, JavaRDD<Row> rows) {
        frame(schema, rows).write().parquet(folder.child(name).uri());
    }

    private Dataset<Row> frame(String columns, JavaRDD<Row> rows) {
        return cluster.session().createDataFrame(rows, StructType.fromDDL(columns));
    }

    private JavaRDD<Row> keyed(JavaRDD<Result> results, FlatMapFunction<Result, Object[]> details) {
        LocalDate date = asOf;
        return results.flatMap(result -> {
            Object[] key = {date, result.price().tradeId(), result.price().method()};
            List<Row> rows = new ArrayList<>();
            details.call(result).forEachRemaining(cells -> rows.add(row(key, cells)));
            return rows.iterator();
        });
    }

    private static Row row(Object[] key, Object[] cells) {
        return RowFactory.create(Stream.concat(Stream.of(key), Stream.of(cells)).toArray());
    }

    private static Object[] cells(Result.Price p) {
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
            p.tags().keySet().toArray(String[]::new),
            p.tags().values().toArray(String[]::new)
        };
    }
}
