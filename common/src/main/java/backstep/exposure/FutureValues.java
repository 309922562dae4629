package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.solver.Allowance;
import backstep.engine.solver.FittingPaths;
import backstep.engine.solver.Method;
import backstep.engine.solver.PathWork;
import backstep.engine.solver.Problem;
import backstep.engine.solver.RuleFit;
import backstep.engine.solver.Solution;
import backstep.engine.solver.WarmStart;
import backstep.math.sampling.Workers;
import backstep.pricing.CashFlow;
import backstep.pricing.Pricer;
import backstep.pricing.Solved;
import backstep.process.Credit;
import backstep.process.Model;
import backstep.process.rates.RateNeeds;
import backstep.product.Contract;
import backstep.product.Coupon;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Attempt;
import backstep.support.Refusal;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one unit of a trade is worth on future dates, as its price and one regression have learnt it. It is small, and holds no path.
 *
 * @param certain the cash that the past and today have fixed
 * @param coupons those of a swap that it is, or that it enters today
 * @param gap what its price gains under its set's models of the rates
 * @param learnt null where the trade has no event after today
 * @param outline what its netting set's paths must have for it
 * @param fault why it can have no future values, or empty
 */
public record FutureValues(
        List<Due> certain,
        List<Coupon> coupons,
        double gap,
        @Nullable Learnt learnt,
        SetOutline outline,
        String fault) implements Serializable {
    private static final int LEAST_FIT_PATHS = 1 << 11;
    private static final int MOST_FIT_PATHS = 1 << 16;
    private static final int MOST_RULE_PATHS = 1 << 19;

    /** What a date adds to a path's {@link PathWork}, for the hedge and the regression: in all, and for each asset. */
    private static final double DATE_WORK = 15;

    private static final double ASSET_WORK = 4;

    /** The present value is in the trade's currency. */
    public record Due(double time, double presentValue) implements Serializable {}

    /**
     * A price's policy, with the regressions of its values.
     *
     * @param rival the same rule fitted on half of its paths, which shows what the rule's noise does
     */
    public record Learnt(
            boolean quadratic,
            int detail,
            ExerciseRule rule,
            @Nullable ExerciseRule rival,
            Hedge hedge,
            List<ValueFit> fits)
            implements Serializable {
        Policy on(Problem problem, Grid grid) {
            Simulation simulation =
                    problem.simulation(grid, quadratic ? Settings.BasisKind.QUADRATIC : Settings.BasisKind.CONTRACT);
            while (simulation.detail() < detail) {
                simulation = simulation.detailed();
            }
            return new Policy(simulation, hedge, rule);
        }
    }

    /** Of a live trade of a set, from its price by a method. Where the set moves its rates otherwise than that price did, it is priced again. */
    public static FutureValues of(
            Trade trade, Solved solved, Method method, Pricer pricer, NettingSet set, ExposureDates dates) {
        return Attempt.of(
                () -> {
                    Solved own = set.ratesUntil() > 0
                            ? underSet(trade, solved, method, pricer.inSet(set.ratesUntil()))
                            : solved;
                    return sound(
                            trade,
                            own,
                            own.price() - solved.price(),
                            set.valuedAt(dates),
                            set.trades().size());
                },
                refusal -> new FutureValues(List.of(), List.of(), 0, null, SetOutline.EMPTY, refusal.reason()));
    }

    private static Solved underSet(Trade trade, Solved solved, Method method, Pricer pricer) {
        Model model = solved.problem().model();
        boolean given = model.size() == 0
                && pricer.calibrations()
                        .rate(pricer.market(), model.currency(), false, RateNeeds.upTo(0))
                        .fit()
                        .quotes()
                        .isEmpty();
        boolean still = !model.movesRates() && !pricer.resolve(trade).model().movesRates();
        return given || still || solved.problem().contract().events().isEmpty()
                ? solved
                : requireNonNull(pricer.value(trade, UnaryOperator.identity(), method, Workers.local(), 0)
                        .solved());
    }

    /** On rising dates after today. The work is shared with the other trades of its set, whose errors average out. */
    private static FutureValues sound(Trade trade, Solved solved, double gap, double[] dates, int tradesInSet) {
        Problem problem = solved.problem();
        Model model = problem.model();
        Contract contract = problem.contract();
        List<Coupon> coupons =
                contract.today(model).stops(solved.continuation().value()) ? contract.entered(0) : contract.coupons();
        List<Due> certain = CashFlow.certain(solved).entrySet().stream()
                .filter(due -> coupons.isEmpty())
                .map(due -> new Due(due.getKey(), due.getValue()))
                .toList();
        SetOutline fixed = SetOutline.ofCash(
                        model.currency(),
                        Math.abs(trade.quantity()) * contract.unit(),
                        certain.stream().mapToDouble(Due::time).max().orElse(0))
                .plus(SetOutline.ofCoupons(model.currency(), solved.goesOn() ? contract.entered(0) : coupons, dates));
        if (!solved.goesOn()) {
            return new FutureValues(certain, coupons, gap, null, fixed, "");
        }
        requireShareable(problem);
        Policy priced = requireNonNull(solved.solution().policy());
        RuleFit rules = sharper(problem, solved.solution(), priced, tradesInSet);
        Policy policy = WarmStart.hedgedOn(ExposureGrid.of(problem, dates), priced.with(rules.rule()));
        Simulation simulation = policy.simulation();
        double work =
                PathWork.of(simulation).total() + simulation.grid().periods() * (DATE_WORK + ASSET_WORK * model.size());
        long affordable =
                Long.highestOneBit((long) Allowance.FUTURE_VALUES.paths(problem.settings(), work * tradesInSet));
        double paths = Math.max(
                LEAST_FIT_PATHS, Settings.orAuto(problem.settings().exposure().fitPaths(), (double)
                        Math.min(MOST_FIT_PATHS, affordable)));
        Learnt learnt = new Learnt(
                simulation.quadratic(),
                simulation.detail(),
                policy.rule(),
                rival(rules.rivals(), policy.rule()),
                requireNonNull(policy.hedge()),
                ValueFit.of(policy, dates, (long) paths));
        return new FutureValues(certain, coupons, gap, learnt, fixed.plus(SetOutline.ofPaths(simulation, work)), "");
    }

    /** A misplaced boundary moves an exposure at the first order, and a price only at the second. So the rule is fitted again, where many more paths can be had. */
    private static RuleFit sharper(Problem problem, Solution solution, Policy priced, int tradesInSet) {
        Simulation simulation = priced.simulation();
        long paths = Math.min(MOST_RULE_PATHS, Long.highestOneBit((long) Allowance.SET_RULES.paths(
                problem.settings(), PathWork.of(simulation).total() * tradesInSet)));
        return solution.rivals().isEmpty() || paths < 2 * solution.fitPaths()
                ? new RuleFit(priced.rule(), solution.rivals(), solution.value())
                : RuleFit.withRivals(simulation, priced.hedge(), FittingPaths.of(paths), Workers.local());
    }

    private static void requireShareable(Problem problem) {
        Credit credit = problem.model().credit();
        if (problem.driver() != null) {
            throw new Refusal("its borrow_spread gives it a measure of its own, so it cannot share paths");
        }
        if (credit != null && Arrays.stream(credit.drops()).anyMatch(drop -> drop != 0)) {
            throw new Refusal("a default_drop gives its assets a drift of their own, so it cannot share paths");
        }
    }

    /** The first rival has weights for further terms too, which are zero. */
    private static @Nullable ExerciseRule rival(List<ExerciseRule> rivals, ExerciseRule rule) {
        return rivals.isEmpty()
                ? null
                : new ExerciseRule(IntStream.range(0, rule.coefficients().length)
                        .mapToObj(event ->
                                Arrays.copyOf(rivals.get(0).coefficients()[event], rule.coefficients()[event].length))
                        .toArray(float[][]::new));
    }
}
