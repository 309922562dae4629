package backstep.explain;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.SharedValues;
import backstep.engine.solver.Allowance;
import backstep.engine.solver.Method;
import backstep.engine.solver.PathWork;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.TimeSteps;
import backstep.engine.solver.WarmStart;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
import backstep.pricing.Solved;
import backstep.product.Today;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The price of one trade in a row of markets, from the previous night's to today's. The steps between them come from common paths, and
 * the levels from the two nights' own prices. Amounts are money for one unit.
 */
final class Chain {

    /** Of the deviation between dates. The bias of so narrow a ramp all but cancels in a difference. */
    private static final double RAMP = 0.25;

    private final Solved first;
    private final Solved last;
    private final List<Problem> problems = new ArrayList<>();
    private final List<Today> todays;

    /** Of the difference between the two nights' own values of going on. */
    private final double ownError;

    /** By market: its position among those that go on, or -1. */
    private final int[] places;

    private final List<Policy> policies = new ArrayList<>();

    Chain(Solved first, List<Problem> between, Solved last) {
        this.first = first;
        this.last = last;
        ownError = StrictMath.hypot(
                first.continuation().error(), last.continuation().error());
        problems.add(first.problem());
        problems.addAll(between);
        problems.add(last.problem());
        todays = problems.stream()
                .map(problem -> problem.contract().today(problem.model()))
                .toList();
        places = new int[problems.size()];
    }

    /** One for each step from a market to the next. */
    List<Estimate> steps(Method method, Workers workers) {
        Solved guide = last.solution().policy() != null ? last : first;
        if (guide.solution().policy() == null || guide.problem().driver() != null) {
            return repriced(method, workers);
        }
        Sample sample = sample(guide, workers);
        return sampled(sample, cut(sample));
    }

    /** The same from the common paths alone, where no step takes what the others leave. */
    List<Estimate> uncut(Workers workers) {
        return sampled(sample(last, workers), places.length - 1);
    }

    private Sample sample(Solved guide, Workers workers) {
        TimeSteps steps = new TimeSteps(guide.problem());
        for (int i = 0; i < places.length; i++) {
            places[i] = todays.get(i).continues() ? policies.size() : -1;
            if (places[i] >= 0) {
                Solution own = (i == 0 ? first : i == places.length - 1 ? last : guide).solution();
                Problem problem = problems.get(i);
                Policy policy = requireNonNull(own.policy());
                Policy fitted = i == 0 || i == places.length - 1
                        ? policy
                        : WarmStart.carried(problem, steps, policy, own.fitPaths(), workers);
                policies.add(fitted.unhedgedOn(steps.forRisk(problem)));
            }
        }
        Problem problem = guide.problem();

        double target =
                Math.max(ownError / 3, problem.tolerance() * problem.contract().unit() / 10);
        double work = policies.stream()
                .mapToDouble(policy -> PathWork.of(policy.simulation()).total())
                .sum();
        double most = Math.min(Allowance.EXPLAIN.paths(problem.settings(), work), (double)
                problem.settings().maxPaths());
        return Sample.grow(
                new SharedValues(
                        policies,
                        RampWidths.of(problem.model(), problem.contract().horizon(), RAMP)),
                Sampling.SOBOL,
                2 * Sampling.ROUND,
                Sampling.SOBOL.atLeast(Math.max(most, 2 * Sampling.ROUND)),
                grown -> worst(grown) / target,
                workers);
    }

    private double worst(Sample sample) {
        int cut = cut(sample);
        List<Estimate> steps = sampled(sample, cut);
        return IntStream.range(0, steps.size())
                .filter(i -> i != cut)
                .mapToDouble(i -> steps.get(i).error())
                .max()
                .orElse(0);
    }

    /**
     * A step over which the trade ends or knocks in has little in common with itself. The two nights' own prices then tell it better,
     * and it takes what the others leave. Returns that step, or else the number of steps.
     */
    private int cut(Sample sample) {
        int count = places.length - 1;
        List<Estimate> plain = sampled(sample, count);
        return IntStream.range(0, count)
                .filter(i ->
                        ends(i) || changesState(i) || plain.get(i).error() * Math.sqrt(sample.paths() / 2e5) > ownError)
                .boxed()
                .max(Comparator.comparing(this::ends)
                        .thenComparing(this::changesState)
                        .thenComparingDouble(i -> plain.get(i).error()))
                .orElse(count);
    }

    private boolean ends(int step) {
        return (places[step] < 0) != (places[step + 1] < 0);
    }

    /** A knock-in takes away a barrier, and with it a ramp whose bias would otherwise cancel. */
    private boolean changesState(int step) {
        return problems.get(step).contract().jumps()
                && !Arrays.equals(todays.get(step).state(), todays.get(step + 1).state());
    }

    /** Markets up to the cut take their level from the previous night, and those after it from today. */
    private List<Estimate> sampled(Sample sample, int cut) {
        List<Estimate> steps = new ArrayList<>();
        for (int i = 0; i + 1 < places.length; i++) {
            int step = i;
            Estimate change = sample.estimate(means -> price(step + 1, cut, means) - price(step, cut, means));
            double level = step == cut ? ownError : 0;
            steps.add(new Estimate(change.value(), StrictMath.hypot(change.error(), level)));
        }
        return steps;
    }

    private double price(int market, int cut, IntToDoubleFunction means) {
        int anchor = market <= cut ? 0 : places.length - 1;
        double offset = (anchor == 0 ? first : last).continuation().value() - continuation(anchor, means);
        return todays.get(market).price(places[market] < 0 ? 0 : continuation(market, means) + offset);
    }

    private double continuation(int market, IntToDoubleFunction means) {
        return places[market] < 0
                ? 0
                : means.applyAsDouble(places[market])
                        * problems.get(market).contract().unit();
    }

    /** With no paths to share, each market is solved in full. */
    private List<Estimate> repriced(Method method, Workers workers) {
        List<Estimate> steps = new ArrayList<>();
        Estimate before = first.continuation();
        for (int i = 1; i < problems.size(); i++) {
            Problem problem = problems.get(i);
            Estimate after = new Estimate(0, 0);
            if (i == problems.size() - 1) {
                after = last.continuation();
            } else if (todays.get(i).continues()) {
                method.require(problem);
                after = method.solve(problem, workers)
                        .value()
                        .times(problem.contract().unit());
            }
            steps.add(new Estimate(
                    todays.get(i).price(after.value()) - todays.get(i - 1).price(before.value()),
                    StrictMath.hypot(before.error(), after.error())));
            before = after;
        }
        return steps;
    }
}
