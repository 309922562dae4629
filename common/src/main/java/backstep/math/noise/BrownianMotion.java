package backstep.math.noise;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Draws the increments of a {@link Noise} for a block of paths, as standard normals. It serves one thread. */
public class BrownianMotion {
    /** By factor, as of the latest {@link #draw}. The assets' own motions come first. */
    public final float[][] independent;

    /** By asset and then by its motions, of which the first is correlated. */
    public final float[][][] shocks;

    /** By asset, as of the latest {@link #bridges}: those normals before they were correlated. */
    public final float[][] independentBridges;

    private final Noise noise;
    private final Kernels k;
    private final float[][] correlated;
    private final float[] part = Rows.row();
    private final @Nullable SobolBridge bridge;
    private final List<Randomness.Stream> streams;
    private final List<Randomness.Stream> bridgeStreams = new ArrayList<>();
    private final float[][] bridges;

    /** Of the latest draw. */
    private int drawnBlock;

    private double drawnTo;
    private boolean hasBridges;

    public BrownianMotion(Noise noise, Kernels kernels) {
        this.noise = noise;
        k = kernels;
        int assets = noise.names().size();
        independent = Rows.matrix(noise.factors());
        independentBridges = new float[assets][];
        bridges = new float[assets][];
        boolean apart = IntStream.range(0, assets)
                .allMatch(i -> noise.loadings()[i][i] == 1
                        && IntStream.range(0, i).allMatch(j -> noise.loadings()[i][j] == 0));
        correlated = apart ? independent : Rows.matrix(assets);
        shocks = new float[assets][noise.normals()][];
        for (int factor = 0; factor < independent.length; factor++) {
            shocks[factor % assets][factor / assets] = (factor < assets ? correlated : independent)[factor];
        }
        bridge = noise.anchors().length == 0 ? null : new SobolBridge(noise, kernels);
        streams = IntStream.range(0, bridge == null ? independent.length : 0)
                .mapToObj(factor -> noise.randomness().stream(noise.stream(factor)))
                .toList();
    }

    /** Between two of the noise's times. Where they are one time, nothing is drawn. */
    public void draw(int block, double from, double to) {
        int first = noise.position(from);
        int last = noise.position(to);
        if (first == last) {
            return;
        }
        drawnBlock = block;
        drawnTo = to;
        hasBridges = false;
        if (bridge != null) {
            bridge.reach(block, first);
        }
        double[] times = noise.times();
        for (int step = first; step < last; step++) {
            for (int factor = 0; factor < independent.length; factor++) {
                float[] out = last == first + 1 ? independent[factor] : part;
                if (bridge == null) {
                    streams.get(factor).fill(k, out, block, times[step]);
                } else {
                    bridge.next(out, step, factor);
                }
                if (last > first + 1) {
                    double weight = Math.sqrt((times[step + 1] - times[step]) / (times[last] - times[first]));
                    k.combine(independent[factor], step == first ? 0 : 1, independent[factor], weight, part);
                }
            }
        }
        if (correlated != independent) {
            k.triangular(correlated, noise.loadings(), independent);
        }
    }

    /** By asset: one more normal for the latest draw, for its path between the two times. They are correlated as the motions are. */
    public float[][] bridges() {
        for (int i = bridgeStreams.size(); i < bridges.length; i++) {
            bridgeStreams.add(noise.randomness().stream("bridges for " + noise.stream(i)));
            independentBridges[i] = Rows.row();
            bridges[i] = Rows.row();
        }
        if (!hasBridges) {
            for (int i = 0; i < bridges.length; i++) {
                bridgeStreams.get(i).fill(k, independentBridges[i], drawnBlock, drawnTo);
            }
            k.triangular(bridges, noise.loadings(), independentBridges);
            hasBridges = true;
        }
        return bridges;
    }
}
