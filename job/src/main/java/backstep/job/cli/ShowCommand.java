package backstep.job.cli;

import backstep.job.benchmark.BenchmarkJob;
import backstep.job.benchmark.BenchmarkReport;
import backstep.job.hedge.HedgeJob;
import backstep.job.output.Result;
import backstep.job.output.RunRecord;
import backstep.job.output.StoredTable;
import backstep.job.report.Summary;
import backstep.job.storage.Location;
import backstep.support.Words;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Print a finished run.")
final class ShowCommand extends Subcommand {
    @Parameters(paramLabel = "DIR", description = "The run's folder.")
    private String path = "";

    @Override
    public Integer call() {
        Location folder = Location.of(path);
        RunRecord run = RunRecord.read(folder);
        switch (run.command()) {
            case BenchmarkJob.COMMAND -> BenchmarkReport.read(run, folder).print(out());
            case HedgeJob.COMMAND -> HedgeCommand.print(run, folder, out());
            default -> Summary.print(run, StoredTable.read(folder.child("prices"), Result.Price.class), folder, out());
        }
        run.warnings().forEach(warning -> err().println("warning: " + Words.printable(warning)));
        return Main.OK;
    }
}
