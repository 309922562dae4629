package backstep.job.portfolio;

import backstep.exposure.ExposureDates;
import backstep.exposure.NettingSet;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.cluster.Cluster;
import backstep.job.dl4j.Dl4jNetworks;
import backstep.job.exposure.ExposureJob;
import backstep.job.exposure.ExposureRequest;
import backstep.job.exposure.ExposureTables;
import backstep.job.exposure.SetResult;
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
import backstep.job.storage.InputTable;
import backstep.job.storage.Json;
import backstep.math.kernel.Engine;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Status;
import backstep.settings.Settings;
import backstep.solve.RowPricer;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The main job: prices what is not yet saved, writes the tables and the report, and publishes them.
 *
 * @param previous the night to explain the values against, if any
 */
public record PriceJob(Book book, Request request, @Nullable Book previous) {
    public static final String COMMAND = "price";
    public static final String EXPLAIN = "explain";
    public static final String EXPOSURE = "exposure";

    private static final int MOST_NOTICES = 200;

    /** A finished run, as the summary shows it. */
    public record Finished(RunRecord run, List<Result.Price> prices, Headlines headlines) {}

    public String command() {
        return previous != null ? EXPLAIN : request.exposure() != null ? EXPOSURE : COMMAND;
    }

    /** Its trades are read only if it may move its rates. */
    private NettingSet withRates(NettingSet set) {
        boolean hybrid = request.settings().model().hybrid();
        List<Row> rows = set.trades().stream().map(book.rows()::get).toList();
        if (!hybrid && rows.stream().noneMatch(row -> row.text("underlyings").isEmpty())) {
            return set;
        }
        RowPricer reader = ItemPricer.of(book, request, null, null).rows();
        return set.holding(
                rows.stream().flatMap(row -> reader.trade(row).stream()).toList(), hybrid);
    }

    /** With the exposures of the book's netting sets. */
    public PriceJob withExposure(@Nullable InputTable netting, ExposureDates dates, String ownName) {
        List<Fault> doubts = new ArrayList<>();
        List<NettingSet> sets = NettingSet.of(
                book.rows(),
                netting == null ? List.of() : netting.rows(),
                book.market().asOf(),
                request.only().isEmpty() ? doubts::add : unused -> {});
        if (request.settings().model().rates() == Settings.RateDynamics.LMM) {
            throw new Unusable("exposure moves rates by hull-white alone: leave out --rates lmm");
        }
        Request wanted = request.with(ExposureRequest.of(
                sets.stream().map(this::withRates).toList(), book.rows().size(), dates, ownName));
        try {
            book.market().rate(request.reportingCurrency());
        } catch (Refusal refusal) {
            throw new Unusable("--reporting-currency: " + refusal.reason(), refusal);
        }
        return new PriceJob(netting == null ? book : book.with("netting", netting, doubts), wanted, previous);
    }

    public Finished run(RunFolder folder, Supplier<Cluster> spark, PrintWriter err) {
        Stopwatch watch = new Stopwatch();
        Settings settings = request.settings();
        RunRecord.Opening opening =
                new RunRecord.Opening(command(), book.market().asOf(), options(), settings.values(), inputs());
        List<String> warnings = new ArrayList<>();
        Consumer<String> warn = warning -> {
            warnings.add(warning);
            err.println("warning: " + Words.printable(warning));
        };
        notices().forEach(warn);
        Checkpoints checkpoints = folder.checkpoints(opening);
        ItemPricer pricer = ItemPricer.of(book, request, previous, checkpoints.models());
        PreviousNight night = pricer.previous();
        Workload work = Workload.of(book, request);
        Workload before = previous == null ? work : Workload.of(previous, Request.plain(request.methods(), settings));
        List<Item> all = (night == null ? work : work.explaining(before, night.removed())).items();
        Optional.ofNullable(request.exposure()).ifPresent(wanted -> wanted.datesUpTo(work.horizon()));
        watch.lap("plan");
        try (Cluster cluster = spark.get()) {
            watch.lap("start_spark");
            requireDl4j(cluster);
            List<Item> items = remaining(all, checkpoints, cluster, err);
            Calibrator.Fits fits = Calibrator.run(pricer.pricer(), work.underlyings(), cluster.workers())
                    .plus(RateFits.of(pricer.pricer(), work.rates()));
            if (night != null) {
                Calibrator.run(night.explainer().previous(), before.underlyings(), cluster.workers());
            }
            fits.poorFits().forEach(warn);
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
            doubts(prices).forEach(warn);
            BookDigest digest = BookDigest.of(results, rows, request.ladder());
            watch.lap("write");
            Map<String, Long> counts = counts(rows, all.size() - items.size(), cluster.slots());
            List<SetResult> sets = List.of();
            ExposureRequest wanted = request.exposure();
            if (wanted != null) {
                err.println("valuing " + Words.counted(wanted.sets().size(), "netting set") + " on their common paths");
                sets = exposureJob(wanted, pricer).run(cluster, results, rows);
                ExposureTables.write(new Tables(folder.staging(), book.market().asOf()), sets);
                counts.put(
                        RunRecord.FAILED_SETS,
                        sets.stream().filter(SetResult::failed).count());
                watch.lap(EXPOSURE);
            }
            Map<String, Double> timings = watch.laps();
            timings.put(
                    "solvers", rows.stream().mapToDouble(Result.Price::seconds).sum());
            RunRecord run =
                    opening.close(counts, timings, warnings, cluster.context().version());
            return publish(
                    folder,
                    prices,
                    BookReport.of(run, rows, digest, request.ladder(), fits.quotes(), fits.parameters(), sets));
        }
    }

    private ExposureJob exposureJob(ExposureRequest wanted, ItemPricer pricer) {
        return new ExposureJob(
                wanted, pricer.rows(), book.rows(), request.methods().size(), request.reportingCurrency());
    }

    private static Finished publish(RunFolder folder, List<Result.Price> prices, BookReport report) {
        folder.staging().child(ReportPage.FILE).write(ReportPage.of(report));
        folder.staging().child(Headlines.FILE).write(Json.pretty(report.headlines()));
        folder.publish(report.run());
        return new Finished(report.run(), prices, report.headlines());
    }

    /** The warnings that only the rows show. */
    private Stream<String> doubts(List<Result.Price> prices) {
        boolean fellBack = request.settings().engine() == Engine.VECTOR
                && prices.stream().anyMatch(price -> price.engine().equals(Words.lower(Engine.SCALAR)));
        return Stream.concat(
                Stream.of(Engine.fallbackWarning()).filter(warning -> fellBack),
                Reported.leftOut(request.reportingCurrency(), prices).stream());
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
        if (settings.model().dynamics() != Settings.Dynamics.LOCAL
                || !fits.parameters().isEmpty()) {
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

    private Map<String, Long> counts(List<Result.Price> rows, long resumed, long slots) {
        List<Result.Price> prices = rows.stream().filter(row -> !row.removed()).toList();
        Map<String, Long> counts = new HashMap<>(Map.of(
                "trades", (long) book.rows().size(), "rows", (long) prices.size(), "resumed", resumed, "slots", slots));
        for (Status status : Status.values()) {
            counts.put(
                    Words.lower(status),
                    prices.stream()
                            .filter(price -> price.status().equals(Words.lower(status)))
                            .count());
        }
        if (previous != null) {
            counts.put(
                    RunRecord.UNEXPLAINED,
                    rows.stream().filter(Result.Price::unexplained).count());
        }
        return counts;
    }
}
