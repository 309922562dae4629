package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.portfolio.Book;
import backstep.job.storage.InputTable;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "check", description = "List every problem in the inputs, without pricing or starting Spark.")
final class CheckCommand extends Subcommand {
    @Mixin
    private BookOptions inputs = new BookOptions();

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Override
    public Integer call() {
        Settings settings = options.settings();
        List<Method> methods = inputs.methods();
        Book book = inputs.book(settings);
        Pricer pricer = new Pricer(book.market(), settings, ExtraOutputs.NONE);
        List<Findings> byTrade = book.rows().parallelStream()
                .map(row -> check(row, book.products(), pricer, methods))
                .toList();
        List<Fault> faults = Stream.concat(
                        book.marketFaults().stream(), byTrade.stream().flatMap(found -> found.faults().stream()))
                .toList();
        faults.forEach(fault -> out().println(Words.printable(fault.toString())));
        Optional<InputTable> scenarios = inputs.scenarios(settings);
        List<Fault> warnings = Stream.concat(
                        scenarios.map(book::with).orElse(book).warnings().stream(),
                        byTrade.stream().flatMap(found -> found.warnings().stream()))
                .toList();
        warnings.forEach(warning -> err().println("warning: " + Words.printable(warning.toString())));
        scenarios.ifPresent(table -> ScenarioReader.read(table.rows(), book.market()));
        long failing =
                byTrade.stream().filter(found -> !found.faults().isEmpty()).count();
        out().println(
                        faults.isEmpty()
                                ? "No trade would fail. Trades: "
                                        + Words.count(book.rows().size()) + ". Warnings: "
                                        + warnings.size() + "."
                                : "Problems: " + Words.count(faults.size()) + ". " + Words.count(failing) + " of "
                                        + Words.count(book.rows().size()) + " trades would fail.");
        return Main.status(faults.size());
    }

    private record Findings(List<Fault> faults, List<Fault> warnings) {}

    private static Findings check(Row row, Products products, Pricer pricer, List<Method> methods) {
        TradeReader.Reading reading = TradeReader.read(row, pricer.market(), products);
        Trade trade = reading.trade();
        List<Fault> faults = trade == null ? reading.faults() : pricer.check(trade, row.place(), methods);
        List<String> doubts = trade != null && faults.isEmpty() ? trade.review(pricer.market()) : List.of();
        return new Findings(
                faults,
                doubts.stream().map(doubt -> new Fault(row.place(), "", doubt)).toList());
    }
}
