package backstep.process;

import backstep.market.Curve;
import org.jspecify.annotations.Nullable;

/** A model on a time grid: the constants of every step, worked out once and shared between threads. */
public final class Dynamics {
    private static final int NODES = 241;

    final Model model;
    final boolean euler;
    /** By step, then asset. */
    final AssetStep[][] steps;

    private final double[] decay;

    /**
     * One asset's step.
     *
     * @param growth the expected relative change, before cash and a local quanto drift
     * @param cash the dividend at the step's end, in the asset's unit
     */
    record AssetStep(
            double deviation,
            double growth,
            double cash,
            @Nullable LocalStep local) {}

    /** The step's deviation at even nodes of the logarithm of the spot, from {@code first}. */
    record LocalStep(double first, double spacing, float[] deviations, double quantoDrift) {}

    /** With {@code euler}, spots and discounting both take the paper's first-order steps in place of exact ones. */
    public Dynamics(Model model, double[] times, boolean euler) {
        this.model = model;
        this.euler = euler;
        steps = new AssetStep[times.length - 1][model.size()];
        decay = new double[steps.length];
        for (int step = 0; step < steps.length; step++) {
            double interest = model.rates().integral(times[step], times[step + 1]);
            decay[step] = euler ? -interest / (1 + interest) : StrictMath.expm1(-interest);
        }
        for (int i = 0; i < model.size(); i++) {
            Asset asset = model.assets().get(i);
            Curve variance = asset.variance();
            LocalVolatility surface = asset.volatility().isSurface() ? new LocalVolatility(asset) : null;
            for (int step = 0; step < steps.length; step++) {
                steps[step][i] = step(asset, variance, surface, times[step], times[step + 1]);
            }
        }
    }

    /** A step's discount factor less 1: a float would round the factor itself the same way at every step. */
    public double decay(int step) {
        return decay[step];
    }

    private AssetStep step(Asset asset, Curve variance, @Nullable LocalVolatility surface, double from, double to) {
        double deviation = Model.deviation(variance, from, to);
        double carry = asset.carry(from, to) + (surface == null ? asset.quantoDrift(from, to) * deviation : 0);
        double jumps = asset.carry(from, to)
                - asset.funding().integral(from, to)
                + asset.dividendYield().integral(from, to);
        double growth = euler ? (1 + carry - jumps) * StrictMath.exp(jumps) - 1 : StrictMath.expm1(carry);
        LocalStep local = surface == null ? null : local(asset, variance, surface, from, to);
        return new AssetStep(deviation, growth, asset.cash(from, to) / asset.unit(), local);
    }

    private static LocalStep local(Asset asset, Curve variance, LocalVolatility surface, double from, double to) {
        double reach = 0.1 + 8 * Model.deviation(variance, 0, to);
        double spacing = 2 * reach / (NODES - 1);
        float[] deviations = new float[NODES];
        for (int node = 0; node < NODES; node++) {
            deviations[node] = (float) (surface.at(node * spacing - reach, (from + to) / 2) * Math.sqrt(to - from));
        }
        double first = StrictMath.log(asset.forward(from) / asset.unit()) - reach;
        return new LocalStep(first, spacing, deviations, asset.quantoDrift(from, to));
    }
}
