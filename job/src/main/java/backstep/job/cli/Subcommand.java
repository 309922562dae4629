package backstep.job.cli;

import static java.util.Objects.requireNonNull;

import backstep.io.table.Schema;
import backstep.job.cluster.Cluster;
import backstep.job.output.Result;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.portfolio.PriceJob;
import backstep.job.report.Summary;
import backstep.job.storage.InputTable;
import backstep.job.storage.Location;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** A command, with the streams that it writes to: results to one, and progress and warnings to the other. */
abstract class Subcommand implements Callable<Integer> {
    @CommandLine.Spec
    private CommandLine.Model.@Nullable CommandSpec spec;

    PrintWriter out() {
        return requireNonNull(spec).commandLine().getOut();
    }

    PrintWriter err() {
        return requireNonNull(spec).commandLine().getErr();
    }

    /** Reads a table, and prints its warnings. */
    InputTable table(String path, Schema schema, Settings settings) {
        InputTable table = InputTable.read(path, schema, settings.input());
        table.warnings().forEach(warning -> err().println("warning: " + Words.printable(warning.toString())));
        return table;
    }

    /** Runs a price job into a folder and prints it. */
    int price(PriceJob job, Location out, boolean overwrite, Supplier<Cluster> cluster) {
        PriceJob.Finished finished;
        try (RunFolder folder = RunFolder.open(out, job.command(), overwrite)) {
            finished = job.run(folder, cluster, err());
        }
        Summary.print(finished.run(), finished.prices(), finished.headlines(), out, out());
        return Main.status(
                finished.prices().stream().filter(Result.Price::failed).count()
                        + finished.run().counts().getOrDefault(RunRecord.UNEXPLAINED, 0L)
                        + finished.run().counts().getOrDefault(RunRecord.FAILED_SETS, 0L));
    }
}
