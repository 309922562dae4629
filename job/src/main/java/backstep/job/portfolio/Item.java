package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.pricing.ExtraOutputs;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One trade by one method.
 *
 * @param index its place in the run
 * @param seconds a rough estimate of its time on one core
 * @param rounds how many Spark jobs it would launch if it were spread over the cluster
 */
public record Item(int index, Row row, Method method, double seconds, int rounds) implements Serializable {
    /** A Spark job's overhead, in seconds of the work that it must be worth. */
    private static final double ROUND_SECONDS = 0.2;

    /** Every row by every method, in the order of the input. */
    public static List<Item> all(Book book, List<Method> methods, Settings settings, ExtraOutputs extras) {
        Cost cost = new Cost(book.market(), settings, extras);
        List<Item> items = new ArrayList<>();
        for (Row row : book.rows()) {
            Trade trade = TradeReader.read(row, book.market().asOf()).trade();
            for (Method method : methods) {
                items.add(
                        trade == null
                                ? new Item(items.size(), row, method, Cost.LEAST, 0)
                                : new Item(
                                        items.size(),
                                        row,
                                        method,
                                        cost.seconds(trade, method),
                                        5 + trade.terms().effort().stoppingDates()));
            }
        }
        return items;
    }

    /** Whether it is worth spreading, given how long one core's share of the book takes. A threshold of zero spreads all. */
    public boolean isLarge(Duration threshold, double share) {
        return rounds > 0
                && (threshold.isZero()
                        || seconds > Math.max(Math.max(threshold.toMillis() / 1e3, share / 2), ROUND_SECONDS * rounds));
    }
}
