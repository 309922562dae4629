package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.stream.Stream;

/** The exact steps of a {@link Lognormal} asset: the spot is multiplied by (1 + growth) exp(d z - d^2 / 2), and then pays its cash. */
final class LognormalAdjoint implements AssetAdjoint {
    private static final int DEVIATION = 0;
    private static final int GROWTH = 1;
    private static final int CASH = 2;

    /** Of the first step. */
    private static final int START = 3;

    private final double[][] base;

    LognormalAdjoint(Asset asset, Curve defaultDrift, double[] times) {
        base = constants(asset, defaultDrift, times);
    }

    @Override
    public double[][] constants(Asset shifted, Curve defaultDrift, double[] times) {
        Lognormal process = new Lognormal(shifted, defaultDrift, times, false);
        return Stream.of(process.steps)
                .map(step -> new double[] {step.deviation(), step.growth(), step.cash(), process.start})
                .toArray(double[][]::new);
    }

    @Override
    public Sweep open(Kernels kernels) {
        return new Spots(kernels);
    }

    private final class Spots implements Sweep {
        private final Kernels k;
        private final double[][] gradient = new double[base.length][START + 1];

        /** By step: the spot at its start, and last at the end. */
        private final float[][] levels = Rows.matrix(base.length + 1);

        private final float[][] factors = Rows.matrix(base.length);
        private final float[] adjoint = Rows.row();
        private final float[] scratch = Rows.row();
        private final float[] ones = Rows.constant(1);

        Spots(Kernels kernels) {
            k = kernels;
        }

        @Override
        public void forward(float[][][] shocks, float[][] spots) {
            Rows.fill(levels[0], base[0][START]);
            for (int step = 0; step < base.length; step++) {
                double deviation = base[step][DEVIATION];
                k.affine(
                        factors[step],
                        deviation,
                        shocks[step][0],
                        StrictMath.log1p(base[step][GROWTH]) - deviation * deviation / 2);
                k.exp(factors[step], factors[step]);
                float[] next = levels[step + 1];
                k.mul(next, levels[step], factors[step]);
                if (base[step][CASH] > 0) {
                    k.affine(next, 1, next, -base[step][CASH]);
                    k.clamp(next, next, Asset.FLOOR, Float.MAX_VALUE);
                }
                if (spots[step].length > 0) {
                    Rows.copy(spots[step], next);
                }
            }
        }

        @Override
        public void backward(float[][][] shocks, float[][] seeds, float[][] shockAdjoints) {
            Rows.fill(adjoint, 0);
            for (int step = base.length - 1; step >= 0; step--) {
                if (seeds[step].length > 0) {
                    k.combine(adjoint, 1, adjoint, 1, seeds[step]);
                }
                if (base[step][CASH] > 0) {
                    k.atLeast(scratch, levels[step + 1], 1.001 * Asset.FLOOR);
                    k.mul(adjoint, adjoint, scratch);
                    gradient[step][CASH] -= Rows.dot(adjoint, ones);
                }
                k.mul(adjoint, adjoint, factors[step]);
                k.mul(scratch, adjoint, levels[step]);
                double sum = Rows.dot(scratch, ones);
                gradient[step][GROWTH] += sum / (1 + base[step][GROWTH]);
                gradient[step][DEVIATION] += Rows.dot(scratch, shocks[step][0]) - base[step][DEVIATION] * sum;
                k.affine(shockAdjoints[step], base[step][DEVIATION], scratch, 0);
            }
            gradient[0][START] += Rows.dot(adjoint, ones);
        }

        @Override
        public double[][] gradient() {
            return gradient;
        }
    }
}
