package backstep.job.portfolio;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.io.input.LifecycleReader;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.ScenarioReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.output.RunRecord;
import backstep.job.storage.InputTable;
import backstep.market.Market;
import backstep.settings.Settings;
import backstep.support.Digests;
import backstep.support.Spelling;
import backstep.support.Unusable;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The trades to price, and their market.
 *
 * @param quotes the market's rows
 * @param marketFaults bad quotes, whether or not a trade needs them
 */
public record Book(
        List<Row> rows,
        List<Row> quotes,
        Market market,
        Products products,
        List<Fault> marketFaults,
        List<Fault> warnings,
        Map<String, RunRecord.Input> inputs) {
    public static Book of(InputTable trades, InputTable quotes, Products products, LocalDate asOf, Settings settings) {
        MarketReader.Reading market = MarketReader.read(quotes.source(), quotes.rows(), asOf, settings.input());
        List<Row> rows = TradeReader.withoutRepeats(trades.rows());
        List<Fault> warnings = new ArrayList<>(market.warnings());
        warnings.addAll(trades.warnings());
        warnings.addAll(quotes.warnings());
        if (rows.isEmpty()) {
            warnings.add(new Fault(trades.source(), "", "has no trades"));
        }
        Map<String, RunRecord.Input> inputs =
                new HashMap<>(Map.of("trades", RunRecord.Input.of(trades), "market", RunRecord.Input.of(quotes)));
        rows.stream()
                .map(row -> row.text("product"))
                .distinct()
                .forEach(name -> products.find(name)
                        .ifPresent(script -> inputs.put(
                                "product " + name,
                                new RunRecord.Input(
                                        script.file(),
                                        HexFormat.of()
                                                .formatHex(Digests.sha256()
                                                        .digest(script.text().getBytes(UTF_8))),
                                        (int) script.text().lines().count()))));
        return new Book(rows, quotes.rows(), market.market(), products, market.faults(), warnings, inputs);
    }

    /** With the warnings and the digest of a table of scenarios. */
    public Book with(InputTable scenarios) {
        return with(
                "scenarios",
                scenarios,
                scenarios.rows().isEmpty()
                        ? List.of(new Fault(scenarios.source(), "", "has no scenarios"))
                        : ScenarioReader.doubts(scenarios.rows()));
    }

    /** With what has happened to its trades. An event is a stray unless its trade is among the {@code known} ones. */
    public Book after(InputTable lifecycle, List<Row> known) {
        return new Book(
                        LifecycleReader.attached(rows, lifecycle.rows()),
                        quotes,
                        market,
                        products,
                        marketFaults,
                        warnings,
                        inputs)
                .with(
                        "lifecycle",
                        lifecycle,
                        LifecycleReader.strays(known, lifecycle.rows()).stream().toList());
    }

    /** With the digest and the warnings of a further table. */
    public Book with(String name, InputTable table, List<Fault> doubts) {
        Map<String, RunRecord.Input> files = new HashMap<>(inputs);
        files.put(name, RunRecord.Input.of(table));
        return new Book(
                rows,
                quotes,
                market,
                products,
                marketFaults,
                Stream.of(warnings, table.warnings(), doubts)
                        .flatMap(List::stream)
                        .toList(),
                files);
    }

    /** What a price run reports beside its rows. */
    public List<String> notices() {
        return Stream.concat(marketFaults.stream(), warnings.stream())
                .map(Fault::toString)
                .toList();
    }

    static String id(Row row) {
        return row.text("trade_id");
    }

    /** The rows whose ids another book lacks. */
    List<Row> without(Book other) {
        Set<String> kept = other.rows.stream().map(Book::id).collect(Collectors.toSet());
        return rows.stream().filter(row -> !kept.contains(id(row))).toList();
    }

    /** With just those of these ids that it has, or whole where there are none. */
    public Book among(List<String> ids) {
        return new Book(among(ids, rows), quotes, market, products, marketFaults, warnings, inputs);
    }

    private static List<Row> among(List<String> ids, List<Row> rows) {
        Set<String> wanted = Set.copyOf(ids);
        return rows.stream()
                .filter(row -> wanted.isEmpty() || wanted.contains(id(row)))
                .toList();
    }

    /** Refuses an id of {@code --only} that no row has, in words that begin with {@code lack}. */
    public static void requireAmong(List<String> only, Stream<Row> rows, String lack) {
        Set<String> ids = rows.map(Book::id).collect(Collectors.toSet());
        for (String id : only) {
            if (!ids.contains(id)) {
                throw new Unusable("--only: " + lack + Words.quote(id) + Spelling.hint(id, ids));
            }
        }
    }
}
