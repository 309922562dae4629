package backstep.solve;

import static java.util.Objects.requireNonNull;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.product.option.Payoff;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads and prices a row, with one of its numbers solved for if there is a goal.
 *
 * @param custom a payoff of the caller's own, for an option
 */
public record RowPricer(
        Pricer pricer,
        Products products,
        @Nullable Goal goal,
        @Nullable Payoff custom) implements Serializable {
    /**
     * What became of a row.
     *
     * @param row with any solution in its cell
     * @param trade null where it could not be read
     * @param solution null unless one was found
     */
    public record Priced(
            Row row,
            @Nullable Trade trade,
            PricingResult result,
            @Nullable Estimate solution) {}

    TradeReader.Reading read(Row row) {
        return TradeReader.read(row, pricer.market(), products, custom);
    }

    private Unknown unknown(Row row, Goal wanted) {
        return Unknown.of(row, wanted.column(), products, pricer.market(), this::read);
    }

    /** The trade that the work on a row starts from, if it can be read. */
    public Optional<Trade> trade(Row row) {
        try {
            Unknown unknown = goal == null ? null : unknown(TradeReader.claimed(row, products), goal);
            return Optional.ofNullable((unknown == null ? read(row) : unknown.read(unknown.guess())).trade());
        } catch (Refusal refusal) {
            return Optional.empty();
        }
    }

    /** The trade of a row that has been priced, with any value that was solved for. */
    public Trade priced(Row given, @Nullable Double solution) {
        Row row = TradeReader.claimed(given, products);
        return requireNonNull((goal == null || solution == null
                        ? read(row)
                        : unknown(row, goal).read(solution))
                .trade());
    }

    public Priced price(Row given, Method method, Workers workers) {
        long start = System.nanoTime();
        Row row = TradeReader.claimed(given, products);
        boolean known = products.furtherColumns(row.text("product")).isPresent();
        if (goal == null || !known) {
            TradeReader.Reading reading = read(row);
            Trade trade = reading.trade();
            return new Priced(
                    row,
                    trade,
                    trade == null ? unread(row, reading.faults()) : pricer.price(trade, row.place(), method, workers),
                    null);
        }
        try {
            Unknown unknown = unknown(row, goal);
            double guess = unknown.guess();
            TradeReader.Reading reading = unknown.read(guess);
            Trade trade = reading.trade();
            if (trade == null) {
                return new Priced(row, null, unread(row, reading.faults()), null);
            }
            Solve solve = new Solve(pricer, unknown, goal.target(), method, workers);
            PricingResult result = pricer.guarded(trade, row.place(), start, () -> solve.from(trade, guess));
            Estimate solution = result.status() == Status.OK ? solve.solution() : null;
            Row solved = solution == null ? row : unknown.at(solution.value());
            return new Priced(solved, solution == null ? trade : read(solved).trade(), result, solution);
        } catch (Refusal refusal) {
            return new Priced(row, null, unread(row, List.of(Fault.of(row.place(), refusal))), null);
        }
    }

    private PricingResult unread(Row row, List<Fault> faults) {
        return PricingResult.failed(Fault.join(faults), pricer.currency(row.text("currency")), 0);
    }
}
