package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.pde.PdeSolver;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.engine.solver.Solution;
import backstep.engine.solver.WarmStart;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Workers;
import backstep.product.Contract;
import backstep.product.Today;
import backstep.settings.Settings;
import backstep.support.Limits;
import backstep.support.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** A trade's Greeks, with what had to be left out. */
public record Greeks(List<Greek> values, List<String> remarks) {
    private static final double PATHS = 1 << 19;
    private static final double FEWEST_PATHS = 32_768;
    private static final long FEWEST_FITTING_PATHS = 65_536;

    /** Each Greek is that of today's certain cash, plus that of going on unless the trade stops today. */
    public static Greeks of(Problem problem, Method method, Solution solution, Workers workers) {
        Contract contract = problem.contract();
        Today today = contract.today(problem.model());
        OptionalInt taken = today.taken(solution.value().value() * contract.unit());
        boolean stops = taken.isPresent();
        Policy policy = solution.policy();
        Bumps bumps = new Bumps(problem, method, policy != null && !stops);
        List<Estimate> goingOn;
        if (stops || !today.continues()) {
            goingOn = Collections.nCopies(bumps.stencils.size(), new Estimate(0, 0));
        } else {
            goingOn = policy == null
                    ? reprice(problem, method, bumps, workers)
                    : replay(problem, sharpened(policy, solution), bumps, workers);
        }
        List<Greek> values = new ArrayList<>();
        for (int i = 0; i < goingOn.size(); i++) {
            Stencil stencil = bumps.stencils.get(i);
            Estimate total = goingOn.get(i).times(contract.unit()).plus(certain(problem, today, stencil, taken));
            if (Double.isFinite(total.value())) {
                values.add(stencil.with(total));
            } else {
                bumps.remarks.add(Words.lower(method) + " has no " + Words.lower(stencil.type()) + " for this trade");
            }
        }
        values.sort(Comparator.comparing(Greek::type));
        return new Greeks(values, bumps.remarks);
    }

    /** A Greek feels a misplaced exercise boundary at the first order, and under stochastic volatility the boundary has a further dimension. */
    private static Policy sharpened(Policy policy, Solution solution) {
        return policy.simulation().model().isStochastic() && solution.fitPaths() < FEWEST_FITTING_PATHS
                ? WarmStart.refitted(
                        policy, Math.max(Math.min(4 * solution.fitPaths(), FEWEST_FITTING_PATHS), Chunks.PATHS))
                : policy;
    }

    /** Today's barriers are settled, so a bump that crosses one moves no dues. Dues earn interest as time passes. */
    private static double certain(Problem problem, Today base, Stencil stencil, OptionalInt taken) {
        Contract contract = problem.contract();
        double accrual = taken.isPresent() || !base.continues() ? 0 : contract.accrual(problem.model());
        double sum = 0;
        for (Stencil.Leg leg : stencil.legs()) {
            Today moved = contract.todayAfterBump(leg.of(problem.model()), problem.model());
            double dues = moved.dues() / problem.model().discount(0, leg.passed());
            double stopValue = taken.stream()
                    .filter(i -> i < moved.choices().size())
                    .mapToDouble(i -> moved.choices().get(i).stopValue())
                    .sum();
            sum += leg.weight() * (dues - base.dues() + stopValue - accrual * leg.passed());
        }
        return sum;
    }

    private static List<Estimate> replay(Problem problem, Policy policy, Bumps bumps, Workers workers) {
        Simulation simulation = policy.simulation();
        if (!simulation.euler()) {
            // With no hedge to rebalance, exact steps need only reach the events.
            simulation = problem.simulation(
                    1, false, simulation.quadratic() ? Settings.BasisKind.QUADRATIC : Settings.BasisKind.CONTRACT);
        }
        int assets = problem.model().size();
        int steps = simulation.grid().steps();
        Limits.requireMemory(
                (3.0 * (assets + 2 * problem.model().variances()) + 10) * steps * LANES * Float.BYTES, "the Greeks");
        double automatic =
                PATHS * 1e-4 / problem.settings().tolerance() / Math.max(1, assets / 3.0) / Math.max(1, steps / 32.0);
        long paths = Settings.orAuto(problem.settings().risk().greekPaths(), (double) Math.min(
                Chunks.roundUp(Math.max(automatic, FEWEST_PATHS)),
                problem.settings().maxPaths()));

        PathwiseGreeks replay = new PathwiseGreeks(
                simulation, policy.rule(), bumps.stencils, bumps.smoothing(), bumps.squeezedUntil, paths);
        double[] sums = workers.sum(0, Chunks.covering(paths), replay).values();
        return IntStream.range(0, bumps.stencils.size())
                .mapToObj(i -> Moments.mean(sums, i * Moments.WIDTH)
                        .times(Math.abs(bumps.stencils.get(i).legs().get(0).weight())))
                .toList();
    }

    private static List<Estimate> reprice(Problem problem, Method method, Bumps bumps, Workers workers) {
        List<Stencil.Leg> distinct = bumps.stencils.stream()
                .flatMap(stencil -> stencil.legs().stream())
                .map(Greeks::unweighted)
                .distinct()
                .toList();
        double until = bumps.squeezedUntil;
        List<PdeSolver.Result> results = workers.each(distinct.stream()
                .<Workers.Job<PdeSolver.Result>>map(leg -> () -> reprice(problem, method, leg, until))
                .toList());
        List<Estimate> estimates = new ArrayList<>();
        for (Stencil stencil : bumps.stencils) {
            double coarse = 0;
            double fine = 0;
            for (Stencil.Leg leg : stencil.legs()) {
                PdeSolver.Result result = results.get(distinct.indexOf(unweighted(leg)));
                coarse += leg.weight() * result.coarse();
                fine += leg.weight() * result.fine();
            }
            estimates.add(new Estimate(new PdeSolver.Result(coarse, fine).value(), Math.abs(fine - coarse) / 3));
        }
        return estimates;
    }

    private static PdeSolver.Result reprice(Problem problem, Method method, Stencil.Leg leg, double squeezedUntil) {
        Contract contract = problem.contract();
        if (method == Method.ANALYTIC) {
            double value =
                    contract.closedForm(leg.of(problem.model()), leg.passed()).orElse(Double.NaN) / contract.unit();
            return new PdeSolver.Result(value, value);
        }
        PdeSolver solver = new PdeSolver(contract, problem.model(), problem.settings(), problem.deadline());
        return solver.solve(leg.of(problem.model()), solver.grid().aged(leg.passed(), squeezedUntil));
    }

    private static Stencil.Leg unweighted(Stencil.Leg leg) {
        return new Stencil.Leg(1, leg.shift(), leg.asset(), leg.passed(), false);
    }
}
