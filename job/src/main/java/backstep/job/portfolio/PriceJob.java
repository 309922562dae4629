package backstep.job.portfolio;

import backstep.job.cluster.Cluster;
import backstep.job.dl4j.Dl4jNetworks;
import backstep.job.output.Checkpoints;
import backstep.job.output.Result;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.output.Stopwatch;
import backstep.job.output.Tables;
import backstep.job.report.BookDigest;
import backstep.job.report.BookReport;
import backstep.job.report.Headlines;
import backstep.job.report.ReportPage;
import backstep.job.report.Reported;
import backstep.job.storage.Json;
import backstep.math.kernel.Engine;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Status;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The main job: prices what is not yet saved, writes the tables and the report, and publishes them.
 *
 *
 * @param previous the night to explain the values against, if any
 */
public record PriceJob(Book book, Request request, @Nullable Book previous) {
    public static final String COMMAND = "price";
    public static final String EXPLAIN = "explain";

    private static final int MOST_NOTICES = 200;

    /** A finished run, as the summary shows it. */
    public record Finished(RunRecord run, List<Result.Price> prices, Headlines headlines) {}

    public String command() {
        return previous == null ? COMMAND : EXPLAIN;
    }

    public Finished run(RunFolder folder, Supplier<Cluster> spark, PrintWriter err) {
        Stopwatch watch = new Stopwatch();
        Settings settings = request.settings();
        RunRecord.Opening opening =
                new RunRecord.Opening(command(), book.market().asOf(), options(), settings.values(), inputs());
        List<String> warnings = notices();
        warnings.forEach(warning -> err.println("warning: " + Words.printable(warning)));
        Checkpoints checkpoints = folder.checkpoints(opening);
        ItemPricer pricer = ItemPricer.of(book, request, previous, checkpoints.models());
        PreviousNight night = pricer.previous();
        Workload work = Workload.of(book, request);
        Workload before = previous == null ? work : Workload.of(previous, Request.plain(request.methods(), settings));
        List<Item> all = (night == null ? work : work.explaining(before, night.removed())).items();
        watch.lap("plan");
        try (Cluster cluster = spark.get()) {
            watch.lap("start_spark");
            requireDl4j(cluster);
            List<Item> items = remaining(all, checkpoints, cluster, err);
            Calibrator.Fits fits = Calibrator.run(pricer.pricer(), work.underlyings(), cluster.workers());
            if (night != null) {
                Calibrator.run(night.explainer().previous(), before.underlyings(), cluster.workers());
            }
            fits.poorFits().forEach(warning -> err.println("warning: " + Words.printable(warning)));
            warnings.addAll(fits.poorFits());
            watch.lap("calibrate");
            try (Progress progress = new Progress(cluster, items, err)) {
                Plan plan = Plan.of(items, cluster.slots(), cluster.partitions(), settings.spreadAbove());
                PlanRunner.run(cluster, plan, pricer, checkpoints, progress);
            }
            watch.lap("price");
            JavaRDD<Result> results = Tables.results(cluster, checkpoints, all.size());
            List<Result.Price> rows = write(folder, results, all.size(), fits);
            List<Result.Price> prices =
                    rows.stream().filter(row -> !row.removed()).toList();
            checkpoints.copyModels(cluster, folder.staging().child("models"));
            if (settings.engine() == Engine.VECTOR
                    && prices.stream().anyMatch(price -> price.engine().equals(Words.lower(Engine.SCALAR)))) {
                warnings.add(Engine.fallbackWarning());
                err.println("warning: " + Engine.fallbackWarning());
            }
            BookDigest digest = BookDigest.of(results, rows, request.ladder());
            Reported.leftOut(request.reportingCurrency(), prices).forEach(warning -> {
                warnings.add(warning);
                err.println("warning: " + Words.printable(warning));
            });
            watch.lap("write");
            Map<String, Double> timings = watch.laps();
            timings.put(
                    "solvers", rows.stream().mapToDouble(Result.Price::seconds).sum());
            Map<String, Long> counts = counts(prices, all.size() - items.size(), cluster.slots());
            if (night != null) {
                counts.put(
                        RunRecord.UNEXPLAINED,
                        rows.stream().filter(Result.Price::unexplained).count());
            }
            RunRecord run =
                    opening.close(counts, timings, warnings, cluster.context().version());
            BookReport report = BookReport.of(run, rows, digest, request.ladder(), fits.quotes(), fits.parameters());
            folder.staging().child(ReportPage.FILE).write(ReportPage.of(report));
            folder.staging().child(Headlines.FILE).write(Json.pretty(report.headlines()));
            folder.publish(run);
            return new Finished(run, prices, report.headlines());
        }
    }

