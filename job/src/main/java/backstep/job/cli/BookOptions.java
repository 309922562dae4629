package backstep.job.cli;

import backstep.engine.solver.Method;
import backstep.io.input.LifecycleReader;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Dates;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.job.portfolio.Book;
import backstep.job.storage.InputTable;
import backstep.job.storage.ProductFolder;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which trades, in which market, by which methods. */
final class BookOptions {
    @Option(
            names = "--trades",
            required = true,
            paramLabel = "F",
            description = "The trades: CSV or Parquet, a file or a folder, at any Hadoop URI.")
    private String trades = "";

    @Option(names = "--market", required = true, paramLabel = "F", description = "The market, in the same forms.")
    private String market = "";

    @Option(
            names = "--as-of",
            required = true,
            paramLabel = "DATE",
            description = "The valuation date, such as 2026-12-21.")
    private String asOf = "";

    @Option(
            names = "--products",
            paramLabel = "DIR",
            description = "A folder of NAME.payoff scripts, looked in before the library.")
    private @Nullable String products;

    @Option(
            names = "--method",
            split = ",",
            paramLabel = "M",
            description = "bdnn, fdnn, lsmc, pde or analytic: one row for each. Default: bdnn.")
    private List<String> methods = List.of("bdnn");

    @Option(names = "--only", split = ",", paramLabel = "ID", description = "These trades alone.")
    private @Nullable List<String> only;

    @Option(names = "--scenarios", paramLabel = "F", description = "A table of named shifts to reprice the book under.")
    private @Nullable String scenarios;

    @Option(
            names = "--lifecycle",
            paramLabel = "F",
            description = "A table of what has happened: calls, exercises, knock-ins and premiums.")
    private @Nullable String lifecycle;

    /** Once a book has been read. */
    private @Nullable InputTable events;

    Book book(Settings settings) {
        Book whole = wholeBook(settings);
        Book.requireAmong(only(), whole.rows().stream(), trades + " has no trade ");
        return lived(whole, whole.rows()).among(only());
    }

    /** Today's, with every trade and none of its events. */
    Book wholeBook(Settings settings) {
        return book(trades, market, date("--as-of", asOf, settings), settings);
    }

    /** With any lifecycle. Events of trades that are not among the {@code known} ones get a warning. */
    Book lived(Book book, List<Row> known) {
        return events == null ? book : book.after(events, known);
    }

    /** Where one file is unusable, the others' faults are reported with it. */
    Book book(String tradesPath, String marketPath, LocalDate date, Settings settings) {
        List<String> faults = new ArrayList<>();
        Products scripts = products == null ? Products.LIBRARY : ProductFolder.read(products);
        Optional<InputTable> tradeRows = read(tradesPath, scripts.schema(), settings, faults);
        Optional<InputTable> quotes = read(marketPath, MarketReader.SCHEMA, settings, faults);
        if (lifecycle != null && events == null) {
            events = read(lifecycle, LifecycleReader.SCHEMA, settings, faults).orElse(null);
        }
        if (faults.isEmpty()) {
            return Book.of(tradeRows.orElseThrow(), quotes.orElseThrow(), scripts, date, settings);
        }
        MarketReader.Reading reading =
                MarketReader.read(marketPath, quotes.map(InputTable::rows).orElse(List.of()), date, settings.input());
        Stream.concat(
                        tradeRows.stream()
                                .flatMap(table -> table.rows().stream())
                                .flatMap(row -> TradeReader.read(row, reading.market(), scripts).faults().stream())
                                // The market that could not be read may define the calendar.
                                .filter(fault -> !fault.column().equals("calendar")),
                        reading.faults().stream())
                .forEach(fault -> faults.add(fault.toString()));
        throw new Unusable(String.join("\n", faults));
    }

    private static Optional<InputTable> read(String path, Schema schema, Settings settings, List<String> faults) {
        try {
            return Optional.of(InputTable.read(path, schema, settings.input()));
        } catch (Unusable e) {
            faults.add(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    List<String> only() {
        if (only != null && only.isEmpty()) {
            throw new Unusable("--only names no trade");
        }
        return only == null ? List.of() : only.stream().map(String::strip).toList();
    }

    List<Method> methods() {
        return methods(methods);
    }

    static List<Method> methods(List<String> names) {
        if (names.isEmpty()) {
            throw new Unusable("--method names no method");
        }
        try {
            return names.stream()
                    .map(name -> Words.choice(Method.class, name))
                    .distinct()
                    .toList();
        } catch (Refusal refusal) {
            throw new Unusable("--method: " + refusal.reason(), refusal);
        }
    }

    Optional<InputTable> scenarios(Settings settings) {
        return Optional.ofNullable(scenarios)
                .map(path -> InputTable.read(path, ScenarioReader.SCHEMA, settings.input()));
    }

    static LocalDate date(String option, String text, Settings settings) {
        try {
            return new Dates(settings.input().dateOrder())
                    .parse(text.strip())
                    .orElseThrow(() -> new Refusal(Words.quote(text) + " is not a date such as 2026-12-21"));
        } catch (Refusal refusal) {
            throw new Unusable(option + ": " + refusal.reason(), refusal);
        }
    }
}
