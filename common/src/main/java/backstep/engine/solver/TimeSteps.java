package backstep.engine.solver;

import backstep.engine.approximation.Approximation;
import backstep.engine.paths.Grid;
import backstep.process.Asset;
import backstep.process.Calibration;
import backstep.process.LongStepBias;
import backstep.process.Model;
import backstep.process.StepBias;
import backstep.process.StepClock;
import backstep.process.TimeGrid;
import backstep.product.Barrier;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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

    /** The most long steps in the first year. */
    private static final int MOST_CUTS = 60;

    /** A quarter with a day more than the others is still one period. */
    private static final double UNEVEN_DATES = 1.08;

    /** With no hedge, periods only place the Sobol' points. The error is in tolerances. */
    private static final int RISK_PERIODS = 8;

    private static final double RISK_ERROR = 8;

    /** On fewer steps a price may be near enough, but not its slopes in how the variance moves. */
    private static final int FEWEST_STOCHASTIC_FOR_RISK = 32;

    /** Tables are made no finer than this. Where that is not enough, all steps are short. */
    private static final double FINEST = 4;

    private static final double COARSEST = 0.6;

    /** Of the error: what long steps may take through their tables, and through the assets' dependence. They add in squares. */
    private static final double TABLE_SHARE = 0.33;

    private static final double DEPENDENCE_SHARE = 0.37;

    /** Barriers times the assets' moves beside the common one, which an integral leaves to chance. Past this, a note's own hedge does more. */
    private static final int MOST_OWN_MOVES = 34;

    private final Problem problem;
    private final double horizon;
    private final StepClock clock;
    private final boolean leaps;

    /** In the contract's unit, and measured only if some step is short. */
    private StepBias.@Nullable Size shortSize;

    private final StepBias.Size tableSize;

    /** What a step's {@linkplain LongStepBias#shape shape}, times its share of the trade's life, adds to the price. */
    private final double dependence;

    public TimeSteps(Problem problem) {
        this.problem = problem;
        Model model = problem.model();
        horizon = problem.contract().horizon();
        clock = StepClock.of(model);
        boolean allowed = model.allowsLongSteps()
                && problem.contract().extremes().isEmpty()
                && problem.settings().model().localVolSteps() == Settings.AUTO;
        tableSize = allowed
                ? size(asset -> Stream.ofNullable(asset.calibration())
                        .map(surface -> surface.longStepBias().tables()))
                : StepBias.Size.NONE;
        leaps = allowed && tableSize.at(FINEST) < TABLE_SHARE * problem.tolerance();
        double roughness = leaps
                ? model.assets().stream()
                                .flatMap(asset -> Stream.ofNullable(asset.calibration()))
                                .mapToDouble(surface -> surface.longStepBias().roughness())
                                .sum()
                        / model.size()
                : 0;
        // A worst-of's slope in the correlation, times the correlation that is lost for each unit of roughness.
        double correlation = model.correlation().strongest();
        double slope = 0.11
                * Math.max(model.widestDeviation(horizon), 0.15)
                * Math.min(StrictMath.log(Math.max(model.size(), 1)), 3)
                * correlation
                / Math.sqrt(1.02 - correlation);
        dependence = slope
                * roughness
                * problem.contract().scale()
                / problem.contract().unit();
    }

    private synchronized StepBias.Size shortSize() {
        if (shortSize == null) {
            StepBias.Size local =
                    size(asset -> Stream.ofNullable(asset.calibration()).map(Calibration::stepBias));
            // A leverage function has every sharp feature of its local volatility. Their bias is of the first order,
            // and only a lattice sees it.
            shortSize = !problem.model().isStochastic()
                    ? local
                    : new StepBias.Size(0, local.first() * StepClock.LOCAL.at(horizon) / clock.at(horizon), 0)
                            .plus(size(asset -> Stream.ofNullable(asset.stochastic())
                                    .map(variance -> variance.calibration().stepBias())));
        }
        return shortSize;
    }

    /** A payoff on several assets follows each only part of the time, so their biases add in squares. */
    private StepBias.Size size(Function<Asset, Stream<StepBias>> measured) {
        List<Asset> assets = problem.model().assets();
        return IntStream.range(0, assets.size())
                .boxed()
                .flatMap(i -> measured.apply(assets.get(i))
                        .map(bias ->
                                size(bias, assets.get(i), i, problem.contract().barriers())))
                .reduce(StepBias.Size.NONE, StepBias.Size::addedInSquares)
                .times(problem.contract().scale() / problem.contract().unit());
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

    /** Long steps are chosen for no less than the tolerance, since their tables cost more than paths do below it. */
    Grid grid(Problem other, int periods, double error) {
        Grid.Spacing hedging = hedging(periods, other.contract().horizon());
        double allowed = Math.max(error, problem.tolerance());
        for (double resolution = 1; ; resolution *= 1.1) {
            Grid grid = Grid.of(
                    other.contract(),
                    other.model(),
                    hedging,
                    steps(error, 0).or(ExtremeSteps.of(other, error)),
                    longSteps(Grid.Spacing.evenOn(StepClock.DEPENDENCE, resolution), allowed));
            if (longBias(grid) <= StrictMath.hypot(TABLE_SHARE, DEPENDENCE_SHARE) * allowed || resolution > MOST_CUTS) {
                return grid;
            }
        }
    }

    private Grid.@Nullable LongSteps longSteps(Grid.Spacing cuts, double error) {
        return leaps
                ? new Grid.LongSteps(
                        cuts,
                        Math.max(
                                error > problem.tolerance() ? COARSEST : 1,
                                tableSize.resolutionFor(TABLE_SHARE * error)))
                : null;
    }

    /**
     * Coarser steps, for differences on common paths, in which most of the bias cancels. The trade may be this one on another day. A bump slides the local volatility past a long step's nodes, and changes what it misses of the assets' dependence. So long steps stop at the expiries, unless little would be left of a gap.
     */
    public Grid forRisk(Problem other) {
        Model model = other.model();
        double error = RISK_ERROR * problem.tolerance();
        double[] expiries = model.expiries().sorted().toArray();
        Grid.Spacing cuts = (from, to) -> {
            DoubleStream.Builder kept = DoubleStream.builder();
            double last = from;
            for (double time : expiries) {
                if (time < to - 0.3 * (to - from) && time - last > to / 40) {
                    kept.add(time);
                    last = time;
                }
            }
            return kept.build();
        };
        Grid.Spacing periods = model.needsSteps() && !leaps
                ? Grid.Spacing.even(UNEVEN_DATES * other.contract().horizon() / RISK_PERIODS)
                : Grid.Spacing.WHOLE;
        return integrated(
                other,
                Grid.of(
                        other.contract(),
                        model,
                        periods,
                        steps(error, model.isStochastic() ? FEWEST_STOCHASTIC_FOR_RISK : 0)
                                .or(ExtremeSteps.of(other, error / 4)),
                        longSteps(cuts, error / 2)));
    }

    /** Whether paths can integrate a trade's barriers. */
    private boolean integrates(Problem other) {
        Contract contract = other.contract();
        return (leaps || !other.model().needsSteps())
                && other.driver() == null
                && contract.extremes().isEmpty()
                && other.model().allowsIntegration()
                && contract.events().stream().noneMatch(Event::routine)
                && contract.trigger(contract.events().size() - 1).isPresent();
    }

    /** Whether most of its dates end on a barrier that is integrated, and that does more than a hedge would. A regression needs its hedge. */
    boolean needsNoHedge(Problem other) {
        Contract contract = other.contract();
        if (!integrates(other) || !contract.rights().isEmpty()) {
            return false;
        }
        long triggers = IntStream.range(0, contract.events().size())
                .filter(event -> contract.trigger(event).isPresent())
                .count();
        boolean hedgeDoesMore = Approximation.knowsBarriers(contract)
                && triggers * (other.model().size() - 1) > MOST_OWN_MOVES;
        return !hedgeDoesMore
                && 2 * triggers
                        > contract.events().stream()
                                .map(Event::years)
                                .distinct()
                                .count();
    }

    Grid integrated(Problem other, Grid grid) {
        return integrates(other) ? grid.integrating(other.contract()) : grid;
    }

    private Grid.Spacing steps(double error, int fewest) {
        int set = problem.settings().model().localVolSteps();
        return !problem.model().needsSteps()
                ? Grid.Spacing.WHOLE
                : set == Settings.AUTO
                        ? (from, to) -> Grid.Spacing.evenOn(
                                        clock, Math.max(resolution(error), fewest / clock.at(horizon)))
                                .between(from, to)
                        : Grid.Spacing.even(Math.min(1.0 / set, horizon / FEWEST_WHEN_SET));
    }

    /** An estimate of the size of a grid's bias, in the contract's unit. */
    public double bias(Grid grid) {
        return StrictMath.hypot(shortBias(grid), longBias(grid));
    }

    /** Each short step's own error is of the third order in its length, so they count as even ones with the same sum of cubes, on the model's clock. */
    public double shortBias(Grid grid) {
        double cubes = sum(grid, false, (from, to) -> StrictMath.pow(clock.at(to) - clock.at(from), 3));
        return cubes == 0 || !problem.model().needsSteps() ? 0 : shortSize().at(Math.sqrt(clock.at(horizon) / cubes));
    }

    private double longBias(Grid grid) {
        double shapes = sum(grid, true, (from, to) -> (to - from) * LongStepBias.shape(from, to));
        return shapes == 0
                ? 0
                : StrictMath.hypot(
                        dependence * shapes / horizon,
                        tableSize.at(grid.market().fineness()));
    }

    private static double sum(Grid grid, boolean ofLongSteps, DoubleBinaryOperator term) {
        return IntStream.range(0, grid.steps())
                .filter(step -> (grid.market().schemes()[step] == TimeGrid.Scheme.LONG) == ofLongSteps)
                .mapToDouble(step -> term.applyAsDouble(grid.times()[step], grid.times()[step + 1]))
                .sum();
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
        return shortSize().slow() / Math.sqrt(MOST / clock.at(horizon));
    }

    private double resolution(double error) {
        double wanted = shortSize().resolutionFor(AIMED_SHARE * Math.max(error, 1e-12));
        return Math.min(Math.max(FEWEST_IN_FIRST_YEAR, wanted), MOST / clock.at(horizon));
    }
}
