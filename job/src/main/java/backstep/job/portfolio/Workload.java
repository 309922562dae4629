package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.io.input.TradeReader;
import backstep.io.table.Row;
import backstep.pricing.ExtraOutputs;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What a book asks of the job.
 *
 * @param items every row by every method, in the order of the input
 * @param underlyings of the trades that have not matured
 */
public record Workload(List<Item> items, Set<Calibrator.Underlying> underlyings) {
    /** Spark jobs that a spread trade launches beside one for each stopping date. */
    private static final int ROUNDS = 6;

    /** In prices. */
    private static final int EXPLAINED = 3;

    public static Workload of(Book book, List<Method> methods, Settings settings, ExtraOutputs extras) {
        Cost cost = new Cost(book.market(), settings, extras);
        Workload work = new Workload(new ArrayList<>(), new LinkedHashSet<>());
        for (Row row : book.rows()) {
            Trade trade = TradeReader.read(row, book.market(), book.products()).trade();
            for (Method method : methods) {
                int index = work.items.size();
                work.items.add(
                        trade == null
                                ? new Item(index, row, method, Cost.LEAST, 0)
                                : new Item(
                                        index,
                                        row,
                                        method,
                                        cost.seconds(trade, method),
                                        ROUNDS + trade.terms().effort().stoppingDates()));
            }
            if (trade != null && !trade.terms().maturity().isPast()) {
                trade.terms()
                        .underlyings()
                        .forEach(name -> work.underlyings.add(new Calibrator.Underlying(name, trade.currency())));
            }
        }
        return work;
    }

    /** The same with each row explained, and then the rows of the trades that were removed. */
    Workload explaining(Workload previous, Set<String> removed) {
        List<Item> all = new ArrayList<>();
        items.forEach(item -> all.add(new Item(
                all.size(), item.row(), item.method(), EXPLAINED * item.seconds(), EXPLAINED * item.rounds())));
        previous.items.stream()
                .filter(item -> removed.contains(Book.id(item.row())))
                .forEach(item ->
                        all.add(new Item(all.size(), item.row(), item.method(), item.seconds(), item.rounds())));
        return new Workload(all, underlyings);
    }
}
