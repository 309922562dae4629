package backstep.risk;

import backstep.engine.paths.Policy;
import backstep.engine.solver.Allowance;
import backstep.engine.solver.Budget;
import backstep.engine.solver.FittingPaths;
import backstep.engine.solver.Method;
import backstep.engine.solver.PathWork;
import backstep.engine.solver.Problem;
import backstep.engine.solver.RuleFit;
import backstep.engine.solver.Solution;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.product.Contract;
import backstep.product.Today;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A trade's Greeks, with what had to be left out. */
public record Greeks(List<Greek> values, List<String> remarks) {

    /** Their rule takes at most so many paths; and at a tolerance of 1 bp four times a price's, up to so many. */
    private static final double MOST_FITTING_PATHS = 1 << 19;

    private static final double AMPLE_FITTING_PATHS = 1 << 16;

    /** Each Greek is that of today's certain cash, plus that of going on unless the trade stops today. */
    public static Greeks of(
            Problem problem, Method method, Solution solution, @Nullable Market bucketed, Workers workers) {
        Buckets buckets = bucketed == null ? null : new Buckets(bucketed, problem.model(), problem.contract());
        Greeks measured = measured(problem, method, solution, buckets, workers);
        return new Greeks(
                (buckets == null ? measured.values : buckets.completed(measured.values))
                        .stream().sorted(Comparator.comparing(Greek::type)).toList(),
                measured.remarks);
    }

    /** Before the buckets are made to add up. */
    static Greeks measured(
            Problem problem, Method method, Solution solution, @Nullable Buckets buckets, Workers workers) {
        Contract contract = problem.contract();
        Today today = contract.today(problem.model());
        OptionalInt taken = today.taken(solution.value().value() * contract.unit());
        boolean goesOn = taken.isEmpty() && today.continues();
        Policy policy = goesOn ? solution.policy() : null;

        Bumps bumps = new Bumps(problem, method);
        List<Stencil> stencils = new ArrayList<>(bumps.slopes(policy != null, buckets));
        List<Estimate> continuation = new ArrayList<>();
        if (policy == null) {
            stencils.addAll(bumps.curvatures(bumps::repricingBump, buckets != null));
            continuation.addAll(
                    goesOn
                            ? new RepricedGreeks(problem, method, bumps, workers).of(stencils)
                            : Collections.nCopies(stencils.size(), new Estimate(0, 0)));
        } else {
            SimulatedGreeks simulated = sharpened(problem, method, policy, solution, buckets != null, workers);
            continuation.addAll(simulated.slopes(List.copyOf(stencils), bumps.squeezedUntil));
            List<Stencil> curvatures =
                    bumps.curvatures(asset -> simulated.gammaBump(asset, bumps.firstDate), buckets != null);
            stencils.addAll(curvatures);
            continuation.addAll(simulated.gammas(
                    curvatures,
                    bumps.curvatures(asset -> 2 * simulated.gammaBump(asset, bumps.firstDate), buckets != null)));
            simulated.remark().ifPresent(bumps.remarks::add);
        }
        List<Greek> values = new ArrayList<>();
        for (int i = 0; i < continuation.size(); i++) {
            Stencil stencil = stencils.get(i);
            Estimate total = continuation.get(i).times(contract.unit()).plus(certain(problem, today, stencil, taken));
            if (Double.isFinite(total.value())) {
                values.add(stencil.with(total));
            } else {
                bumps.remarks.add(Words.lower(method) + " has no " + Words.lower(stencil.type()) + " for this trade");
            }
        }
        return new Greeks(values, bumps.remarks);
    }

    /**
     * A Greek feels a misplaced exercise boundary at the first order, where a price feels it at the second.
     * A noisy rule stops too soon, since each path stops at the first of its mistakes.
     */
    private static SimulatedGreeks sharpened(
            Problem problem, Method method, Policy policy, Solution solution, boolean buckets, Workers workers) {
        long fitted = solution.fitPaths();
        Settings settings = problem.settings();
        double affordable = Allowance.SHARPER_RULE.paths(
                settings, PathWork.of(policy.simulation()).total());
        double wanted = (double) Settings.orAuto(
                (method == Method.LSMC ? settings.lsmc() : settings.bdnn()).fitPaths(),
                Math.min(
                        MOST_FITTING_PATHS,
                        Math.max(
                                affordable,
                                Math.min(
                                        Math.min(4.0 * fitted, 4 * affordable),
                                        AMPLE_FITTING_PATHS / Budget.looseness(settings)))));
        if (fitted >= wanted || problem.contract().rights().isEmpty()) {
            return new SimulatedGreeks(problem, policy, solution.rivals(), fitted, buckets, workers);
        }
        RuleFit fit = RuleFit.withRivals(
                policy.simulation(), policy.hedge(), FittingPaths.of(Sampling.SOBOL.atLeast(wanted)), workers);
        return new SimulatedGreeks(problem, policy.with(fit.rule()), fit.rivals(), fitted, buckets, workers);
    }

    /** Today's barriers are settled, so a bump that crosses one moves no dues. Dues earn interest as time passes. */
    private static double certain(Problem problem, Today base, Stencil stencil, OptionalInt taken) {
        Contract contract = problem.contract();
        double accrual = taken.isPresent() || !base.continues() ? 0 : contract.accrual(problem.model());
        double sum = 0;
        for (Stencil.Leg leg : stencil.forToday().legs()) {
            Today moved = contract.todayAfterBump(leg.in(problem.model()), problem.model());
            double dues = moved.dues() / problem.model().discount(0, leg.passed());
            double stopValue = taken.stream()
                    .filter(i -> i < moved.choices().size())
                    .mapToDouble(i -> moved.choices().get(i).stopValue())
                    .sum();
            sum += leg.weight() * (dues - base.dues() + stopValue - accrual * leg.passed());
        }
        return sum;
    }
}
