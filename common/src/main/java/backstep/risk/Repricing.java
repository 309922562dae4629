package backstep.risk;

import backstep.engine.paths.Policy;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.WarmStart;
import backstep.market.Scenario;
import backstep.market.Shift;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.product.Today;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.List;

/**
 * A trade under one scenario, in money for one unit.
 *
 * @param error of the change
 * @param refusal why there is no price, or empty
 */
public record Repricing(String scenario, double price, double change, double error, String refusal)
        implements Serializable {
    /** One job for each scenario. */
    public static List<Repricing> all(
            Problem problem, Method method, Solution base, List<Scenario> scenarios, Workers workers) {
        return workers.each(scenarios.stream()
                .<Workers.Job<Repricing>>map(scenario -> () -> of(problem, method, base, scenario))
                .toList());
    }

    private static Repricing of(Problem problem, Method method, Solution base, Scenario scenario) {
        Contract contract = problem.contract();
        Today before = contract.today(problem.model());
        Estimate baseValue = base.value().times(contract.unit());
        double basePrice = before.price(baseValue.value());
        List<Shift> shifts =
                scenario.shifts().stream().filter(problem.model()::isMovedBy).toList();
        if (shifts.isEmpty()) {
            return new Repricing(scenario.name(), basePrice, 0, 0, "");
        }
        try {
            Model model = problem.model();
            for (Shift shift : shifts) {
                model = model.shifted(shift);
            }
            model.requireSound(contract.horizon());
            Today after = contract.today(model);
            Estimate difference = after.continues()
                    ? difference(problem.with(model), method, base).times(contract.unit())
                    : baseValue.times(-1);
            double value = baseValue.value() + difference.value();
            boolean wasCertain = before.stops(baseValue.value());
            boolean isCertain = !after.continues() || after.stops(value);
            double error = isCertain
                    ? (wasCertain ? 0 : baseValue.error())
                    : StrictMath.hypot(difference.error(), wasCertain ? baseValue.error() : 0);
            double price = after.price(after.continues() ? value : 0);
            return new Repricing(scenario.name(), price, price - basePrice, error, "");
        } catch (Refusal refusal) {
            return new Repricing(scenario.name(), 0, 0, 0, refusal.reason());
        }
    }

    private static Estimate difference(Problem shifted, Method method, Solution base) {
        Policy policy = base.policy();
        if (policy == null) {
            method.require(shifted);
            Estimate fresh = method.solve(shifted, Workers.local()).value();
            return new Estimate(
                    fresh.value() - base.value().value(),
                    StrictMath.hypot(fresh.error(), base.value().error()));
        }
        Policy moved = WarmStart.shifted(shifted, policy, base.fitPaths());
        return Difference.of(
                moved, policy, shifted.tolerance(), shifted.settings().maxPaths(), Workers.local());
    }
}
