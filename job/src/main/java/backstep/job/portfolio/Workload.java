package backstep.job.portfolio;

import backstep.engine.solver.Method;
import backstep.io.table.Row;
import backstep.product.Trade;
import backstep.solve.RowPricer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What a book asks of the job.
 *
 * @param items every row by every method, in the order of the input
 * @param underlyings of the trades that have not matured
 * @param horizon the last maturity, in years
 */
public record Workload(
        List<Item> items, Set<Calibrator.Underlying> underlyings, Set<RateFits.Use> rates, double horizon) {
    /** Spark jobs that a spread trade launches beside one for each stopping date. */
    private static final int ROUNDS = 6;

    /** In prices. */
    private static final int EXPLAINED = 3;

    private static final int SOLVED = 2;

    public static Workload of(Book book, Request request) {
        Cost cost = new Cost(book.market(), request.settings(), request.extras());
        RowPricer reader = ItemPricer.of(book, request, null, null).rows();
        int prices = request.goal() == null ? 1 : SOLVED;
        Workload work = new Workload(new ArrayList<>(), new LinkedHashSet<>(), new LinkedHashSet<>(), 0);
        double horizon = 0;
        for (Row row : book.rows()) {
            Trade trade = reader.trade(row).orElse(null);
            for (Method method : request.methods()) {
                int index = work.items.size();
                work.items.add(
                        trade == null
                                ? new Item(index, row, method, Cost.LEAST, 0)
                                : new Item(
                                        index,
                                        row,
                                        method,
                                        prices * cost.seconds(trade, method),
                                        ROUNDS + trade.terms().effort().stoppingDates()));
            }
            if (trade != null && !trade.terms().maturity().isPast()) {
                horizon = Math.max(horizon, trade.terms().maturity().years());
                RateFits.Use.of(trade, request.settings().model()).ifPresent(work.rates::add);
                trade.terms()
                        .underlyings()
                        .forEach(name -> work.underlyings.add(new Calibrator.Underlying(name, trade.currency())));
            }
        }
        return new Workload(work.items, work.underlyings, work.rates, horizon);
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
        return new Workload(all, underlyings, rates, horizon);
    }
}
