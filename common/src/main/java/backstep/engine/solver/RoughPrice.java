package backstep.engine.solver;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.pde.PdeSolver;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Sampling;
import backstep.product.Today;
import backstep.settings.Settings;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Quick prices of terms that differ a little from some first ones, on the same random numbers. They are for a search, and state no error. */
public final class RoughPrice {
    /** Of one scrambling of Sobol' points, with no hedge: for a first look, and for a closer one. A rule is fitted on as many. */
    private static final int GLANCE = 2;

    private static final int CLOSER = 16;

    /** Of the scale. */
    private static final double EXACT = 1e-10;

    private static final double ON_A_LATTICE = 2e-6;
    private static final double SIMULATED = 3e-3;

    private final Problem first;
    private final Method method;
    private @Nullable Simulation last;

    public RoughPrice(Problem first, Method method) {
        this.first = first;
        this.method = method;
    }

    public Problem first() {
        return first;
    }

    private OptionalDouble formula(Problem problem) {
        return problem.contract().closedForm(problem.model(), 0);
    }

    private boolean isExact() {
        return !first.contract().coupons().isEmpty() || formula(first).isPresent();
    }

    /** Whether a closer look tells more than a first. */
    public boolean isSimulated() {
        return method != Method.PDE && !isExact();
    }

    /** In money: how near a search should bring first looks to a target. */
    public double precision() {
        return first.contract().scale() * (isSimulated() ? SIMULATED : isExact() ? EXACT : ON_A_LATTICE);
    }

    /** In money: the change of price that a slope should be taken over. */
    public double slopeOver() {
        return first.contract().scale() * (isSimulated() ? 2 * SIMULATED : 1e-3);
    }

    /** In money. */
    public double of(Problem problem, boolean closer) {
        Today today = problem.contract().today(problem.model());
        if (!today.continues()) {
            return today.price(0);
        }
        method.require(problem);
        return today.price(formula(problem)
                .orElseGet(() -> problem.contract().unit()
                        * (method == Method.PDE
                                ? onALattice(problem)
                                : simulated(problem.after(first, null), closer ? CLOSER : GLANCE))));
    }

    private static double onALattice(Problem problem) {
        PdeSolver solver = new PdeSolver(problem.contract(), problem.model(), problem.settings(), problem.deadline());
        return solver.solveCoarsely(problem.model(), solver.grid());
    }

    private double simulated(Problem given, int blocks) {
        // The first's model is the same market, and lets the steps' tables be kept.
        Problem problem = given.with(first.model());
        TimeSteps steps = new TimeSteps(problem);
        Simulation fresh = problem.simulation(
                        steps.integrated(problem, steps.grid(1, Budget.roughError(problem))),
                        Settings.BasisKind.CONTRACT)
                .linear();
        Simulation simulation = last == null ? fresh : fresh.withTablesOf(last);
        last = simulation;
        PathValues paths = new PathValues(
                WarmStart.refitted(
                        new Policy(simulation, null, ExerciseRule.never(problem.contract())),
                        (long) blocks * Rows.LANES),
                "search",
                Sampling.SOBOL);
        return IntStream.range(0, blocks)
                        .mapToDouble(block -> Rows.sum(paths.of(block * Sampling.SCRAMBLINGS)))
                        .sum()
                / (blocks * Rows.LANES);
    }
}