    private List<Result.Price> write(RunFolder folder, JavaRDD<Result> results, int items, Calibrator.Fits fits) {
        Settings settings = request.settings();
        ExtraOutputs extras = request.extras();
        Tables tables = new Tables(folder.staging(), book.market().asOf());
        List<Result.Price> rows = tables.write(
                results,
                Words.lower(settings.model().dynamics()),
                new Tables.Wanted(extras.greeks(), !extras.scenarios().isEmpty(), previous != null));
        if (rows.size() != items) {
            throw new IllegalStateException("only " + rows.size() + " of " + items
                    + " rows reached the output folder: the driver and every executor must see the same --out");
        }
        tables.writeCalibration(fits.quotes());
        if (settings.model().dynamics() != Settings.Dynamics.LOCAL) {
            tables.writeParameters(fits.parameters());
        }
        return rows;
    }

    private Map<String, RunRecord.Input> inputs() {
        Map<String, RunRecord.Input> inputs = new HashMap<>(book.inputs());
        if (previous != null) {
            previous.inputs().forEach((name, input) -> inputs.put("previous " + name, input));
        }
        return inputs;
    }

    private void requireDl4j(Cluster cluster) {
        boolean saves = request.extras().network();
        if (saves || request.settings().engine() == Engine.DL4J) {
            Dl4jNetworks.requireNative(
                    saves ? "--save-models" : "--engine dl4j", cluster.workers().one(Dl4jNetworks::fault));
        }
    }

    private static List<Item> remaining(List<Item> all, Checkpoints checkpoints, Cluster cluster, PrintWriter err) {
        BitSet done = checkpoints.done(cluster);
        if (checkpoints.outdated()) {
            err.println("the rows that another release saved are priced again");
        }
        if (!done.isEmpty()) {
            err.println("resuming: " + Words.count(done.cardinality()) + " of " + Words.count(all.size())
                    + " rows were already priced");
        }
        return all.stream().filter(item -> !done.get(item.index())).toList();
    }

    private List<String> notices() {
        List<String> all = Stream.concat(Stream.of(book), Stream.ofNullable(previous))
                .flatMap(night -> night.notices().stream())
                .distinct()
                .toList();
        List<String> shown = new ArrayList<>(all.subList(0, Math.min(all.size(), MOST_NOTICES)));
        if (all.size() > MOST_NOTICES) {
            shown.add("and " + Words.count(all.size() - (long) MOST_NOTICES)
                    + " more problems in the market: the check command lists them all");
        }
        return shown;
    }

    private Map<String, String> options() {
        Map<String, String> options = request.options();
        if (previous != null) {
            options.put(RunRecord.PREVIOUS, previous.market().asOf().toString());
        }
        return options;
    }

    private Map<String, Long> counts(List<Result.Price> prices, long resumed, long slots) {
        Map<String, Long> counts = new HashMap<>(Map.of(
                "trades", (long) book.rows().size(), "rows", (long) prices.size(), "resumed", resumed, "slots", slots));
        for (Status status : Status.values()) {
            counts.put(
                    Words.lower(status),
                    prices.stream()
                            .filter(price -> price.status().equals(Words.lower(status)))
                            .count());
        }
        return counts;
    }
}
