package backstep.process;

import backstep.market.Curve;
import java.util.List;
import java.util.stream.IntStream;

/** A model on a time grid: each asset's process, their correlation and the discounting. Threads share it. */
public final class MarketProcess {
    final List<AssetProcess> assets;
    final Correlation correlation;

    private final double[] decay;

    /** With {@code euler}, lognormal spots and discounting take the paper's first-order steps in place of exact ones. */
    public MarketProcess(Model model, double[] times, boolean euler) {

        correlation = model.correlation();
        assets = IntStream.range(0, model.size())
                .mapToObj(i -> process(model.assets().get(i), model.defaultDrift(i), times, euler))
                .toList();
        Curve discounting = model.discounting();
        decay = new double[times.length - 1];
        for (int step = 0; step < decay.length; step++) {
            double interest = discounting.integral(times[step], times[step + 1]);
            decay[step] = euler ? -interest / (1 + interest) : StrictMath.expm1(-interest);
        }
    }

    private static AssetProcess process(Asset asset, Curve defaultDrift, double[] times, boolean euler) {
        if (asset.stochastic() != null) {
            return new StochasticVolatilityProcess(asset, asset.varianceLaw(), defaultDrift, times);
        }
        return asset.hasSurface()
                ? new LocalVolatilityProcess(asset, defaultDrift, times)
                : new Lognormal(asset, defaultDrift, times, euler);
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
