package backstep.process;

import static java.util.Objects.requireNonNull;

import backstep.market.Extreme;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import backstep.process.rates.RateModel;
import backstep.process.rates.RatePaths;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A block of a market's paths, which follows a Brownian motion a step at a time. Any number of contracts may read it. It serves one thread. */
public class MarketPaths {
    /** As of the latest {@link #observe}. */
    public final Observables observed;

    /** All that the market's future depends on. */
    public final float[][] state;

    final MarketProcess process;
    final RowFunctions k;

    /** By asset, then motion: the normals of the latest step. */
    final float[][][] shocks;

    /** By asset: the normal behind its extremes within that step. */
    final float[][] bridges;

    private final AssetPaths[] assets;
    private final List<RatePaths> rates;

    /** By rate, then factor: the normals of the latest step. */
    private final float[][][] rateShocks;

    /** The same step's normal for the first rate's path between its two times. */
    private float[] within = Rows.row();

    /** Whether any step needs the noise's bridges. */
    private final boolean bridged;

    /** The assets that it moves. Another market on the same motion moves the rest. */
    private final int[] own;

    /** By motion of the model: its place in the noise. */
    private final int[] places;

    /** The assets' own motions, where their correlation is not the noise's. */
    private final float[][] recorrelated;

    private final float[][] recorrelatedBridges;

    private final float[] moves = Rows.row();

    /**
     * The noise may have more assets. If it has just these, their correlation may differ from its own. An asset that has the same
     * process in one of the {@code earlier} markets is read from there, so they must take each step first.
     */
    public MarketPaths(MarketProcess process, Noise noise, Kernels kernels, List<MarketPaths> earlier) {
        this(process, noise, kernels, earlier, AssetPaths::new);
    }

    MarketPaths(
            MarketProcess process,
            Noise noise,
            RowFunctions functions,
            List<MarketPaths> earlier,
            BiFunction<AssetProcess, RowFunctions, AssetPaths> opener) {
        this.process = process;
        k = functions;
        Model model = process.model;
        places = model.motions().stream().mapToInt(noise.names()::indexOf).toArray();
        boolean differs = model.motions().equals(noise.names())
                && !Arrays.deepEquals(model.joint().factor(), noise.loadings());
        rates = process.rates.stream()
                .map(rate -> new RatePaths(rate, functions.plain()))
                .toList();
        rateShocks = model.rateModels().stream()
                .map(rate -> new float[rate.factors()][])
                .toArray(float[][][]::new);
        bridged = !process.grid.extremes().isEmpty()
                || model.rateModels().stream().anyMatch(RateModel::drawsWithin);
        recorrelated = Rows.matrix(differs ? places.length : 0);
        recorrelatedBridges = Rows.matrix(bridged ? recorrelated.length : 0);
        bridges = new float[places.length][0];
        assets = new AssetPaths[model.size()];
        IntStream.Builder moved = IntStream.builder();
        for (int i = 0; i < assets.length; i++) {
            AssetProcess asset = process.assets.get(i);
            for (MarketPaths other : earlier) {
                if (isPlain() && other.isPlain() && i < other.assets.length && asset.equals(other.assets[i].process)) {
                    assets[i] = other.assets[i];
                }
            }
            if (assets[i] == null) {
                assets[i] = opener.apply(asset, functions);
                assets[i].rates = rates;
                moved.add(i);
            }
        }
        own = moved.build().toArray();
        shocks = new float[assets.length][noise.normals()][];
        state = Stream.concat(
                        Stream.of(assets)
                                .flatMap(asset -> Stream.of(asset.state).limit(model.isStochastic() ? 2 : 1)),
                        rateRows())
                .toArray(float[][]::new);
        observed = observables(model);
    }

    private Stream<float[]> rateRows() {
        return rates.stream().flatMap(rate -> Stream.of(rate.state));
    }

    private Observables observables(Model model) {
        Map<Extreme, float[][]> extremes = new EnumMap<>(Extreme.class);
        process.grid
                .extremes()
                .forEach(side -> extremes.put(
                        side,
                        Stream.of(assets)
                                .map(asset -> requireNonNull(asset.excursions)
                                        .observed
                                        .get(side))
                                .toArray(float[][]::new)));
        return new Observables(
                Stream.of(assets).map(asset -> asset.spot).toArray(float[][]::new),
                extremes,
                Stream.of(assets)
                        .limit(model.variances())
                        .map(asset -> asset.variance)
                        .toArray(float[][]::new),
                Rows.row(),
                rateRows().toArray(float[][]::new),
                rates.isEmpty() ? null : rates.get(0).bonds,
                process.crossings.isEmpty() ? null : new BarrierIntegral(model.correlation(), k));
    }

