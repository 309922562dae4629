package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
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
        int factor = assets.length;
        for (int i = 0; i < assets.length; i++) {
            source.fill(k, independent[i], block, step, i);
            for (int other = 1; other < shocks[i].length; other++) {
                source.fill(k, shocks[i][other], block, step, factor++);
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

    /** Reads the spots off the state, after so many steps. */
    public void observe(int steps) {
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
}
