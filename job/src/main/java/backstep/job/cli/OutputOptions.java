package backstep.job.cli;

import backstep.job.storage.Location;
import picocli.CommandLine.Option;

/** Where a run is written. */
final class OutputOptions {
    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "A new or empty folder, or an interrupted run's, at any Hadoop URI.")
    private String out = "";

    @Option(names = "--overwrite", description = "Replace a finished run.")
    boolean overwrite;

    Location folder() {
        return Location.of(out);
    }
}
