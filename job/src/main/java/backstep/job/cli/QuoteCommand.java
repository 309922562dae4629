package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.job.dl4j.Dl4jNetworks;
import backstep.job.output.Result;
import backstep.job.output.Tables;
import backstep.job.portfolio.Book;
import backstep.job.portfolio.Item;
import backstep.job.portfolio.ItemPricer;
import backstep.job.portfolio.Request;
import backstep.job.portfolio.Workload;
import backstep.job.report.Reported;
import backstep.job.report.Summary;
import backstep.job.storage.InputTable;
import backstep.job.storage.Json;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.settings.Settings;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "quote", description = "Price or solve a few trades at once, without starting Spark, and print them.")
final class QuoteCommand extends Subcommand {
    @Mixin
    private BookOptions inputs = new BookOptions();

    @Mixin
    private RequestOptions wanted = new RequestOptions();

    @Option(names = "--json", description = "Print one JSON object a line, with the columns of prices/.")
    private boolean json;

    @Mixin
    private SettingOptions options = new SettingOptions();

    /** They change no result, so a job's own words serve for a quote too. */
    @Mixin
    @SuppressWarnings("UnusedVariable")
    private SparkOptions spark = new SparkOptions();

    @Override
    public Integer call() {
        Settings settings = options.settings();
        Book read = inputs.book(settings);
        Optional<InputTable> table = inputs.scenarios(settings);
        Book book = table.map(read::with).orElse(read);
        Request request = wanted.request(
                inputs,
                settings,
                table.map(shifts -> ScenarioReader.read(shifts.rows(), book.market()))
                        .orElse(List.of()),
                false);
        if (settings.engine() == Engine.DL4J) {
            Dl4jNetworks.requireNative("--engine dl4j", Dl4jNetworks.fault());
        }
        ItemPricer pricer = ItemPricer.of(book, request, null, null);
        pricer.calibrate(Workload.of(book, request), Workers.threads());
        List<Method> methods = request.methods();
        List<Result> results = IntStream.range(0, book.rows().size() * methods.size())
                .parallel()
                .mapToObj(index -> new Item(
                        index, book.rows().get(index / methods.size()), methods.get(index % methods.size()), 0, 0))
                .map(item -> pricer.price(item, Workers.threads(), pricer.engineHere()))
                .toList();
        List<Result.Price> prices = results.stream().map(Result::price).toList();
        Stream.concat(book.notices().stream(), Reported.leftOut(request.reportingCurrency(), prices).stream())
                .forEach(warning -> err().println("warning: " + Words.printable(warning)));
        if (json) {
            results.forEach(result -> out().println(
                            Json.line(object(result, request, book.market().asOf()))));
        } else {
            Summary.print(prices, out());
            Summary.printRisk(results, out());
        }
        return Main.status(prices.stream().filter(Result.Price::failed).count());
    }

    /** Greeks and scenarios that were asked for follow the columns, as lists. */
    private static Map<String, @Nullable Object> object(Result result, Request request, LocalDate asOf) {
        Map<String, @Nullable Object> object = Tables.named(
                asOf, result.price(), Words.lower(request.settings().model().dynamics()));
        if (request.extras().greeks()) {
            object.put("greeks", result.greeks());
        }
        if (!request.extras().scenarios().isEmpty()) {
            object.put("scenarios", result.scenarios());
        }
        return object;
    }
}
