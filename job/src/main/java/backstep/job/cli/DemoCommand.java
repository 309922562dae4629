package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.job.output.RunRecord;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.PriceJob;
import backstep.job.storage.InputTable;
import backstep.job.storage.Location;
import backstep.pricing.ExtraOutputs;
import backstep.settings.Settings;
import backstep.support.Unusable;
import java.io.File;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "demo", description = "Price the sample book in conf/sample, and print the result.")
final class DemoCommand extends Subcommand {
    private static final LocalDate AS_OF = LocalDate.of(2026, 12, 21);

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where to write the run, replacing an earlier one. Default: results/demo.")
    private @Nullable String out;

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Mixin
    private SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        Settings settings = options.settings();
        InputTable shifts = InputTable.ofResource("sample/scenarios.csv", ScenarioReader.SCHEMA, settings.input());
        Book book = Book.of(
                InputTable.ofResource("sample/trades.csv", Products.LIBRARY.schema(), settings.input()),
                InputTable.ofResource("sample/market.csv", MarketReader.SCHEMA, settings.input()),
                Products.LIBRARY,
                AS_OF,
                List.of(),
                settings);
        ExtraOutputs extras = new ExtraOutputs(false, false, ScenarioReader.read(shifts.rows(), book.market()), false);
        PriceJob job = new PriceJob(book.with(shifts), List.of(Method.BDNN, Method.LSMC), settings, extras, List.of());
        Location folder = Location.of(out == null ? "file://" + new File("results/demo").getAbsolutePath() : out);
        if (folder.child(RunRecord.FILE).exists()
                && !RunRecord.read(folder).inputs().values().stream()
                        .allMatch(input -> input.path().startsWith("sample/"))) {
            throw new Unusable(folder + " holds a run that is not the demo's: choose another --out");
        }
        return price(job, folder, true, spark.cluster(settings.engine()));
    }
}
