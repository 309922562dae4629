package backstep.io.input;

import backstep.io.table.Cells;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Market;
import backstep.market.Time;
import backstep.product.Calendar;
import backstep.product.Terms;
import backstep.product.Trade;
import backstep.product.option.Payoff;
import backstep.product.script.syntax.Script;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a row of the trades table. */
public final class TradeReader {
    public static final Schema SCHEMA = new Schema(
            "trades",
            List.of("trade_id", "product", "maturity"),
            List.of(
                    "underlyings",
                    "quantity",
                    "currency",
                    "calendar",
                    "payment_lag",
                    "borrow_spread",
                    "right",
                    "strike",
                    "payoff",
                    "weights",
                    "exercise",
                    "exercise_dates",
                    "observation_dates",
                    "coupon",
                    "coupon_barrier",
                    "memory",
                    "knock_in_barrier",
                    "knock_in_watch",
                    "gearing",
                    "call_dates",
                    "call_price",
                    "autocall_barrier",
                    "start_date",
                    "initial_levels"),
            Set.of(
                    "trade_id",
                    "product",
                    "underlyings",
                    "currency",
                    "calendar",
                    "right",
                    "payoff",
                    "exercise",
                    "memory",
                    "knock_in_watch"),
            Map.of(
                    "notional",
                    "quantity",
                    "nominal",
                    "quantity",
                    "qty",
                    "quantity",
                    "units",
                    "quantity",
                    "ccy",
                    "currency",
                    "exercisestyle",
                    "exercise",
                    "exercisetype",
                    "exercise",
                    "style",
                    "exercise",
                    "autocall",
                    "autocall_barrier",
                    "lag",
                    "payment_lag"));

    /** It stays a tag as well, since books carried it as one before it named a spread. */
    public static final String ISSUER = "issuer";

    private static final int LONGEST_LAG = 260;
    private static final double PLAUSIBLE_SPREAD = 0.5;

    private TradeReader() {}

    /** A trade, or else its faults. */
    public record Reading(@Nullable Trade trade, List<Fault> faults) {}

    /** The market gives the date and the holidays. */
    public static Reading read(Row row, Market market, Products products) {
        return read(row, market, products, null);
    }

    /** With a payoff of the caller's own in place of an option's right, strike and payoff. */
    public static Reading read(Row row, Market market, Products products, @Nullable Payoff custom) {
        return read(claimed(row, products), market, products, custom, false);
    }

    /** The trade of a network that was saved in the first format, whose rules always counted back and kept every date. */
    public static Reading ofFirstFormat(Row row, Market market) {
        return read(row, market, Products.LIBRARY, null, true);
    }

    /** The row with its product's further columns among the known ones, so that they are not its tags. */
    public static Row claimed(Row row, Products products) {
        return products.isOnRates(row.text("product"))
                ? row.reading(SwapReader.COLUMNS)
                : products.find(row.text("product"))
                        .map(Products.Source::script)
                        .map(script -> row.reading(script.headers()))
                        .orElse(row);
    }

    private static Reading read(
            Row row, Market market, Products products, @Nullable Payoff custom, boolean firstFormat) {
        LocalDate asOf = market.asOf();
        Cells cells = new Cells(row, asOf);
        String id = cells.required("trade_id", text -> text, "");
        Optional<Script> script = cells.required(
                "product",
                text -> Products.isBuiltIn(text) || products.isOnRates(text)
                        ? Optional.<Script>empty()
                        : Optional.of(products.required(text).required()),
                Optional.empty());
        boolean onRates = products.isOnRates(row.text("product"));
        boolean option = row.text("product").equalsIgnoreCase("option");
        String issuer = cells.optional(ISSUER, text -> text, row.under(ISSUER));
        double quantity = cells.optional("quantity", cells::number, 1.0);
        String currency = cells.optional("currency", text -> text, "");
        double spread = cells.optional("borrow_spread", text -> cells.fraction(text, 0, PLAUSIBLE_SPREAD), 0.0);
        int lag = cells.optional("payment_lag", text -> lag(cells, text), 0);
        // A trade that has accrued something began before today.
        boolean struckToday = !option
                && !cells.has("initial_levels")
                && script.filter(text -> !text.periodic().isEmpty()).isEmpty();
        CommonTerms common = new CommonTerms(
                onRates
                        ? List.of()
                        : script.filter(own -> !own.needsAssets()).isPresent()
                                ? cells.optional("underlyings", text -> underlyings(cells, text), List.of())
                                : cells.required("underlyings", text -> underlyings(cells, text), List.of()),
                cells.optional("start_date", cells::time, Time.of(asOf, asOf)),
                !firstFormat && (cells.has("start_date") || struckToday),
                cells.required("maturity", text -> Optional.of(cells.time(text)), Optional.empty()),
                cells.optional("calendar", text -> Calendar.of(text, lag, market), Calendar.none(lag)));
        if (script.isEmpty() && !onRates && !Products.isBuiltIn(row.text("product"))) {
            return new Reading(null, cells.faults());
        }
        Optional<Terms> terms = script.isPresent()
                ? ScriptReader.read(script.get(), row, cells, common)
                : onRates
                        ? SwapReader.read(
                                cells, common, currency, row.text("product").equalsIgnoreCase("swaption"))
                        : option ? OptionReader.read(cells, common, custom) : NoteReader.read(cells, common);
        cells.refuseUnread(
                script.isPresent()
                        ? "this script"
                        : onRates
                                ? "a " + row.text("product").toLowerCase(Locale.ROOT)
                                : option ? "this option" : "a note");
        List<Fault> faults = new ArrayList<>(cells.faults());
        if (!faults.isEmpty()) {
            return new Reading(null, faults);
        }
        Terms lived = LifecycleReader.applied(
                terms.orElseThrow(),
                Optional.of(common.start()).filter(start -> cells.has("start_date")),
                row.events(),
                asOf,
                faults);
        return new Reading(faults.isEmpty() ? new Trade(id, quantity, currency, issuer, spread, lived) : null, faults);
    }

    /** Damages every row whose id another row has too: nothing says which of them is meant. */
    public static List<Row> withoutRepeats(List<Row> rows) {
        Map<String, List<Row>> byId = rows.stream().collect(Collectors.groupingBy(row -> row.text("trade_id")));
        return rows.stream()
                .map(row -> {
                    String id = row.text("trade_id");
                    List<Row> same = byId.getOrDefault(id, List.of());
                    if (id.isEmpty() || same.size() < 2 || row.damage() != null) {
                        return row;
                    }
                    Row other = same.get(same.get(0).place().equals(row.place()) ? 1 : 0);
                    return row.damaged(
                            "trade_id", Words.quote(id) + " is repeated: it is also the id at " + other.place());
                })
                .toList();
    }

    private static List<String> underlyings(Cells cells, String text) {
        List<String> names = cells.list(text, Limits.UNDERLYINGS, name -> name);
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!seen.add(name)) {
                throw new Refusal(Words.quote(name) + " is listed twice");
            }
        }
        return names;
    }

    private static int lag(Cells cells, String text) {
        double days = cells.number(text);
        if (days < 0 || days > LONGEST_LAG || days > Math.floor(days)) {
            throw new Refusal(Words.quote(text) + " must be a whole number of business days from 0 to " + LONGEST_LAG);
        }
        return (int) days;
    }
}
