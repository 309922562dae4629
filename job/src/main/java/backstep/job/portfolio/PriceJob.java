package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.io.table.Instants;
import backstep.job.cluster.Cluster;
import backstep.job.dl4j.Dl4jNetworks;
import backstep.job.output.Checkpoints;
import backstep.job.output.Result;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.output.Stopwatch;
import backstep.job.output.Tables;
import backstep.job.report.BookReport;
import backstep.job.report.ReportPage;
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
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;

/**
 * The main job: prices what is not yet saved, writes the tables and the report, and publishes them.
 *
 * @param only the ids that the book was cut down to, if any
 */
public record PriceJob(Book book, List<Method> methods, Settings settings, ExtraOutputs extras, List<String> only) {
    public static final String COMMAND = "price";

    private static final int MOST_NOTICES = 200;

    /** A finished run, as the summary shows it. */
    public record Finished(RunRecord run, List<Result.Price> prices) {}

    public Finished run(RunFolder folder, Supplier<Cluster> spark, PrintWriter err) {
        Stopwatch watch = new Stopwatch();
        RunRecord.Opening opening =
                new RunRecord.Opening(COMMAND, book.market().asOf(), options(), settings.values(), book.inputs());
        List<String> warnings = notices();
        warnings.forEach(warning -> err.println("warning: " + Words.printable(warning)));
        Checkpoints checkpoints = folder.checkpoints(opening);
        Workload work = Workload.of(book, methods, settings, extras);
        List<Item> all = work.items();
        watch.lap("plan");
        try (Cluster cluster = spark.get()) {
            watch.lap("start_spark");
            requireDl4j(cluster);
            List<Item> items = remaining(all, checkpoints, cluster, err);
            ItemPricer pricer = ItemPricer.of(book, settings, extras, checkpoints.models());
            Calibrator.Fits fits = Calibrator.run(pricer.pricer(), work.underlyings(), cluster.workers());
            fits.poorFits().forEach(warning -> err.println("warning: " + Words.printable(warning)));
            warnings.addAll(fits.poorFits());
            watch.lap("calibrate");
            try (Progress progress = new Progress(cluster, items, err)) {
                Plan plan = Plan.of(items, cluster.slots(), cluster.partitions(), settings.spreadAbove());
                PlanRunner.run(cluster, plan, pricer, checkpoints, progress);
            }
            watch.lap("price");
            JavaRDD<Result> results = Tables.results(cluster, checkpoints, all.size());
            Tables tables = new Tables(folder.staging(), book.market().asOf());
            List<Result.Price> prices = tables.write(
                    results,
                    Words.lower(settings.model().dynamics()),
                    extras.greeks(),
                    !extras.scenarios().isEmpty());
            if (prices.size() != all.size()) {
                throw new IllegalStateException("only " + prices.size() + " of " + all.size()
                        + " rows reached the output folder: the driver and every executor must see the same --out");
            }

            tables.writeCalibration(fits.quotes());
            if (settings.model().dynamics() != Settings.Dynamics.LOCAL) {
                tables.writeParameters(fits.parameters());
            }
            checkpoints.copyModels(cluster, folder.staging().child("models"));
            if (settings.engine() == Engine.VECTOR
                    && prices.stream().anyMatch(price -> price.engine().equals(Words.lower(Engine.SCALAR)))) {
                warnings.add(Engine.fallbackWarning());
                err.println("warning: " + Engine.fallbackWarning());
            }
            watch.lap("write");
            Map<String, Double> timings = watch.laps();
            timings.put(
                    "solvers",
                    prices.stream().mapToDouble(Result.Price::seconds).sum());
            RunRecord run = opening.close(
                    counts(prices, all.size() - items.size(), cluster.slots()),
                    timings,
                    warnings,
                    cluster.context().version());
            folder.staging()
                    .child(ReportPage.FILE)
                    .write(ReportPage.of(BookReport.of(run, prices, results, fits.quotes(), fits.parameters())));
            folder.publish(run);
            return new Finished(run, prices);
        }
    }

    private void requireDl4j(Cluster cluster) {
        if (extras.network() || settings.engine() == Engine.DL4J) {
            Dl4jNetworks.requireNative(
                    extras.network() ? "--save-models" : "--engine dl4j",
                    cluster.workers().one(Dl4jNetworks::fault));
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
        List<String> all = book.notices();
        List<String> shown = new ArrayList<>(all.subList(0, Math.min(all.size(), MOST_NOTICES)));
        if (all.size() > MOST_NOTICES) {
            shown.add("and " + Words.count(all.size() - (long) MOST_NOTICES)
                    + " more problems in the market: the check command lists them all");
        }
        return shown;
    }

    private Map<String, String> options() {
        return Map.of(
                "method",
                methods.stream().map(Words::lower).collect(Collectors.joining(",")),
                RunRecord.TIME_ZONE,
                Instants.zone(settings.input()).getId(),
                "only",
                String.join(",", only),
                "bounds",
                Boolean.toString(extras.bounds()),
                "greeks",
                Boolean.toString(extras.greeks()),
                "scenario-count",
                Integer.toString(extras.scenarios().size()),
                "save-models",
                Boolean.toString(extras.network()));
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
