package backstep.job.cli;

import backstep.job.benchmark.BenchmarkJob;
import backstep.job.benchmark.BenchmarkReport;
import backstep.job.cluster.Cluster;
import backstep.job.output.RunFolder;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "benchmark",
        description = "Run the tests of Liang, Xu and Li (2020), and measure the biases of regression.")
final class BenchmarkCommand extends Subcommand {
    /** The paper trained ten times longer for its accuracy tables than for its timing tables. */
    private static final Map<String, String> ACCURACY =
            Map.of("network.iterations", "5000", "network.check-every", "100");

    private static final int MOST_ASSETS = 100;
    private static final int FEWEST_BIAS_PATHS = 6_400;

    @Mixin
    private OutputOptions output = new OutputOptions();

    @Option(
            names = "--dimensions",
            split = ",",
            paramLabel = "N",
            description = "Numbers of assets. Default: 1,2,3,5,10,20,50.")
    private List<Integer> dimensions = List.of(1, 2, 3, 5, 10, 20, 50);

    @Option(
            names = "--method",
            split = ",",
            paramLabel = "M",
            description = "Default: all five, each where it applies.")
    private List<String> methods = List.of("bdnn", "fdnn", "lsmc", "pde", "analytic");

    @Option(
            names = "--bias-paths",
            paramLabel = "N",
            description =
                    "Fitting paths of the bias experiments, on the largest dimension. 0 leaves them out. Default: 1000000.")
    private long biasPaths = 1_000_000;

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Mixin
    private SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        if (dimensions.isEmpty() || dimensions.stream().anyMatch(assets -> assets < 1 || assets > MOST_ASSETS)) {
            throw new Unusable("--dimensions must each be from 1 to " + MOST_ASSETS);
        }
        if (biasPaths != 0 && (biasPaths < FEWEST_BIAS_PATHS || biasPaths > Limits.PATHS)) {
            throw new Unusable("--bias-paths must be 0, or from " + Words.count(FEWEST_BIAS_PATHS) + " to "
                    + Words.count(Limits.PATHS));
        }
        Settings settings = options.settings();
        BenchmarkJob job = new BenchmarkJob(
                dimensions.stream().distinct().sorted().toList(),
                BookOptions.methods(methods),
                settings,
                options.settings(ACCURACY),
                biasPaths);
        Supplier<Cluster> cluster = spark.cluster(settings.engine());
        BenchmarkReport report;
        try (RunFolder folder = RunFolder.open(output.folder(), BenchmarkJob.COMMAND, output.overwrite)) {
            report = job.run(folder, cluster, err());
        }
        report.print(out());
        return Main.status(report.run().counts().getOrDefault("failed", 0L));
    }
}
