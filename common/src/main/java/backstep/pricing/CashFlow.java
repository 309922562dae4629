package backstep.pricing;

import backstep.engine.solver.Problem;
import backstep.engine.solver.Valuation;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Event;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * What one unit of a trade is expected to pay at one time, under the pricing measure.
 *
 * @param expected allows for default, and is not discounted
 */
public record CashFlow(Time time, double expected, double presentValue) implements Serializable {

    /** In order of time. The present values add up to the price. */
    static List<CashFlow> of(Solved solved, LocalDate asOf) {
        Contract contract = solved.problem().contract();
        Model model = solved.problem().model();
        NavigableMap<Double, Double> values = certain(solved);
        double later = solved.goingOn();
        double[] shares = later == 0 ? new double[0] : reconciled(solved, later);
        for (int event = 0; event < shares.length; event++) {
            add(values, contract.events().get(event).payment(), shares[event]);
        }
        return values.entrySet().stream()
                .map(entry -> new CashFlow(
                        Time.of(asOf, entry.getKey()),
                        entry.getValue() / model.rates().discount(0, entry.getKey()),
                        entry.getValue()))
                .toList();
    }

    /** By the time of payment: the present value of what the past and today have fixed. */
    public static NavigableMap<Double, Double> certain(Solved solved) {
        Contract contract = solved.problem().contract();
        Model model = solved.problem().model();
        NavigableMap<Double, Double> values = new TreeMap<>();
        contract.unpaid().forEach(fixed -> add(values, fixed.time(), fixed.presentValue(model)));
        double todays = contract.today(model).price(solved.continuation().value())
                - solved.goingOn()
                - values.values().stream().mapToDouble(Double::doubleValue).sum();
        add(values, contract.todaysPayment(), Math.abs(todays) > 1e-13 * contract.scale() ? todays : 0);
        return values;
    }

    private static void add(NavigableMap<Double, Double> values, double time, double value) {
        Double near = values.ceilingKey(time - Time.SAME);
        if (value != 0) {
            values.merge(near != null && near <= time + Time.SAME ? near : Math.max(time, 0), value, Double::sum);
        }
    }

    /** The hedge makes the price far more precise than its parts. Their sum's miss is shared out by their variances, so certain cash stays exact. */
    private static double[] reconciled(Solved solved, double total) {
        Problem problem = solved.problem();
        List<Event> events = problem.contract().events();
        if (events.size() == 1) {
            return new double[] {total};
        }
        List<Estimate> paid = solved.solution().paid().isEmpty()
                ? Valuation.rough(problem).paid()
                : solved.solution().paid();
        List<Estimate> parts =
                paid.stream().map(part -> part.times(problem.contract().unit())).toList();
        double miss = total - parts.stream().mapToDouble(Estimate::value).sum();
        double[] weights = parts.stream()
                .mapToDouble(part -> part.error() * part.error() + 1e-18 * part.value() * part.value())
                .toArray();
        weights[weights.length - 1] += Double.MIN_NORMAL;
        double sum = Arrays.stream(weights).sum();
        return IntStream.range(0, weights.length)
                .mapToDouble(event -> parts.get(event).value() + miss * (weights[event] / sum))
                .toArray();
    }
}
