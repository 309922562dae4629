package backstep.process;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;

/**
 * One time step of y, the logarithm of an asset's martingale. A kind of step is all that a model of volatility adds: growth,
 * dividends, quantos and credit are the same for all, and belong to the {@link AssetProcess}. Threads share it.
 */
sealed interface Step permits Step.Lognormal, Step.Euler, LocalStep, LongStep, VarianceStep {
    /** The state's first row is y. A stochastic variance follows it, and then a row for what its own motion added. */
    void take(Kernels k, float[][] state, float[][] shocks);

    /** The numbers that a change of the market moves. */
    double[] constants();

    /**
     * Adds the derivatives of a value in the constants to {@code gradient}, given its derivative in the next y. Where that is not
     * zero, it turns the first rows of the state and of the shocks into the next y's derivatives in them.
     */
    void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient);

    /** What a step was given, the y that it left, and scratch space. */
    record Taken(float[][] state, float[][] shocks, float[] next, float[][] rows, int[] lanes) {}

    /** For a volatility that depends on time alone. It is exact. */
    record Lognormal(double deviation) implements Step {
        @Override
        public void take(Kernels k, float[][] state, float[][] shocks) {
            k.combine(state[0], 1, state[0], deviation, shocks[0]);
            k.affine(state[0], 1, state[0], -deviation * deviation / 2);
        }

        @Override
        public double[] constants() {
            return new double[] {deviation};
        }

        @Override
        public void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient) {
            k.affine(taken.shocks()[0], 1, taken.shocks()[0], -deviation);
            gradient[0] += Rows.dot(adjoint, taken.shocks()[0]);
            Rows.fill(taken.state()[0], 1);
            Rows.fill(taken.shocks()[0], deviation);
        }
    }

    /** The paper's step, which multiplies the martingale by 1 + deviation x z. */
    record Euler(double deviation) implements Step {
        @Override
        public void take(Kernels k, float[][] state, float[][] shocks) {
            k.affine(state[1], deviation, shocks[0], 1);
            k.clamp(state[1], state[1], Asset.FLOOR, Float.MAX_VALUE);
            k.log(state[1], state[1]);
            k.combine(state[0], 1, state[0], 1, state[1]);
        }

        @Override
        public double[] constants() {
            return new double[] {deviation};
        }

        @Override
        public void differentiate(Kernels k, Taken taken, float[] adjoint, double[] gradient) {
            throw new IllegalStateException("Greeks take exact steps");
        }
    }
}
