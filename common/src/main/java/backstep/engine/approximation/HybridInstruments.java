package backstep.engine.approximation;

import backstep.math.network.Members;
import java.util.Arrays;

/** The instruments of a trade's assets, and then its rate's, which every member shares. It serves one thread. */
final class HybridInstruments implements Instruments {
    private final Instruments assets;
    private final RateInstruments rates;
    private final int own;

    /** The contract's state has {@code own} rows. */
    HybridInstruments(Instruments assets, RateInstruments rates, int own) {
        this.assets = assets;
        this.rates = rates;
        this.own = own;
    }

    @Override
    public int features() {
        return assets.features() + rates.features();
    }

    @Override
    public int size() {
        return assets.size() + rates.size();
    }

    @Override
    public Members members() {
        Members first = assets.members();
        return new Members(
                first.count(),
                first.ownFeatures(),
                first.sharedFeatures() + rates.features(),
                first.ownOutputs(),
                first.sharedOutputs() + rates.size());
    }

    @Override
    public boolean keepsHoldings(int period) {
        return assets.keepsHoldings(period);
    }

    @Override
    public void gainsOfKept(int period, Innovations innovations, float[][] gains) {
        assets.gainsOfKept(period, innovations, Arrays.copyOf(gains, assets.size()));
        rates.gains(period, new float[0][], innovations, after(gains, assets.size()));
    }

    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        assets.observe(period, spots, Arrays.copyOf(state, own), Arrays.copyOf(features, assets.features()));
        rates.observe(period, spots, state, after(features, assets.features()));
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        assets.gains(period, spots, innovations, Arrays.copyOf(out, assets.size()));
        rates.gains(period, spots, innovations, after(out, assets.size()));
    }

    @Override
    public void observeWithGains(
            int period,
            float[][] spots,
            float[][] state,
            Innovations innovations,
            float[][] features,
            float[][] gains) {
        assets.observeWithGains(
                period,
                spots,
                Arrays.copyOf(state, own),
                innovations,
                Arrays.copyOf(features, assets.features()),
                Arrays.copyOf(gains, assets.size()));
        rates.observeWithGains(
                period, spots, state, innovations, after(features, assets.features()), after(gains, assets.size()));
    }

    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        assets.position(asset, spots, Arrays.copyOf(holdings, assets.size()), out);
    }

    private static float[][] after(float[][] rows, int first) {
        return Arrays.copyOfRange(rows, first, rows.length);
    }
}
