package backstep.process;

import backstep.market.Curve;
import backstep.market.HestonParameter;
import backstep.market.heston.Heston;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.variance.Decorrelation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a {@link StochasticVolatilityProcess}, for changes that leave the variance's shocks and the times as they are. A step's
 * constants are those of any {@link LeverageAdjoint}, and then those named here. Without a leverage function, quotes act through Heston's five
 * parameters, and the asset is simulated again under each of those.
 */
final class StochasticAdjoint implements AssetAdjoint {
    private static final int DRIFT = LeverageAdjoint.CONSTANTS;
    private static final int CASH = DRIFT + 1;

    /** Of the spot at the step's end. */
    private static final int CERTAIN = CASH + 1;

    private static final int RISKY = CERTAIN + 1;

    /** Of the first step, as the parameters after it are. */
    private static final int START = RISKY + 1;

    private static final int PARAMETERS = START + 1;
    private static final int CONSTANTS = PARAMETERS + HestonParameter.values().length;

    /** Relative, but for rho, where it is a share of the way to -1 or 1. */
    private static final double BUMP = 0.04;

    private final double[] times;
    private final VarianceLaw law;
    private final VarianceStep[] steps;
    private final @Nullable LeverageAdjoint leverage;
    private final double[][] base;
    private final List<Leg> legs = new ArrayList<>();

    /** One side of a parameter's central difference. */
    private record Leg(int constant, double weight, AssetProcess process) {}

    StochasticAdjoint(Asset asset, Curve defaultDrift, double[] times) {
        this.times = times;
        law = asset.varianceLaw();
        steps = VarianceStep.along(law, times, asset::quantoDrift);
        leverage = law.leverage() == null ? null : new LeverageAdjoint(asset, times);
        base = constants(asset, defaultDrift, times);
        for (HestonParameter moved :
                leverage == null ? List.of(HestonParameter.values()) : List.<HestonParameter>of()) {
            double value = law.heston().get(moved);
            double bump = BUMP * (moved == HestonParameter.RHO ? 1 - Math.abs(value) : value);
            for (int side = -1; side <= 1 && bump > 0; side += 2) {
                double bumped = value + side * bump;
                Heston heston =
                        Heston.of(each -> each == moved ? bumped : law.heston().get(each));
                VarianceLaw other = new VarianceLaw(heston, Decorrelation.of(heston, false), null, null, List.of());
                legs.add(new Leg(
                        parameter(moved),
                        side / (2 * bump),
                        new StochasticVolatilityProcess(asset, other, defaultDrift, times)));
            }
        }
    }

    private static int parameter(HestonParameter parameter) {
        return PARAMETERS + List.of(HestonParameter.values()).indexOf(parameter);
    }

    @Override
    public double[][] constants(Asset shifted, Curve defaultDrift, double[] aged) {
        VarianceLaw moved = shifted.varianceLaw();
        SpotLevels levels = SpotLevels.of(shifted, aged);
        double[][] constants = leverage == null ? new double[steps.length][0] : leverage.constants(moved, aged);
        for (int step = 0; step < steps.length; step++) {
            constants[step] = Arrays.copyOf(constants[step], CONSTANTS);
            constants[step][DRIFT] = defaultDrift.integral(aged[step], aged[step + 1]);
            constants[step][CASH] = StochasticVolatilityProcess.cash(shifted, aged[step], aged[step + 1]);
            constants[step][CERTAIN] = levels.certain()[step + 1];
            constants[step][RISKY] = levels.risky()[step + 1];
        }
        constants[0][START] = levels.start();
        for (HestonParameter each : HestonParameter.values()) {
            constants[0][parameter(each)] = moved.heston().get(each);
        }
        return constants;
    }

    @Override
    public Sweep open(Kernels kernels) {
        return new Pairs(kernels);
    }

    private final class Pairs implements Sweep {
        private final Kernels k;
        private final double[][] gradient = new double[steps.length][CONSTANTS];
        private final LeverageAdjoint.@Nullable Backward tables;
        private final List<AssetProcess.Paths> replays;

        /** By step: y and the variance as the kernel took them, y as it left it, and exp(y) at the step's end. */
        private final float[][] starts = Rows.matrix(steps.length);

