package backstep.job.report;

import backstep.job.output.Result;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A figure of the book in money, added up over its trades. Their errors add in squares, once those of equal terms are {@linkplain Totals#netting netted}.
 *
 * @param table what it is, such as {@code delta} or {@code explain}
 * @param name the asset, cause, month, date or scenario
 * @param detail an expiry, or empty
 */
public record Tally(
        String table,
        String method,
        String currency,
        String name,
        String detail,
        double value,
        double stdError,
        int rows)
        implements Serializable {
    static final String EXPLAIN = "explain";
    static final String CASH = "cash";
    static final String CALLS = "calls";
    static final String SCENARIO = "scenario";

    /** Delta is the value of the shares, gamma its change for a move of 1%, and vega is for one point. */
    static Stream<Tally> of(Result result, double netting) {
        Result.Price row = result.price();
        double quantity = Objects.requireNonNullElse(row.quantity(), 0.0);
        List<Tally> found = new ArrayList<>();
        for (Result.GreekRow greek : result.greeks()) {
            String name = Objects.requireNonNullElse(greek.factor(), "");
            double spot = result.facts().spots().getOrDefault(name, 0.0);
            double money = quantity
                    * switch (greek.greek()) {
                        case "delta" -> spot;
                        case "gamma" -> spot * spot / 100;
                        case "vega", "vega_bucket" -> 0.01;
                        default -> 0;
                    };
            if (money != 0) {
                found.add(one(
                        greek.greek(),
                        row,
                        name,
                        Objects.requireNonNullElse(greek.date(), ""),
                        money * greek.value(),
                        money * greek.stdError()));
            }
        }
        result.explain()
                .forEach(cause -> found.add(one(EXPLAIN, row, cause.cause(), "", cause.change(), cause.stdError())));
        result.scenarios()
                .forEach(s -> found.add(
                        one(SCENARIO, row, s.scenario(), "", quantity * s.change(), quantity * s.stdError())));
        result.cashflows()
                .forEach(cash -> found.add(one(
                        CASH, row, cash.date().substring(0, "yyyy-mm".length()), "", quantity * cash.expected(), 0)));
        Outlook.chancesOfACall(result).forEach((date, chance) -> found.add(one(CALLS, row, date, "", chance, 0)));
        return found.stream()
                .map(own -> new Tally(
                        own.table,
                        own.method,
                        own.currency,
                        own.name,
                        own.detail,
                        own.value,
                        netting * own.stdError,
                        own.rows));
    }

    private static Tally one(String table, Result.Price row, String name, String detail, double value, double error) {
        return new Tally(table, row.method(), String.valueOf(row.currency()), name, detail, value, Math.abs(error), 1);
    }

    String key() {
        return String.join("\0", table, method, currency, name, detail);
    }

    Tally plus(Tally other) {
        return new Tally(
                table,
                method,
                currency,
                name,
                detail,
                value + other.value,
                Math.hypot(stdError, other.stdError),
                rows + other.rows);
    }
}
