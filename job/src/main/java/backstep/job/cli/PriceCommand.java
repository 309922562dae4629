package backstep.job.cli;

import backstep.io.input.ScenarioReader;
import backstep.job.cluster.Cluster;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.PriceJob;
import backstep.job.portfolio.Request;
import backstep.job.storage.InputTable;
import backstep.market.Scenario;
import backstep.settings.Settings;
import backstep.support.Unusable;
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

    @Mixin
    private RequestOptions wanted = new RequestOptions();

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
        // A wrong call is refused before any file is read.
        wanted.request(inputs, settings, List.of(), saveModels);
        Supplier<Cluster> cluster = spark.cluster(settings.engine());
        Nights nights = read(inputs, settings);
        Book book = nights.today();
        Optional<InputTable> table = inputs.scenarios(settings);
        List<Scenario> scenarios = table.map(shifts -> ScenarioReader.read(shifts.rows(), book.market()))
                .orElse(List.of());
        Request request = wanted.request(inputs, settings, scenarios, saveModels);
        if (request.goal() != null && nights.previous() != null) {
            throw new Unusable("--solve changes the terms, so it has no place in explain");
        }
        PriceJob job = completed(new PriceJob(table.map(book::with).orElse(book), request, nights.previous()));
        return price(job, output.folder(), output.overwrite, cluster);
    }

    /** With whatever else a command asks for. */
    PriceJob completed(PriceJob job) {
        return job;
    }

    record Nights(Book today, @Nullable Book previous) {}

    Nights read(BookOptions given, Settings settings) {
        return new Nights(given.book(settings), null);
    }
}
