package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.job.cluster.Cluster;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.PriceJob;
import backstep.job.storage.InputTable;
import backstep.market.Scenario;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "price", description = "Price a book, and write Parquet tables and a report.")
class PriceCommand extends Subcommand {
    @Mixin
    private BookOptions inputs = new BookOptions();

    @Mixin
    private OutputOptions output = new OutputOptions();

    @Option(names = "--bounds", description = "Add a 95%% interval for each true price.")
    private boolean bounds;

    @Option(names = "--greeks", description = "Add Greeks, each with its standard error.")
    private boolean greeks;

    @Option(
            names = "--buckets",
            description = "Add to the Greeks cross gammas, vega by expiry, skew, rho by pillar and credit.")
    private boolean buckets;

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
        Supplier<Cluster> cluster = spark.cluster(settings.engine());
        Nights nights = read(inputs, settings);
        Book book = nights.today();
        Optional<InputTable> table = inputs.scenarios(settings);
        List<Scenario> scenarios = table.map(shifts -> ScenarioReader.read(shifts.rows(), book.market()))
                .orElse(List.of());
        PriceJob job = new PriceJob(
                table.map(book::with).orElse(book),
                methods,
                settings,
                new ExtraOutputs(bounds, greeks || buckets, buckets, scenarios, saveModels),
                inputs.only(),
                nights.previous());
        return price(job, output.folder(), output.overwrite, cluster);
    }

    record Nights(Book today, @Nullable Book previous) {}

    Nights read(BookOptions given, Settings settings) {
        return new Nights(given.book(settings), null);
    }
}
