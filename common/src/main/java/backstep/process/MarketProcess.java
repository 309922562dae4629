package backstep.process;

import java.util.List;

/** A model on a time grid: each asset's process, their correlation and the discounting. Threads share it. */
public final class MarketProcess {
    final List<AssetProcess> assets;
    final Correlation correlation;

    private final double[] decay;

    /** With {@code euler}, lognormal spots and discounting take the paper's first-order steps in place of exact ones. */
    public MarketProcess(Model model, double[] times, boolean euler) {

        correlation = model.correlation();
        assets = model.assets().stream()
                .<AssetProcess>map(asset -> asset.hasSurface()
                        ? new LocalVolatilityProcess(asset, times)
                        : new Lognormal(asset, times, euler))
                .toList();
        decay = new double[times.length - 1];
        for (int step = 0; step < decay.length; step++) {
            double interest = model.rates().integral(times[step], times[step + 1]);
            decay[step] = euler ? -interest / (1 + interest) : StrictMath.expm1(-interest);
        }
    }

    /** The independent normals that a step takes. */
    public int factors() {
        return assets.stream().mapToInt(AssetProcess::factors).sum();
    }

    /** The discount factor over a range of steps, less 1: a float would round the factor itself the same way each time. */
    public double decay(int from, int to) {
        double total = 0;
        for (int step = from; step < to; step++) {
            total += decay[step] * (1 + total);
        }
        return total;
    }
}
