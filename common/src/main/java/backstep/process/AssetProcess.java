package backstep.process;

import backstep.market.Curve;
import backstep.market.Time;
import backstep.market.surface.Surface;
import backstep.process.rates.OwnVolatility;
import backstep.support.Refusal;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One asset's law on a time grid. Its spot, in its unit, is certain + risky x exp(y): the dividends in {@link Escrow}, and the rest
 * of the forward times a martingale. A cash dividend that is not in escrow is a jump of y. A quanto shifts the asset's Brownian
 * motion, as Girsanov's theorem has it, and a drop on default is made up for by a drift. Moving rates add their surprises to y. Threads share it.
 */
final class AssetProcess {
    /** The constants that each time of the grid has. These are of the spot at that time, and of y at the first. */
    static final int CERTAIN = 0;

    static final int RISKY = 1;
    static final int START = 2;

    /** These are of the step from that time. Half of the drift goes on each side of it, which keeps its order. */
    static final int HALF_DRIFT = 3;

    static final int QUANTO = 4;

    /** A cash dividend at the step's end takes the martingale from m to growth x m + loss. */
    static final int GROWTH = 5;

    static final int LOSS = 6;
    /** For the extremes within the step: the logarithm of the risky part's factor at its start, its rise before any dividend, and the certain part. */
    static final int ORIGIN = 7;

    static final int RISE = 8;
    static final int HELD = 9;

    static final int ONE = 10;

    /** Of the most that a bump does to the total variance: a step whose ends feel less keeps its table. */
    private static final double UNFELT = 3e-4;

    final Asset asset;
    final TimeGrid grid;
    final Step[] steps;

    /** By time, and then as named above. */
    final double[][] constants;

    /** Whether it has a drift, or would have with a wider spread. */
    final boolean drifts;

    /** Whether any part of its spot is certain. */
    final boolean escrowed;

    /** Null unless the variance is stochastic. */
    final @Nullable VarianceLaw law;

    /** By moving rate: the multiple of it that the asset drifts at. */
    final int[] pulls;

    /** With {@code like}, its tables have the nodes of that process. */
    AssetProcess(Model model, int index, TimeGrid grid, @Nullable AssetProcess like, @Nullable VarianceLaw law) {
        asset = model.assets().get(index);
        this.grid = grid;
        this.law = law;
        double[] times = grid.times();
        Escrow escrow = new Escrow(asset);
        Curve defaultDrift = model.defaultDrift(index);
        MovingRates moving = model.moving();
        Asset.Quanto quanto = asset.quanto();
        pulls = moving == null
                ? new int[0]
                : IntStream.range(0, moving.legs().size())
                        .map(leg -> moving.sign(asset, leg))
                        .toArray();
        double[] quantoDrifts =
                moving == null || quanto == null ? null : moving.drifts(quanto, asset.currency(), times);
        constants = new double[times.length][ONE + 1];
        for (int i = 0; i < times.length; i++) {
            constants[i][CERTAIN] = escrow.at(times[i]) / asset.unit();
            constants[i][RISKY] = asset.forward(times[i]) / asset.unit() - constants[i][CERTAIN];
            constants[i][ONE] = 1;
        }
        constants[0][START] =
                StrictMath.log((asset.spot() / asset.unit() - constants[0][CERTAIN]) / constants[0][RISKY]);
        for (int step = 0; step < grid.steps(); step++) {
            double[] own = constants[step];
            own[HALF_DRIFT] = defaultDrift.integral(times[step], times[step + 1]) / 2;
            own[QUANTO] = quantoDrifts == null ? asset.quantoDrift(times[step], times[step + 1]) : quantoDrifts[step];
            if (!grid.extremes().isEmpty()) {
                double before = times[step + 1] - 2 * Time.SAME;
                own[ORIGIN] = StrictMath.log(own[RISKY]);
                own[RISE] = StrictMath.log((asset.forward(before) - escrow.at(before)) / asset.unit()) - own[ORIGIN];
                own[HELD] = (own[CERTAIN] + escrow.at(before) / asset.unit()) / 2;
            }
            if (!asset.isEscrowed() && asset.cash(times[step], times[step + 1]) > 0) {
                own[GROWTH] = own[RISKY]
                        * StrictMath.exp(asset.carry(times[step], times[step + 1]))
                        / constants[step + 1][RISKY];
                own[LOSS] = -asset.cash(times[step], times[step + 1]) / asset.unit() / constants[step + 1][RISKY];
            }
        }
        escrowed = constants[0][CERTAIN] > 0;
        steps = moving == null ? steps(like) : hybridSteps(model, index, moving, like);
        drifts = model.dropsOnDefault(index) || Stream.of(constants).anyMatch(own -> own[HALF_DRIFT] != 0);
    }

