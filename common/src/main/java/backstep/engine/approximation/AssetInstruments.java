package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/** The paper's hedge: a position in each asset, decided on the spots and the path state by a network for each period. */
public final class AssetInstruments implements Instruments {
    private final Kernels k;
    private final int assets;
    private final int states;

    private final double weight;

    public AssetInstruments(int assets, int states, Kernels kernels) {
        k = kernels;
        this.assets = assets;
        this.states = states;

        weight = 1.0 / assets;
    }

    @Override
    public int features() {
        return assets + states;
    }

    @Override
    public int size() {
        return assets;
    }

    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        Rows.copy(features, spots);
        for (int i = 0; i < states; i++) {
            Rows.copy(features[assets + i], state[i]);
        }
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        for (int i = 0; i < assets; i++) {
            k.mul(out[i], spots[i], innovations.excessReturns()[i]);
            k.affine(out[i], weight, out[i], 0);
        }
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        k.mul(out, spots[asset], holdings[asset]);
        k.affine(out, weight, out, 0);
    }
}
