package backstep.risk;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.WarmStart;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.market.Time;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Today;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A trade under one scenario, in money for one unit.
 *
 * @param error of the change
 * @param refusal why there is no price, or empty
 */
public record Repricing(String scenario, double price, double change, double error, String refusal)
        implements Serializable {
    /** One job for each group of scenarios. */
    public static List<Repricing> all(
            Problem problem, Method method, Solution base, List<Scenario> scenarios, Workers workers) {
        boolean many = base.policy() != null
                && problem.driver() == null
                && !problem.model().movesRates()
                && scenarios.size() >= NearbyMarkets.FEWEST;
        int jobs = many ? (scenarios.size() - 1) / NearbyMarkets.TOGETHER + 1 : scenarios.size();
        return workers
                .each(IntStream.range(0, jobs)
                        .mapToObj(job -> List.copyOf(
                                scenarios.subList(job * scenarios.size() / jobs, (job + 1) * scenarios.size() / jobs)))
                        .<Workers.Job<Repricing[]>>map(group -> () -> group(problem, method, base, group, many))
                        .toList())
                .stream()
                .flatMap(Stream::of)
                .toList();
    }

    private static Repricing[] group(
            Problem problem, Method method, Solution base, List<Scenario> scenarios, boolean many) {
        Contract contract = problem.contract();
        Repricing[] found = new Repricing[scenarios.size()];
        SortedMap<Integer, List<Shift>> nearby = new TreeMap<>();
        for (int i = 0; i < found.length; i++) {
            String name = scenarios.get(i).name();
            try {
                List<Shift> shifts = scenarios.get(i).shifts().stream()
                        .filter(problem.model()::isMovedBy)
                        .toList();
                Model model = problem.model().shifted(shifts);
                model.requireSound(contract.horizon());
                if (shifts.isEmpty()) {
                    found[i] = new Repricing(
                            name, contract.today(model).price(base.value().value() * contract.unit()), 0, 0, "");
                } else if (!contract.today(model).continues()) {
                    found[i] = of(name, problem, base, model, base.value().times(-1));
                } else if (many && isNear(problem, shifts, model)) {
                    nearby.put(i, shifts);
                } else {
                    found[i] = of(name, problem, base, model, difference(problem.with(model), method, base));
                }
            } catch (Refusal refusal) {
                found[i] = new Repricing(name, 0, 0, 0, refusal.reason());
            }
        }
        if (!nearby.isEmpty()) {
            Iterator<Estimate> changes = NearbyMarkets.changes(
                            problem, requireNonNull(base.policy()), base.fitPaths(), List.copyOf(nearby.values()))
                    .iterator();
            nearby.forEach((i, shifts) -> {
                Model model = problem.model().shifted(shifts);
                double bias = NearbyMarkets.bias(
                        contract, problem.model(), NearbyMarkets.reach(contract, problem.model(), model));
                found[i] = of(
                        scenarios.get(i).name(),
                        problem,
                        base,
                        model,
                        changes.next().allowingFor(bias));
            });
        }
        return found;
    }

    /** A tight tolerance leaves less room for the quick way's bias. The size of a move at one pillar does not show in the reach. */
    private static boolean isNear(Problem problem, List<Shift> shifts, Model model) {
        double reach = NearbyMarkets.reach(problem.contract(), problem.model(), model);
        return shifts.stream().allMatch(shift -> shift.shape() == Shift.Shape.PARALLEL)
                && reach <= 1 + Time.SAME
                && NearbyMarkets.bias(problem.contract(), problem.model(), reach) <= 2 * problem.tolerance();
    }

    /** {@code change} is that of going on, in the contract's unit. */
    private static Repricing of(String name, Problem problem, Solution base, Model model, Estimate change) {
        Contract contract = problem.contract();
        Today before = contract.today(problem.model());
        Today after = contract.today(model);
        Estimate baseValue = base.value().times(contract.unit());
        Estimate difference = change.times(contract.unit());
        double value = baseValue.value() + difference.value();
        boolean wasCertain = before.stops(baseValue.value());
        boolean isCertain = !after.continues() || after.stops(value);
        double error = isCertain
                ? (wasCertain ? 0 : baseValue.error())
                : StrictMath.hypot(difference.error(), wasCertain ? baseValue.error() : 0);
        double price = after.price(after.continues() ? value : 0);
        return new Repricing(name, price, price - before.price(baseValue.value()), error, "");
    }

    private static Estimate difference(Problem shifted, Method method, Solution base) {
        Policy policy = base.policy();
        if (policy == null) {
            method.require(shifted);
            Estimate fresh = method.solve(shifted, Workers.local()).value();
            return fresh.minus(base.value());
        }
        Policy moved = WarmStart.shifted(shifted, policy, base.fitPaths());
        return Difference.of(moved, policy, shifted.tolerance(), shifted.settings());
    }
}
