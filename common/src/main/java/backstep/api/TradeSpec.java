package backstep.api;

import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import backstep.product.option.CustomPayoff;
import backstep.product.option.Payoff;
import backstep.support.Spelling;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A row of the trades table. It is immutable: each method returns a changed copy. */
public final class TradeSpec {
    private final Map<String, String> cells;
    private final @Nullable ToDoubleFunction<double[]> payoff;

    private final Products products;
    private final List<Row> events;

    private TradeSpec(
            Map<String, String> cells,
            @Nullable ToDoubleFunction<double[]> payoff,
            Products products,
            List<Row> events) {
        this.events = events;
        this.products = products;
        this.cells = cells;
        this.payoff = payoff;
    }

    /** The maturity is a date, a tenor such as {@code "1Y"}, or a number of years. */
    public static TradeSpec option(String id, String maturity, String... underlyings) {
        return of("option", id, maturity, underlyings);
    }

    public static TradeSpec note(String id, String maturity, String... underlyings) {
        return of("note", id, maturity, underlyings);
    }

    /** A {@code "swap"}, a {@code "swaption"}, or a product of the library, such as {@code "barrier"}. An unknown name gives a failed result. */
    public static TradeSpec product(String product, String id, String maturity, String... underlyings) {
        return of(product, id, maturity, underlyings);
    }

    /** A product whose terms are the text of a payoff script. A mistake in it gives a failed result, with its line and column. */
    public static TradeSpec script(String script, String id, String maturity, String... underlyings) {
        return new TradeSpec(
                of("script", id, maturity, underlyings).cells,
                null,
                new Products(Map.of("script", Products.Source.of("the script", script))),
                List.of());
    }

    private static TradeSpec of(String product, String id, String maturity, String... underlyings) {
        return new TradeSpec(
                Map.of(
                        "trade_id",
                        id,
                        "product",
                        product,
                        "maturity",
                        maturity,
                        "underlyings",
                        String.join("|", underlyings)),
                null,
                Products.LIBRARY,
                List.of());
    }

    public TradeSpec call(double strike) {
        return with("right", "call").with("strike", strike);
    }

    public TradeSpec put(double strike) {
        return with("right", "put").with("strike", strike);
    }

    /** A list of times such as {@code "0.5|1"}, or a rule such as {@code "every 3M"}. */
    public TradeSpec bermudan(String schedule) {
        return with("exercise", "bermudan").with("exercise_dates", schedule);
    }

    /**
     * Makes an option pay a function of the spots, in the order of its underlyings, in place of a call or a put. Its scale
     * is the mean spot. The function must not keep the array, and early exercise is considered only where it is positive.
     */
    public TradeSpec paying(ToDoubleFunction<double[]> function) {
        return new TradeSpec(cells, function, products, events);
    }

    /**
     * Sets any column, as it would be written in a file.
     *
     * @throws IllegalArgumentException where there is no such column
     */
    public TradeSpec with(String column, String value) {
        String product = cells.getOrDefault("product", "");
        Optional<List<String>> further = products.furtherColumns(product);
        List<String> columns = Stream.of(
                        TradeReader.SCHEMA.columns(), List.of(TradeReader.ISSUER), further.orElse(List.of()))
                .flatMap(List::stream)
                .toList();
        if (!columns.contains(column) && further.isPresent()) {
            throw new IllegalArgumentException(
                    "unknown column " + Words.quote(column) + Spelling.hint(column, columns));
        }
        Map<String, String> changed = new HashMap<>(cells);
        changed.put(column, value.strip());
        return new TradeSpec(changed, payoff, products, events);
    }

    public TradeSpec with(String column, double value) {
        return with(column, Double.toString(value));
    }

    /** Records that it was {@code called}, {@code exercised} or {@code knocked_in} on a day. */
    public TradeSpec after(String event, LocalDate date) {
        Row row = Row.of(
                "event " + (events.size() + 1),
                Map.of("trade_id", cells.getOrDefault("trade_id", ""), "event", event, "date", date.toString()),
                Numbers.PLAIN,
                Dates.PLAIN);
        return new TradeSpec(
                cells,
                payoff,
                products,
                Stream.concat(events.stream(), Stream.of(row)).toList());
    }

    Products products() {
        return products;
    }

    Row row() {
        return Row.of("trade " + Words.quote(cells.getOrDefault("trade_id", "")), cells, Numbers.PLAIN, Dates.PLAIN)
                .after(events);
    }

    @Nullable
    Payoff payoff() {
        return payoff == null ? null : new CustomPayoff(payoff);
    }
}
