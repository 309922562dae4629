package backstep.job.cli;

import backstep.engine.solver.Problem;
import backstep.io.input.PathReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.portfolio.Book;
import backstep.job.report.TextTable;
import backstep.job.storage.InputTable;
import backstep.market.Extreme;
import backstep.market.Market;
import backstep.market.Time;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.PathLine;
import backstep.pricing.Pricer;
import backstep.process.Model;
import backstep.product.Closes;
import backstep.product.Right;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "cashflows",
        description = "Print what one trade pays along a path of future spots, without starting Spark.")
final class CashFlowsCommand extends Subcommand {
    private static final int DIGITS = 10;
    private static final int MOST_SPOTS = 5;

    @Mixin
    private BookOptions inputs = new BookOptions();

    @Option(
            names = "--spots",
            required = true,
            paramLabel = "F",
            description = "A table of time, underlying and spot. Each spot holds until that asset's next.")
    private String spots = "";

    @Mixin
    private SettingOptions options = new SettingOptions();

    @Override
    public Integer call() {
        if (inputs.only().size() != 1) {
            throw new Unusable("cashflows takes one trade: name it with --only ID");
        }
        Settings settings = options.settings();
        Book book = inputs.book(settings);
        InputTable table = table(spots, PathReader.SCHEMA, settings);
        Row row = book.rows().get(0);
        TradeReader.Reading reading = TradeReader.read(row, book.market(), book.products());
        List<Fault> faults = new ArrayList<>(reading.faults());
        try {
            Optional.ofNullable(reading.trade())
                    .ifPresent(trade -> print(trade, new Pricer(book.market(), settings, ExtraOutputs.NONE), table));
        } catch (Refusal refusal) {
            faults.add(Fault.of(row.place(), refusal));
        }
        faults.forEach(fault -> err().println("failed: " + Words.printable(fault.toString())));
        return Main.status(faults.size());
    }

    private void print(Trade trade, Pricer pricer, InputTable table) {
        Market market = pricer.market();
        trade.review(market).forEach(doubt -> err().println("warning: " + Words.printable(doubt)));
        Optional<String> expiry = trade.terms().expiry(market);
        if (expiry.isPresent()) {
            out().println("Nothing is left to pay: the trade " + expiry.get() + ".");
            return;
        }
        if (trade.terms().underlyings().isEmpty()) {
            throw new Refusal(
                    "underlyings",
                    "cashflows follows a path of spots, and this trade has none: price writes what it is expected to pay");
        }
        Map<String, PathReader.SpotPath> paths =
                PathReader.read(table.rows(), trade.id(), trade.terms().underlyings(), market);
        if (paths.isEmpty()) {
            throw new Unusable(table.source() + " has no spot for the trade " + Words.quote(trade.id()));
        }
        Problem problem = pricer.resolve(trade);
        paths.forEach((id, path) -> {
            out().println(Words.quote(trade.id()) + (id.isEmpty() ? "" : " along " + Words.quote(id))
                    + ", for one unit, in " + Words.printable(problem.model().currency()) + ":");
            print(
                    PathLine.along(
                            problem.contract(),
                            problem.model(),
                            Time.of(market.asOf(), 0),
                            Closes.of(market, trade.terms().underlyings()),
                            new Given(path, problem.model())),
                    market.asOf());
        });
    }

    private record Given(PathReader.SpotPath path, Model model) implements PathLine.Path {
        @Override
        public double[] at(Time time) {
            return path.at(time, model.spots());
        }

        @Override
        public double extreme(Extreme side, int asset, Time after, Time last) {
            return path.extreme(side, asset, after, last);
        }
    }

    private void print(List<PathLine> lines, LocalDate asOf) {
        TextTable table = new TextTable("lrlrll", "date", "time", "spots", "cash", "paid_on", "what");
        for (PathLine line : lines) {
            Stream<String> right = line.right() == Right.NONE
                    ? Stream.empty()
                    : Stream.of(Words.lower(line.right()) + " may stop for " + Words.number(line.stopValue(), DIGITS));
            table.add(
                    line.time().date().toString(),
                    Words.number(line.time().years(), 5),
                    Arrays.stream(line.spots())
                            .limit(MOST_SPOTS)
                            .mapToObj(Words::number)
                            .collect(Collectors.joining("|", "", line.spots().length > MOST_SPOTS ? "|..." : "")),
                    Words.number(line.cash(), DIGITS),
                    line.cash() == 0
                            ? ""
                            : Double.isNaN(line.payment())
                                    ? "fixed by today"
                                    : Time.of(asOf, line.payment()).date().toString(),
                    Stream.concat(line.outcomes().stream().sorted().map(Words::lower), right)
                            .collect(Collectors.joining(", ")));
        }
        table.print(out());
        out().println("Total, with no right taken: "
                + Words.number(lines.stream().mapToDouble(PathLine::cash).sum(), DIGITS));
    }
}
