package backstep.exposure;

import static java.util.Objects.requireNonNull;

import backstep.engine.paths.Simulation;
import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * One trade's view of its set's paths. A trade is simulated under the measure of its own currency, so by Girsanov's theorem its motions are
 * the set's less a drift. A time that the set lacks is bridged to, on numbers of the trade's own. It serves one thread.
 */
final class SharedMotion extends BrownianMotion {
    private final Kernels k;
    private final SetPaths paths;
    private final List<String> names;

    /** Those whose rates move, which have the last motions. */
    private final List<String> currencies;

    private final float[][] within;
    private final double[] correlations;

    /** By time of the set: the integral of the volatility of the currency's rate. */
    private final double[] volatility;

    /** By asset and then by its motions: where each stands. */
    private final float[][][] reached;

    private final float[] target = Rows.row();
    private final float[][] ofSet;

    /** The set's step that the latest draw was, or -1. */
    private int whole;

    /** The places of that draw's two ends among the set's times. The first is -1 unless the set has both. */
    private int first;

    private int last;

    SharedMotion(Simulation simulation, SetPaths paths, Kernels kernels) {
        super(
                simulation
                        .model()
                        .noise(
                                paths.market.noise().randomness(),
                                "between",
                                simulation.grid().times()),
                kernels);
        k = kernels;
        this.paths = paths;
        names = simulation.model().motions();
        currencies = Stream.ofNullable(simulation.model().moving())
                .flatMap(moving -> moving.legs().stream())
                .map(leg -> leg.rate().currency())
                .toList();
        within = Rows.matrix(currencies.size());
        SetMarket.Conversion conversion =
                requireNonNull(paths.market.conversions().get(simulation.model().currency()));
        correlations = names.stream()
                .mapToDouble(name -> paths.market.correlation(name, conversion))
                .toArray();
        volatility = new double[paths.times.length];
        for (int i = 1; i < volatility.length && conversion.motion() >= 0; i++) {
            volatility[i] =
                    volatility[i - 1] + conversion.deviations()[i - 1] * Math.sqrt(paths.times[i] - paths.times[i - 1]);
        }
        reached = new float[names.size()][shocks[0].length][Rows.LANES];
        ofSet = new float[names.size()][];
    }

    /** Steps must be drawn in order, from today. */
    @Override
    public void draw(int block, double from, double to) {
        if (to - from <= Time.SAME) {
            return;
        }
        double[] times = paths.times;
        int left = paths.floor(to);
        int right = Math.min(left + 1, times.length - 1);
        boolean between = to > times[left] + Time.SAME;
        whole = !between && left > 0 && Math.abs(times[left - 1] - from) <= Time.SAME ? left - 1 : -1;
        last = left;
        first = !between && from <= times[paths.floor(from)] + Time.SAME ? paths.floor(from) : -1;
        if (between || ownsBridges()) {
            super.draw(block, from, to);
        }
        double start = Math.max(from, times[left]);
        double share = right == left ? 0 : (to - start) / (times[right] - start);
        double root = Math.sqrt(to - from);
        double drift = (integral(to) - integral(from)) / root;
        for (int asset = 0; asset < reached.length; asset++) {
            float[][][] levels = paths.levels(names.get(asset));
            for (int normal = 0; normal < shocks[asset].length; normal++) {
                float[] shock = shocks[asset][normal];
                float[] before = from == 0 ? levels[normal][0] : reached[asset][normal];
                float[] next = levels[normal][left];
                if (between) {
                    k.combine(target, 1 - share, from > times[left] ? before : next, share, levels[normal][right]);
                    k.combine(target, 1, target, Math.sqrt((to - start) * (1 - share)), shock);
                    next = target;
                }
                k.combine(shock, 1 / root, next, -1 / root, before);
                Rows.copy(reached[asset][normal], next);
                if (normal == 0 && drift != 0) {
                    k.affine(shock, 1, shock, -correlations[asset] * drift);
                }
            }
        }
    }

    private double integral(double time) {
        double[] times = paths.times;
        int left = paths.floor(time);
        return left + 1 == times.length
                ? volatility[left]
                : volatility[left]
                        + (volatility[left + 1] - volatility[left])
                                * (time - times[left])
                                / (times[left + 1] - times[left]);
    }

    private boolean ownsBridges() {
        return (whole < 0 && paths.market.extremes()) || (first < 0 && !currencies.isEmpty());
    }

    @Override
    public float[][] bridges() {
        if (ownsBridges()) {
            System.arraycopy(super.bridges(), 0, ofSet, 0, ofSet.length);
        } else if (paths.market.extremes()) {
            Arrays.setAll(ofSet, asset -> paths.bridge(names.get(asset), whole));
        }
        for (int rate = 0; first >= 0 && rate < within.length; rate++) {
            paths.within(within[rate], currencies.get(rate), first, last);
            ofSet[ofSet.length - within.length + rate] = within[rate];
        }
        return ofSet;
    }
}
