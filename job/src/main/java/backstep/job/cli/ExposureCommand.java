package backstep.job.cli;

import backstep.exposure.Collateral;
import backstep.exposure.ExposureDates;
import backstep.job.portfolio.PriceJob;
import backstep.job.storage.InputTable;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Unusable;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "exposure", description = "Price a book, and give each netting set's exposure profiles, CVA and DVA.")
final class ExposureCommand extends PriceCommand {
    @Option(
            names = "--netting",
            paramLabel = "F",
            description = "A table of the sets' collateral terms. Default: no collateral.")
    private @Nullable String netting;

    @Option(
            names = "--dates",
            paramLabel = "SCHEDULE",
            description =
                    "A list of times, or a rule such as 'every 3M'. Default: monthly, and coarser after two years.")
    private @Nullable String dates;

    @Option(names = "--own-name", paramLabel = "NAME", description = "The name of our own credit_spread, for DVA.")
    private String ownName = "";

    @Override
    PriceJob completed(PriceJob job) {
        Settings.InputChoices choices = job.request().settings().input();
        LocalDate asOf = job.book().market().asOf();
        ExposureDates schedule;
        try {
            schedule = dates == null ? ExposureDates.usual(asOf) : ExposureDates.parse(dates, asOf, choices);
        } catch (Refusal refusal) {
            throw new Unusable("--dates: " + refusal.reason(), refusal);
        }
        return job.withExposure(
                netting == null ? null : InputTable.read(netting, Collateral.SCHEMA, choices),
                schedule,
                ownName.strip());
    }
}
