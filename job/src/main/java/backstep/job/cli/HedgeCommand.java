package backstep.job.cli;

import backstep.io.table.Instants;
import backstep.job.cluster.Cluster;
import backstep.job.dl4j.Dl4jNetworks;
import backstep.job.hedge.HedgeJob;
import backstep.job.hedge.SpotsReader;
import backstep.job.output.RunFolder;
import backstep.job.output.RunRecord;
import backstep.job.storage.InputTable;
import backstep.job.storage.Location;
import backstep.settings.Settings;
import backstep.support.Words;
import java.io.PrintWriter;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "hedge", description = "Work out hedge ratios at future spots, from a run's saved networks.")
final class HedgeCommand extends Subcommand {
    @Option(
            names = "--run",
            required = true,
            paramLabel = "DIR",
            description = "A price run that was made with --save-models.")
    private String run = "";

    @Option(
            names = "--spots",
            required = true,
            paramLabel = "F",
            description = "A table of trade_id, state_id, time, underlying and spot.")
    private String spots = "";

    @Mixin
    private OutputOptions output = new OutputOptions();

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Mixin
    private SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        Settings settings = options.settings();
        Dl4jNetworks.requireNative("hedge", Dl4jNetworks.fault());
        Supplier<Cluster> cluster = spark.cluster(settings.engine());
        InputTable table = table(spots, SpotsReader.SCHEMA, settings);
        HedgeJob job = HedgeJob.of(Location.of(run), table, Instants.zone(settings.input()));
        RunRecord finished;
        try (RunFolder folder = RunFolder.open(output.folder(), HedgeJob.COMMAND, output.overwrite)) {
            finished = job.run(folder, cluster);
        }
        finished.warnings().forEach(fault -> err().println("failed: " + Words.printable(fault)));
        print(finished, output.folder(), out());
        return Main.status(finished.warnings().size());
    }

    static void print(RunRecord run, Location folder, PrintWriter out) {
        out.println("Hedge ratios for " + run.counts().get("states") + " states are in " + folder.child("hedges")
                + ". Problems: " + run.counts().get("failed") + ".");
    }
}