    /** Its volatility is what the rates leave of the quoted one. */
    private Step[] hybridSteps(Model model, int index, MovingRates moving, @Nullable AssetProcess like) {
        double[] times = grid.times();
        if (!asset.hasSurface()) {
            OwnVolatility.Found own = moving.volatility(model, index).of(asset.variance(), times);
            own.excess(asset.name()).ifPresent(why -> {
                throw new Refusal("underlyings", why);
            });
            return byStep(step -> new Step.Lognormal(own.deviations()[step]));
        }
        RateDrag drag = model.drag(index, times[grid.steps()]).orElse(null);
        LocalVolatility local = local(like);
        return byStep(step -> {
            LocalVolatility.Band band = local.band((times[step] + times[step + 1]) / 2);
            return new LocalStep(
                    band,
                    time -> drag == null ? band.variances(time) : band.variances(time, drag, times[0]),
                    times[step],
                    times[step + 1]);
        });
    }

    private LocalVolatility local(@Nullable AssetProcess like) {
        return like == null ? asset.localVolatility() : asset.localVolatility().onNodesOf(like.asset.localVolatility());
    }

    private Step[] steps(@Nullable AssetProcess like) {
        double[] times = grid.times();
        if (!asset.hasSurface()) {
            Curve variance = asset.variance();
            return law == null
                    ? byStep(step -> lognormal(step, Model.deviation(variance, times[step], times[step + 1])))
                    : VarianceStep.along(law, times);
        }
        LocalVolatility local = local(like);
        if (law != null) {
            return VarianceStep.along(
                    new VarianceLaw(law.heston(), law.decorrelation(), local, law.leverage(), law.quotes()), times);
        }
        if (like == null) {
            return byStep(step -> grid.schemes()[step] == TimeGrid.Scheme.LONG
                    ? new LongStep(local.surface(), times[step], times[step + 1], grid.fineness())
                    : new LocalStep(local, times[step], times[step + 1]));
        }
        IntPredicate moves = like.movesTo(local.surface(), times);
        return byStep(step -> !moves.test(step) && !moves.test(step + 1)
                ? like.steps[step]
                : like.steps[step] instanceof LongStep known
                        ? known.moved(local.surface(), times[step], times[step + 1])
                        : new LocalStep(local, times[step], times[step + 1]));
    }

    /** Whether each time of the grid, or the smile then, is felt to differ under another surface and other times. */
    private IntPredicate movesTo(Surface other, double[] times) {
        Surface own = asset.localVolatility().surface();
        double[] changes = Arrays.stream(times)
                .map(time -> time <= 0
                        ? 0
                        : DoubleStream.of(-2, -0.7, 0.7)
                                .map(z -> z * Math.sqrt(own.totalVariance(0, time)))
                                .map(y -> Math.abs(other.totalVariance(y, time) - own.totalVariance(y, time)))
                                .sum())
                .toArray();
        double least = UNFELT * Arrays.stream(changes).max().orElseThrow();
        return point -> changes[point] > least || times[point] != grid.times()[point];
    }

    private Step[] byStep(IntFunction<Step> step) {
        return IntStream.range(0, grid.steps()).mapToObj(step).toArray(Step[]::new);
    }

    /** Euler's step grows by 1 + r h where the forward grows by exp(r h), and the drift takes up the difference. */
    private Step lognormal(int step, double deviation) {
        if (grid.schemes()[step] != TimeGrid.Scheme.EULER) {
            return new Step.Lognormal(deviation);
        }
        double from = grid.times()[step];
        double to = grid.times()[step + 1];
        double growth =
                asset.funding().integral(from, to) - asset.dividendYield().integral(from, to);
        constants[step][HALF_DRIFT] += (StrictMath.log1p(growth) - growth) / 2;
        return new Step.Euler(deviation / (1 + growth));
    }
}
