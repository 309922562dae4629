package backstep.api;

import backstep.io.table.Dates;
import backstep.io.table.Numbers;
import backstep.io.table.Row;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A day's quotes. It is immutable: each method returns a copy with one more quote. */
public final class MarketData {
    private final LocalDate asOf;
    private final @Nullable MarketData earlier;
    private final Map<String, String> latest;

    private MarketData(LocalDate asOf, @Nullable MarketData earlier, Map<String, String> latest) {
        this.asOf = asOf;
        this.earlier = earlier;
        this.latest = latest;
    }

    /** An empty market on the valuation date. */
    public static MarketData on(LocalDate asOf) {
        return new MarketData(asOf, null, Map.of());
    }

    public MarketData spot(String asset, double spot) {
        return quote("spot", asset, "", "", "", spot);
    }

    /** A flat implied volatility: 0.2 for 20%. */
    public MarketData vol(String asset, double vol) {
        return quote("vol", asset, "", "", "", vol);
    }

    /** A flat continuous zero rate. */
    public MarketData rate(String currency, double rate) {
        return quote("rate", currency, "", "", "", rate);
    }

    /** The rate of a pair: {@code "EURUSD"} is dollars for one euro. */
    public MarketData fx(String pair, double rate) {
        return quote("fx", pair, "", "", "", rate);
    }

    /** One of v0, kappa, theta, xi and rho, for the models heston and lsv. */
    public MarketData heston(String asset, String parameter, double value) {
        return quote("heston", asset, parameter, "", "", value);
    }

    public MarketData dividendYield(String asset, double dividendYield) {
        return quote("dividend_yield", asset, "", "", "", dividendYield);
    }

    /** {@code "*"} for both names gives the default. */
    public MarketData correlation(String first, String second, double correlation) {
        return quote("correlation", first, second, "", "", correlation);
    }

    /** Any row of the market table, with empty text for its empty cells. */
    public MarketData quote(String kind, String name, String name2, String date, String strike, double value) {
        return new MarketData(
                asOf,
                this,
                Map.of(
                        "kind",
                        kind,
                        "name",
                        name,
                        "name2",
                        name2,
                        "date",
                        date,
                        "strike",
                        strike,
                        "value",
                        Double.toString(value)));
    }

    LocalDate asOf() {
        return asOf;
    }

    List<Row> rows() {
        Deque<Map<String, String>> quotes = new ArrayDeque<>();
        for (MarketData market = this; market.earlier != null; market = market.earlier) {
            quotes.addFirst(market.latest);
        }
        List<Row> rows = new ArrayList<>();
        quotes.forEach(cells -> rows.add(Row.of("quote " + (rows.size() + 1), cells, Numbers.PLAIN, Dates.PLAIN)));
        return rows;
    }
}