        private final float[][] variances = Rows.matrix(steps.length);
        private final float[][] ends = Rows.matrix(steps.length);
        private final float[][] martingales = Rows.matrix(steps.length);
        private final float[] y = Rows.row();
        private final float[] v = Rows.row();
        private final float[] adjoint = Rows.row();
        private final float[] scratch = Rows.row();
        private final float[] ones = Rows.constant(1);

        Pairs(Kernels kernels) {
            k = kernels;
            tables = leverage == null ? null : leverage.new Backward(kernels);
            replays = legs.stream().map(leg -> leg.process().open(kernels)).toList();
        }

        @Override
        public void forward(float[][][] shocks, float[][] spots) {
            Rows.fill(y, base[0][START]);
            Rows.fill(v, law.heston().v0());
            for (int step = 0; step < steps.length; step++) {
                if (times[step + 1] > times[step]) {
                    k.affine(starts[step], 1, y, base[step][DRIFT] / 2);
                    Rows.copy(variances[step], v);
                    Rows.copy(ends[step], starts[step]);
                    k.varianceStep(ends[step], v, scratch, shocks[step], steps[step].terms());
                    k.affine(y, 1, ends[step], base[step][DRIFT] / 2);
                }
                if (base[step][CASH] > 0) {
                    StochasticVolatilityProcess.pay(k, y, base[step][CASH]);
                }
                if (spots[step].length > 0 || base[step][CASH] > 0) {
                    k.exp(martingales[step], y);
                }
                if (spots[step].length > 0) {
                    k.affine(spots[step], base[step][RISKY], martingales[step], base[step][CERTAIN]);
                }
            }
        }

        /** It leaves out the derivatives in the shocks. */
        @Override
        public void backward(float[][][] shocks, float[][] seeds, float[][] shockAdjoints) {
            Rows.fill(adjoint, 0);
            for (int step = steps.length - 1; step >= 0; step--) {
                if (seeds[step].length > 0) {
                    k.mul(scratch, seeds[step], martingales[step]);
                    gradient[step][CERTAIN] += Rows.dot(seeds[step], ones);
                    gradient[step][RISKY] += Rows.dot(scratch, ones);
                    k.combine(adjoint, 1, adjoint, base[step][RISKY], scratch);
                }
                if (base[step][CASH] > 0) {
                    unpay(step);
                }
                gradient[step][DRIFT] += Rows.dot(adjoint, ones) / 2;
                if (tables != null && times[step + 1] > times[step]) {
                    tables.back(step, starts[step], variances[step], shocks[step], ends[step], adjoint, gradient[step]);
                }
                gradient[step][DRIFT] += Rows.dot(adjoint, ones) / 2;
            }
            gradient[0][START] += Rows.dot(adjoint, ones);
            for (int i = 0; i < legs.size(); i++) {
                gradient[0][legs.get(i).constant()] += legs.get(i).weight() * change(replays.get(i), shocks, seeds);
            }
        }

        /** The dividend c took the martingale from m to (1 + c) m - c. */
        private void unpay(int step) {
            double cash = base[step][CASH];
            k.atLeast(scratch, martingales[step], 1.001 * Asset.FLOOR);
            k.mul(adjoint, adjoint, scratch);
            k.div(scratch, adjoint, martingales[step]);
            gradient[step][CASH] += (Rows.dot(adjoint, ones) - Rows.dot(scratch, ones)) / (1 + cash);
            k.combine(adjoint, 1, adjoint, cash, scratch);
        }

        /** What other parameters add to the value, to first order in the spots. */
        private double change(AssetProcess.Paths paths, float[][][] shocks, float[][] seeds) {
            double change = 0;
            paths.start(0);
            for (int step = 0; step < steps.length; step++) {
                paths.step(step, shocks[step]);
                if (seeds[step].length > 0) {
                    paths.observe(step + 1);
                    k.combine(scratch, 1, paths.spot(), -base[step][RISKY], martingales[step]);
                    change += Rows.dot(scratch, seeds[step]);
                }
            }
            return change;
        }

        @Override
        public double[][] gradient() {
            return gradient;
        }
    }
}
