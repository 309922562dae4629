package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** Moves one block of paths, a step at a time. It serves one thread. */
public final class Stepper {
    /** Each asset's {@link AssetProcess#stateRows} in turn: all that the market's future depends on. */
    public final float[][] state;

    /** By asset, each in its own unit, as of the latest {@link #observe}. */
    public final float[][] spots;

    /** By asset, then factor: the standard normals that the next {@link #step} takes, correlated. */
    public final float[][][] shocks;

    /** By asset, if variances are stochastic: each over what is usual at that spot and time, as of the latest {@link #observe}. */
    public final float[][] variances;

    private final List<AssetProcess.WithVariance> stochastic;
    private final MarketProcess process;
    private final Kernels k;
    private final AssetProcess.Paths[] assets;
    private final float[][] brownian;
    private final float[][] independent;

    public Stepper(MarketProcess process, Kernels kernels) {
        this.process = process;
        k = kernels;
        assets = process.assets.stream().map(asset -> asset.open(kernels)).toArray(AssetProcess.Paths[]::new);
        state = Stream.of(assets).flatMap(asset -> Stream.of(asset.state())).toArray(float[][]::new);
        spots = Stream.of(assets).map(AssetProcess.Paths::spot).toArray(float[][]::new);
        stochastic = Stream.of(assets)
                .filter(AssetProcess.WithVariance.class::isInstance)
                .map(AssetProcess.WithVariance.class::cast)
                .toList();
        variances = stochastic.stream().map(AssetProcess.WithVariance::variance).toArray(float[][]::new);
        shocks = process.assets.stream()
                .map(asset -> Rows.matrix(asset.factors()))
                .toArray(float[][][]::new);
        brownian = Stream.of(shocks).map(factors -> factors[0]).toArray(float[][]::new);
        independent = process.correlation.isIdentity() ? brownian : Rows.matrix(assets.length);
    }

    /** Sets every lane to today's spots. */
    public void start() {
        start(asset -> 0);
    }

    /** Sets every lane to today's spots, each moved by so much in its logarithm. */
    public void start(IntToDoubleFunction moves) {
        for (int i = 0; i < assets.length; i++) {
            assets[i].start(moves.applyAsDouble(i));
        }
        observe(0);
    }

    /** Moves each lane's spots from where they start. {@code source} fills a row with an asset's moves, in the logarithm. */
    public void scatter(BiConsumer<Integer, float[]> source) {
        for (int i = 0; i < assets.length; i++) {
            source.accept(i, independent[i]);
            assets[i].move(independent[i]);
        }
        observe(0);
    }

    /** Fills {@link #shocks}. The assets' own Brownian motions are the source's first factors. */
    public void draw(Shocks source, int block, int step) {

        for (int i = 0; i < assets.length; i++) {
            source.fill(k, independent[i], block, step, i);
            for (int other = 1; other < shocks[i].length; other++) {
                source.fill(k, shocks[i][other], block, step, other * assets.length + i);
            }
        }
        if (independent != brownian) {
            k.triangular(brownian, process.correlation.factor(), independent);
        }
    }

    /** Takes a step on shocks that are laid out as {@link #shocks} are. */
    public void step(int step, float[][][] given) {
        for (int i = 0; i < assets.length; i++) {
            assets[i].step(step, given[i]);
        }
    }

    /** Reads the spots and the variances off the state, after so many steps. */
    public void observe(int steps) {
        observeSpots(steps);
        for (AssetProcess.WithVariance asset : stochastic) {
            asset.observeVariance(steps);
        }
    }

    /** The spots alone, which are all that a contract's cash depends on. */
    public void observeSpots(int steps) {
        for (AssetProcess.Paths asset : assets) {
            asset.observe(steps);
        }
    }

    /** Starts a period over which a hedge is held. */
    public void beginPeriod() {
        for (AssetProcess.Paths asset : assets) {
            asset.beginPeriod();
        }
    }

    /** By asset: the spot's relative departure from its expected value since the period began. */
    public void surprises(float[][] out) {
        for (int i = 0; i < assets.length; i++) {
            assets[i].surprise(out[i]);
        }
    }

    /** By asset, if variances are stochastic: what each one's own motion has added to its row of {@link #variances}. */
    public void varianceSurprises(float[][] out) {
        for (int i = 0; i < out.length; i++) {
            stochastic.get(i).varianceSurprise(out[i]);
        }
    }
}
