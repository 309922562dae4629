package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.portfolio.Book;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.List;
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
        List<List<Fault>> byTrade = book.rows().parallelStream()
                .map(row -> faults(row, pricer, methods))
                .toList();
        List<Fault> faults = Stream.concat(
                        book.marketFaults().stream(), byTrade.stream().flatMap(List::stream))
                .toList();
        faults.forEach(fault -> out().println(Words.printable(fault.toString())));
        book.warnings().forEach(warning -> err().println("warning: " + Words.printable(warning.toString())));
        inputs.scenarios(settings).ifPresent(table -> ScenarioReader.read(table.rows(), book.market()));
        long failing = byTrade.stream().filter(found -> !found.isEmpty()).count();
        out().println(
                        faults.isEmpty()
                                ? "No trade would fail. Trades: "
                                        + Words.count(book.rows().size()) + ". Warnings: "
                                        + book.warnings().size() + "."
                                : "Problems: " + Words.count(faults.size()) + ". " + Words.count(failing) + " of "
                                        + Words.count(book.rows().size()) + " trades would fail.");
        return Main.status(faults.size());
    }

    private static List<Fault> faults(Row row, Pricer pricer, List<Method> methods) {
        TradeReader.Reading reading = TradeReader.read(row, pricer.market().asOf());
        Trade trade = reading.trade();
        return trade == null ? reading.faults() : pricer.check(trade, row.place(), methods);
    }
}
