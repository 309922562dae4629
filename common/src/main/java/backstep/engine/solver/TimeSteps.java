package backstep.engine.solver;

import backstep.engine.paths.Grid;
import backstep.process.Asset;
import backstep.process.Calibration;
import backstep.process.StepBias;
import backstep.process.StepClock;
import backstep.process.Stochastic;
import backstep.product.Barrier;
import backstep.product.Contract;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses the time steps under local or stochastic volatility, from the bias that was measured once for each name. The aim is a bias
 * under half of the standard error that the row will report.
 */
public final class TimeSteps {
    /** Of the standard error. */
    private static final double ALLOWED_SHARE = 0.5;

    /** Sampling ends a little under its target, and the steps leave room for that. */
    private static final double AIMED_SHARE = 0.4;

    private static final int FEWEST_IN_FIRST_YEAR = 6;

    /** Steps a year that suit a long trade would leave a short one with a handful. */
    private static final int FEWEST_WHEN_SET = 50;

    private static final int MOST = 4000;

    /** A quarter with a day more than the others is still one period. */
    private static final double UNEVEN_DATES = 1.08;

    /** With no hedge, periods only place the Sobol' points. The error is in tolerances. */
    private static final int RISK_PERIODS = 8;

    private static final double RISK_ERROR = 8;

    /** On fewer steps a price may be near enough, but not its slopes in how the variance moves. */
    private static final int FEWEST_STOCHASTIC_FOR_RISK = 32;

    private final Problem problem;
    private final double horizon;
    private final StepClock clock;

    /** In the contract's unit. */
    private final StepBias.Size size;

    public TimeSteps(Problem problem) {
        this.problem = problem;
        Contract contract = problem.contract();
        horizon = contract.horizon();
        clock = StepClock.of(problem.model());
        List<Asset> assets = problem.model().assets();
        List<Barrier> barriers = contract.barriers();
        // A payoff on several assets follows each only part of the time, so their biases add in squares.
        size = IntStream.range(0, assets.size())
                .mapToObj(i -> size(assets.get(i), i, barriers))
                .reduce(StepBias.Size.NONE, StepBias.Size::addedInSquares)
                .times(contract.scale() / contract.unit());
    }

    /** A leverage function has every sharp feature of its local volatility. Their bias is of the first order, and only a lattice sees it. */
    private StepBias.Size size(Asset asset, int index, List<Barrier> barriers) {
        Calibration surface = asset.calibration();
        Stochastic stochastic = asset.stochastic();
        StepBias.Size local = surface == null ? StepBias.Size.NONE : size(surface.stepBias(), asset, index, barriers);
        if (stochastic == null) {
            return local;
        }
        return new StepBias.Size(0, local.first() * StepClock.LOCAL.at(horizon) / clock.at(horizon), 0)
                .plus(size(stochastic.calibration().stepBias(), asset, index, barriers));
    }

    private StepBias.Size size(StepBias measured, Asset asset, int index, List<Barrier> barriers) {
        StepBias.Size sum = barriers.isEmpty() ? measured.anyPut(horizon) : StepBias.Size.NONE;
        for (Barrier barrier : barriers) {
            double moneyness = Math.max(barrier.levels()[index] / asset.forward(barrier.time()), Asset.FLOOR);
            double k = StrictMath.log(moneyness);
            sum = sum.plus(measured.digital(barrier.time(), k).times(barrier.jump()))
                    .plus(measured.put(barrier.time(), k).times(barrier.kink() / moneyness));
        }
        return sum;
    }

    /** The grid of so many hedging periods or more, for a price whose standard error is as given. */
    public Grid grid(int periods, double error) {
        return grid(problem, periods, error);
    }

    /** Coarser steps, for differences on common paths, in which most of the bias cancels. The trade may be this one on another day. */
    public Grid forRisk(Problem other) {
        Grid.Spacing periods = problem.model().needsSteps()
                ? Grid.Spacing.even(UNEVEN_DATES * other.contract().horizon() / RISK_PERIODS)
                : Grid.Spacing.WHOLE;
        return Grid.of(
                other.contract(),
                other.model(),
                periods,
                steps(
                        RISK_ERROR * problem.tolerance(),
                        problem.model().isStochastic() ? FEWEST_STOCHASTIC_FOR_RISK : 0));
    }

    Grid grid(Problem other, int periods, double error) {
        return Grid.of(
                other.contract(),
                other.model(),
                hedging(periods, other.contract().horizon()),
                steps(error, 0));
    }

    private Grid.Spacing steps(double error, int fewest) {
        int set = problem.settings().model().localVolSteps();
        return !problem.model().needsSteps()
                ? Grid.Spacing.WHOLE
                : set == Settings.AUTO
                        ? Grid.Spacing.evenOn(clock, Math.max(resolution(error), fewest / clock.at(horizon)))
                        : Grid.Spacing.even(Math.min(1.0 / set, horizon / FEWEST_WHEN_SET));
    }

    /**
     * An estimate of the size of a grid's bias, in the contract's unit. Each step's own error is of the third order in
     * its length, so the grid counts as an even one whose steps have the same sum of cubes, on the model's clock.
     */
    public double bias(Grid grid) {
        double cubes = 0;
        for (int step = 0; step < grid.steps(); step++) {
            double length = clock.at(grid.times()[step + 1]) - clock.at(grid.times()[step]);
            cubes += length * length * length;
        }
        return size.at(Math.sqrt(clock.at(horizon) / cubes));
    }

    /** A barrier's gamma grows without bound towards maturity, so the hedge is rebalanced more often there. */
    private Grid.Spacing hedging(int periods, double end) {
        if (problem.settings().network().steps() != Settings.AUTO) {
            return Grid.Spacing.even(end / periods);
        }
        Grid.Spacing even = Grid.Spacing.even(UNEVEN_DATES * end / periods);
        return periods > 1 && problem.contract().jumps() ? even.closingIn(end) : even;
    }

    /** Whether the bias may be too large for a standard error. */
    boolean isTooCoarse(Grid grid, double error) {
        return bias(grid) > ALLOWED_SHARE * error;
    }

    /** For a row whose bias may be more than is allowed. */
    String remark(Grid grid) {
        return "the time step of " + (problem.model().isStochastic() ? "stochastic" : "local")
                + " volatility may bias the price by "
                + Words.number(problem.basisPoints(bias(grid)), 2) + " bp ("
                + (problem.settings().model().localVolSteps() == Settings.AUTO
                        ? "on " + Words.count(grid.steps()) + " steps"
                        : "model.local-vol-steps is set")
                + "), which std_error counts";
    }

    /** What a steep leverage function leaves on the finest steps. A lattice cannot follow such a function either. */
    double lastingBias() {
        return size.slow() / Math.sqrt(MOST / clock.at(horizon));
    }

    private double resolution(double error) {
        double wanted = size.resolutionFor(AIMED_SHARE * Math.max(error, 1e-12));
        return Math.min(Math.max(FEWEST_IN_FIRST_YEAR, wanted), MOST / clock.at(horizon));
    }
}
