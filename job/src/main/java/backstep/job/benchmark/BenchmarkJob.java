package backstep.job.benchmark;

import static java.util.Objects.requireNonNull;

import backstep.engine.solver.LookAhead;
import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.job.cluster.Cluster;
import backstep.job.output.Result;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.output.Stopwatch;
import backstep.job.output.Tables;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.Item;
import backstep.job.portfolio.ItemPricer;
import backstep.job.portfolio.Request;
import backstep.job.portfolio.Workload;
import backstep.job.report.ReportPage;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Prices the paper's contracts one at a time, so that each has the cluster and its memory to itself.
 *
 * @param accuracy the settings for the paper's accuracy tables, where they differ from those for its timing tables
 * @param biasPaths the fitting paths of the bias experiments; zero leaves them out
 */
public record BenchmarkJob(
        List<Integer> dimensions, List<Method> methods, Settings timing, Settings accuracy, long biasPaths) {
    public static final String COMMAND = "benchmark";

    /** The paper's accuracy tables end at this many assets, and its timing tables begin. */
    private static final int FEW = 5;

    private static final int[] SUB_SAMPLES = {1, 8, 64};
    private static final int PAPER_BATCH = 5_000;
    private static final int BATCHES = 16;

    private record Timed(Result result, double megabytes) {}

    public BenchmarkReport run(RunFolder folder, Supplier<Cluster> spark, PrintWriter err) {
        Stopwatch watch = new Stopwatch();
        Book book = PaperBook.of(dimensions, timing);
        Figures figures = new Figures();
        try (Cluster cluster = spark.get()) {
            Engine engine = timing.engine();
            cluster.workers().each(Collections.<Workers.Job<Engine>>nCopies(cluster.slots(), () -> {
                engine.warmUp();
                return engine;
            }));
            watch.lap("start_spark");
            List<BenchmarkReport.Line> lines = new ArrayList<>();
            List<Result> results = new ArrayList<>();
            for (Item item : Workload.of(book, Request.plain(methods, timing)).items()) {
                if (applies(book, item)) {
                    err.println("pricing " + item.row().text("trade_id") + " by " + Words.lower(item.method()));
                    results.add(measure(cluster, book, item, figures, lines));
                }
            }
            watch.lap("price");
            List<BenchmarkReport.Bias> bias = biasPaths == 0 ? List.of() : experiments(cluster, book, figures, err);
            watch.lap("bias");
            Tables tables = new Tables(folder.staging(), PaperBook.AS_OF);
            tables.write(
                    cluster.context().parallelize(results, 1),
                    Words.lower(timing.model().dynamics()),
                    new Tables.Wanted(false, false, false));
            tables.writeRows(
                    "benchmark",
                    BenchmarkReport.LINE_COLUMNS,
                    cluster.context()
                            .parallelize(
                                    lines.stream()
                                            .map(BenchmarkReport.Line::cells)
                                            .toList(),
                                    1));
            tables.writeRows(
                    "bias",
                    BenchmarkReport.BIAS_COLUMNS,
                    cluster.context()
                            .parallelize(
                                    bias.stream()
                                            .map(BenchmarkReport.Bias::cells)
                                            .toList(),
                                    1));
            Map<String, String> options = Map.of(
                    "dimensions", dimensions.stream().map(String::valueOf).collect(Collectors.joining(",")),
                    "method", methods.stream().map(Words::lower).collect(Collectors.joining(",")),
                    "bias-paths", Long.toString(biasPaths));
            Map<String, Long> counts = Map.of(
                    "rows",
                    (long) lines.size(),
                    "failed",
                    lines.stream().filter(line -> line.price() == null).count());
            RunRecord run = new RunRecord.Opening(COMMAND, PaperBook.AS_OF, options, timing.values(), book.inputs())
                    .close(counts, watch.laps(), List.of(), cluster.context().version());
            BenchmarkReport report = new BenchmarkReport(run, lines, bias);
            folder.staging().child(ReportPage.FILE).write(ReportPage.of("benchmark.js", report));
            folder.publish(run);
            return report;
        }
    }

    /** A method is left out of the tests that it is not for. */
    private boolean applies(Book book, Item item) {
        return new Pricer(book.market(), timing, ExtraOutputs.NONE)
                .check(trade(item.row()), "", List.of(item.method()))
                .isEmpty();
    }

    /** Adds the item's line in each table that has it. */
    private Result measure(Cluster cluster, Book book, Item item, Figures figures, List<BenchmarkReport.Line> lines) {
        int assets = trade(item.row()).terms().underlyings().size();
        boolean same =
                accuracy.values().equals(timing.values()) || !item.method().trains();
        Timed timed = price(cluster, book, item, assets <= FEW ? accuracy : timing);
        lines.add(line(timed, assets < FEW || (assets == FEW && !same) ? "accuracy" : "timing", assets, figures));
        if (assets == FEW && !same) {
            lines.add(line(price(cluster, book, item, timing), "timing", assets, figures));
        }
        return timed.result();
    }

    private static Timed price(Cluster cluster, Book book, Item item, Settings settings) {
        ItemPricer pricer = ItemPricer.of(book, Request.plain(List.of(), settings), null, null);
        Workers workers = cluster.workers();
        Heap heap = new Heap(cluster);
        heap.reset();
        Result result = item.isLarge(settings.spreadAbove(), 0)
                ? pricer.price(item, workers, workers.one(pricer::engineHere))
                : workers.one(() -> pricer.price(item, Workers.local(), pricer.engineHere()));
        return new Timed(result, heap.peakMegabytes());
    }

    private static BenchmarkReport.Line line(Timed timed, String table, int assets, Figures figures) {
        Result.Price row = timed.result().price();
        String id = row.tradeId();
        int iterations = timed.result().training().stream()
                .mapToInt(Result.TrainingRow::iteration)
                .max()
                .orElse(0);
        return new BenchmarkReport.Line(
                id,
                row.method(),
                table,
                id.substring(0, id.indexOf('-')),
                assets,
                iterations,
                row.price(),
                row.stdError(),
                row.seconds(),
                timed.megabytes(),
                figures.of(id, row.method()),
                figures.of(id, "low"),
                figures.of(id, "high"),
                row.message());
    }

    /** On the largest dimension: the paths split 1, 8 and 64 ways, and then batches of the size that the paper's network takes. */
    private List<BenchmarkReport.Bias> experiments(Cluster cluster, Book book, Figures figures, PrintWriter err) {
        List<BenchmarkReport.Bias> rows = new ArrayList<>();
        for (Row row : book.rows()) {
            String id = row.text("trade_id");
            if (id.startsWith("european") || !id.endsWith("-" + Collections.max(dimensions))) {
                continue;
            }
            Pricer pricer = new Pricer(book.market(), timing, ExtraOutputs.NONE);
            for (int experiment = 0; experiment < SUB_SAMPLES.length + 2; experiment++) {
                boolean split = experiment < SUB_SAMPLES.length;
                int count = split ? SUB_SAMPLES[experiment] : BATCHES;
                long each = split ? biasPaths / count : PAPER_BATCH;
                boolean hedged = experiment == SUB_SAMPLES.length + 1;
                err.println("measuring the bias of " + id + " on " + count + " x " + Words.count(each) + " paths");
                LookAhead found = LookAhead.measure(pricer.problem(trade(row)), count, each, hedged, cluster.workers());
                rows.add(new BenchmarkReport.Bias(
                        id,
                        count,
                        each,
                        hedged,
                        found.inSample().value(),
                        found.inSample().error(),
                        found.fresh().value(),
                        found.fresh().error(),
                        figures.of(id, "low"),
                        figures.of(id, "high")));
            }
        }
        return rows;
    }

    private static Trade trade(Row row) {
        return requireNonNull(TradeReader.read(row, Market.empty(PaperBook.AS_OF), Products.LIBRARY)
                .trade());
    }
}
