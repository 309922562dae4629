package backstep.job.benchmark;

import backstep.job.output.RunRecord;
import backstep.job.output.StoredTable;
import backstep.job.report.TextTable;
import backstep.job.storage.Location;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A benchmark's tables. They are stored as Parquet, drawn on its page, and printed. */
public record BenchmarkReport(RunRecord run, List<Line> lines, List<Bias> bias) {
    static final String LINE_COLUMNS =
            "paper_table string, contract string, assets int, iterations int, price double, std_error double, "
                    + "seconds double, peak_heap_mb double, paper_price double, checked_low double, checked_high double, message string";
    static final String BIAS_COLUMNS =
            "sub_samples int, paths_each long, hedged boolean, in_sample double, in_sample_error double, "
                    + "fresh double, fresh_error double, checked_low double, checked_high double";

    /**
     * One price.
     *
     * @param paperTable accuracy (up to 5 assets) or timing (from 5)
     */
    public record Line(
            String tradeId,
            String method,
            String paperTable,
            String contract,
            int assets,
            int iterations,
            @Nullable Double price,
            @Nullable Double stdError,
            double seconds,
            double peakHeapMb,
            @Nullable Double paperPrice,
            @Nullable Double checkedLow,
            @Nullable Double checkedHigh,
            @Nullable String message) {

        Object[] cells() {
            return new Object[] {
                tradeId,
                method,
                paperTable,
                contract,
                assets,
                iterations,
                price,
                stdError,
                seconds,
                peakHeapMb,
                paperPrice,
                checkedLow,
                checkedHigh,
                message
            };
        }
    }

    /** One experiment on the quadratic basis. */
    public record Bias(
            String tradeId,
            int subSamples,
            long pathsEach,
            boolean hedged,
            double inSample,
            double inSampleError,
            double fresh,
            double freshError,
            @Nullable Double checkedLow,
            @Nullable Double checkedHigh) {

        Object[] cells() {
            return new Object[] {
                tradeId,
                "lsmc",
                subSamples,
                pathsEach,
                hedged,
                inSample,
                inSampleError,
                fresh,
                freshError,
                checkedLow,
                checkedHigh
            };
        }
    }

    public static BenchmarkReport read(RunRecord run, Location folder) {
        return new BenchmarkReport(
                run,
                StoredTable.read(folder.child("benchmark"), Line.class),
                StoredTable.read(folder.child("bias"), Bias.class));
    }

    public void print(PrintWriter out) {
        TextTable prices = new TextTable(
                "lllrrrrrrl",
                "table",
                "trade_id",
                "method",
                "iterations",
                "price",
                "std_error",
                "seconds",
                "heap MB",
                "paper",
                "checked");
        for (Line line : lines) {
            prices.add(
                    line.paperTable(),
                    line.tradeId(),
                    line.method(),
                    line.iterations() == 0 ? "" : Words.count(line.iterations()),
                    line.price() == null ? "failed" : TextTable.number(line.price(), 6),
                    TextTable.number(line.stdError(), 2),
                    Words.number(line.seconds(), 3),
                    Words.count(Math.round(line.peakHeapMb())),
                    TextTable.number(line.paperPrice(), 6),
                    range(line.checkedLow(), line.checkedHigh()));
        }
        prices.print(out);
        lines.stream()
                .filter(line -> line.price() == null)
                .forEach(line -> out.println(line.tradeId() + " (" + line.method() + "): " + line.message()));
        if (bias.isEmpty()) {
            return;
        }
        out.println();
        out.println("Rules on the quadratic basis, each fitted on a sub-sample of its own:");
        TextTable biases = new TextTable(
                "lrrlrrrrl",
                "trade_id",
                "sub-samples",
                "paths each",
                "hedged",
                "in-sample",
                "std_error",
                "fresh",
                "std_error",
                "checked");
        for (Bias row : bias) {
            biases.add(
                    row.tradeId(),
                    Words.count(row.subSamples()),
                    Words.count(row.pathsEach()),
                    row.hedged() ? "yes" : "no",
                    Words.number(row.inSample(), 5),
                    Words.number(row.inSampleError(), 2),
                    Words.number(row.fresh(), 5),
                    Words.number(row.freshError(), 2),
                    range(row.checkedLow(), row.checkedHigh()));
        }
        biases.print(out);
    }

    private static String range(@Nullable Double low, @Nullable Double high) {
        return low == null ? "" : TextTable.number(low, 6) + " to " + TextTable.number(high, 6);
    }
}
