package backstep.risk;

import backstep.engine.paths.Grid;
import backstep.engine.pde.PdeSolver;
import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.process.Model;
import backstep.product.Contract;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * The Greeks of a method that has no paths, from its prices under bumps. Bumps of twice the size take out the bumps' own bias, by
 * Richardson's rule. That bias is nearly the same on any lattice, so they are priced on the coarse one alone.
 */
record RepricedGreeks(Problem problem, Method method, Bumps bumps, Workers workers) {
    List<Estimate> of(List<Stencil> stencils) {
        List<Stencil> widened = stencils.stream().map(bumps::widened).toList();
        Map<Stencil.Leg, PdeSolver.Result> prices = prices(legs(stencils), legs(widened));
        double grain = method == Method.PDE ? solver(problem).graininess() : 0;
        List<Estimate> estimates = new ArrayList<>();
        for (int i = 0; i < stencils.size(); i++) {
            Stencil stencil = stencils.get(i);
            double coarse = sum(stencil, prices, PdeSolver.Result::coarse);
            double fine = sum(stencil, prices, PdeSolver.Result::fine);
            double bias =
                    (sum(widened.get(i), prices, PdeSolver.Result::coarse) - coarse) / (stencil.isOneSided() ? 1 : 3);
            double weights = Math.sqrt(stencil.legs().stream()
                    .mapToDouble(leg -> leg.weight() * leg.weight())
                    .sum());
            estimates.add(new Estimate(
                    new PdeSolver.Result(coarse, fine).value() - bias,
                    StrictMath.hypot((fine - coarse) / 3, stencil.movesForwards() ? grain * weights : 0)));
        }
        return estimates;
    }

    private static Set<Stencil.Leg> legs(List<Stencil> stencils) {
        Set<Stencil.Leg> legs = new LinkedHashSet<>();
        stencils.forEach(stencil -> stencil.legs().forEach(leg -> legs.add(unweighted(leg))));
        return legs;
    }

    private Map<Stencil.Leg, PdeSolver.Result> prices(Set<Stencil.Leg> narrow, Set<Stencil.Leg> wide) {
        List<Stencil.Leg> legs = new ArrayList<>(narrow);
        wide.stream().filter(leg -> !narrow.contains(leg)).forEach(legs::add);
        List<PdeSolver.Result> results = workers.each(legs.stream()
                .map(leg -> job(problem, method, leg, bumps.squeezedUntil, narrow.contains(leg)))
                .toList());
        Map<Stencil.Leg, PdeSolver.Result> prices = new HashMap<>();
        for (int i = 0; i < legs.size(); i++) {
            prices.put(legs.get(i), results.get(i));
        }
        return prices;
    }

    /** Where it is not refined, its one price stands for both grids'. */
    private static Workers.Job<PdeSolver.Result> job(
            Problem problem, Method method, Stencil.Leg leg, double squeezedUntil, boolean refined) {
        return () -> {
            Contract contract = problem.contract();
            Model model = leg.in(problem.model());
            if (method == Method.ANALYTIC) {
                double value = contract.closedForm(model, leg.passed()).orElse(Double.NaN) / contract.unit();
                return new PdeSolver.Result(value, value);
            }
            PdeSolver solver = solver(problem);
            Grid times = solver.grid().aged(leg.passed(), squeezedUntil);
            if (refined) {
                return solver.solve(model, times);
            }
            double value = solver.solveCoarsely(model, times);
            return new PdeSolver.Result(value, value);
        };
    }

    private static PdeSolver solver(Problem problem) {
        return new PdeSolver(problem.contract(), problem.model(), problem.settings(), problem.deadline());
    }

    private static double sum(
            Stencil stencil, Map<Stencil.Leg, PdeSolver.Result> prices, ToDoubleFunction<PdeSolver.Result> grid) {
        double sum = 0;
        for (Stencil.Leg leg : stencil.legs()) {
            sum += leg.weight() * grid.applyAsDouble(Objects.requireNonNull(prices.get(unweighted(leg))));
        }
        return sum;
    }

    private static Stencil.Leg unweighted(Stencil.Leg leg) {
        return new Stencil.Leg(1, leg.shifts(), leg.passed());
    }
}
