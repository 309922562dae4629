package backstep.job.cli;

import static java.util.Objects.requireNonNull;

import backstep.job.cluster.Cluster;
import backstep.kernel.Engine;
import backstep.support.Words;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where and how finely a job runs. Neither changes a result. */
final class SparkOptions {
    private static final int MOST_PARTITIONS = 1_000_000;

    @Option(
            names = "--master",
            paramLabel = "URL",
            description = "The Spark master. Default: spark-submit's own, else local[*].")
    private @Nullable String master;

    private int partitions;

    @Option(
            names = "--partitions",
            paramLabel = "N",
            description = "How many tasks to split the work into. Default: chosen by the job.")
    void partitions(int count) {
        if (count < 1 || count > MOST_PARTITIONS) {
            throw new CommandLine.ParameterException(
                    requireNonNull(spec).commandLine(),
                    "--partitions must be from 1 to " + Words.count(MOST_PARTITIONS) + ", not " + count);
        }
        partitions = count;
    }

    @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
    private CommandLine.Model.@Nullable CommandSpec spec;

    Cluster start(Engine engine) {
        return Cluster.start(master, partitions, engine);
    }
}
