package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.job.output.RunRecord;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.PriceJob;
import backstep.job.storage.InputTable;
import backstep.market.Scenario;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "price", description = "Price a book, and write Parquet tables and a report.")
final class PriceCommand extends Subcommand {
    @Mixin
    private BookOptions inputs = new BookOptions();

    @Mixin
    private OutputOptions output = new OutputOptions();

    @Option(names = "--bounds", description = "Add a 95%% interval for each true price.")
    private boolean bounds;

    @Option(names = "--greeks", description = "Add Greeks, each with its standard error.")
    private boolean greeks;

    @Option(
            names = "--save-models",
            description = "Save each trade's network as a DL4J model file, for the hedge command.")
    private boolean saveModels;

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Mixin
    private SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        Settings settings = options.settings();
        List<Method> methods = inputs.methods();
        Book book = inputs.book(settings);
        Optional<InputTable> table = inputs.scenarios(settings);
        List<Scenario> scenarios = table.map(shifts -> ScenarioReader.read(shifts.rows(), book.market()))
                .orElse(List.of());
        Map<String, RunRecord.Input> files = new HashMap<>(book.inputs());
        table.ifPresent(shifts -> files.put("scenarios", RunRecord.Input.of(shifts)));
        PriceJob job = new PriceJob(
                book, methods, settings, new ExtraOutputs(bounds, greeks, scenarios, saveModels), inputs.only(), files);
        return price(job, output.folder(), output.overwrite, spark);
    }
}