    /** Whether its assets take the noise as it comes. */
    private boolean isPlain() {
        return recorrelated.length == 0 && process.crossings.isEmpty();
    }

    /** Sets every lane to today's spots. */
    public final void start() {
        start((row, asset) -> Rows.fill(row, 0));
    }

    /** The same, with {@code source} filling a row with each asset's moves from there, in the logarithm. */
    public final void start(ObjIntConsumer<float[]> source) {
        for (int i : own) {
            source.accept(moves, i);
            assets[i].start(moves);
        }
        rates.forEach(RatePaths::start);
        resume(0);
    }

    /** Goes on from a {@link #state} that was put back after so many steps. */
    public final void resume(int steps) {
        Optional.ofNullable(observed.integral()).ifPresent(BarrierIntegral::start);
        observe(steps);
    }

    /** Takes a step, for which the motion has been drawn. */
    public final void step(int step, BrownianMotion motion) {
        BarrierIntegral integral = observed.integral();
        if (process.grid.length(step) == 0) {
            if (integral != null) {
                integral.cross(step, null, assets, shocks, motion);
            }
            return;
        }
        if (recorrelated.length > 0) {
            k.plain().triangular(recorrelated, process.model.joint().factor(), motion.independent);
        }
        for (int i : own) {
            System.arraycopy(motion.shocks[places[i]], 0, shocks[i], 0, shocks[i].length);
            shocks[i][0] = recorrelated.length > 0 ? recorrelated[i] : shocks[i][0];
        }
        if (bridged) {
            drawBridges(motion);
        }
        stepRates(step, motion);
        drawn(motion);
        if (integral != null) {
            integral.cross(step, process.crossings.get(step), assets, shocks, motion);
        }
        for (int i : own) {
            assets[i].step(step, shocks[i], bridges[i]);
        }
    }

    private void stepRates(int step, BrownianMotion motion) {
        for (int rate = 0, at = assets.length; rate < rateShocks.length; rate++) {
            float[] between = bridged ? bridges[at] : within;
            within = rate == 0 ? between : within;
            for (int factor = 0; factor < rateShocks[rate].length; factor++, at++) {
                rateShocks[rate][factor] = recorrelated.length > 0 ? recorrelated[at] : motion.shocks[places[at]][0];
            }
            rates.get(rate).step(step, rateShocks[rate], between);
        }
    }

    private void drawBridges(BrownianMotion motion) {
        float[][] drawn = motion.bridges();
        if (recorrelatedBridges.length > 0) {
            k.plain().triangular(recorrelatedBridges, process.model.joint().factor(), motion.independentBridges);
        }
        for (int i = 0; i < bridges.length; i++) {
            bridges[i] = recorrelatedBridges.length > 0 ? recorrelatedBridges[i] : drawn[places[i]];
        }
    }

    /** Called once a step's {@link #shocks} are known. */
    void drawn(BrownianMotion motion) {}

    /** The standard normal that an asset's own Brownian motion took in the latest step. */
    public final float[] shock(int asset) {
        return shocks[asset][0];
    }

    /** The same for each factor of the trade's own moving rate, and last for that rate's path within the step. */
    public final float[] rateShock(int factor) {
        return factor < rateShocks[0].length ? rateShocks[0][factor] : within;
    }

    /** Reads all that is {@link #observed} off the state, after so many steps. */
    public final void observe(int steps) {
        observeForCash(steps);
        for (int i : own) {
            assets[i].observeVariance();
        }
    }

    /** The spots, the extremes, the bonds and the discount alone, which are all that a contract's cash depends on. */
    public void observeForCash(int steps) {
        for (int i : own) {
            assets[i].observe(steps);
        }
        for (RatePaths rate : rates) {
            rate.observe(steps);
        }
        process.discounting.read(k.plain(), steps, state, observed.discount());
    }

    /** Starts a period over which a hedge is held. */
    public final void beginPeriod() {
        for (AssetPaths asset : assets) {
            asset.beginPeriod();
        }
    }

    /**
     * Writes, by asset, what was new over the period. Given its start, each row has a mean of zero.
     *
     * @param excessReturns the spot's relative departure from its expected value
     * @param variances what a stochastic variance's own motion added to it, over its usual value
     */
    public final void endPeriod(float[][] excessReturns, float[][] variances) {
        for (int i = 0; i < assets.length; i++) {
            assets[i].endPeriod(excessReturns[i], variances.length > 0 ? variances[i] : null);
        }
    }
}
