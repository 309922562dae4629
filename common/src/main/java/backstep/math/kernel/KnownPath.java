package backstep.math.kernel;

/** Arithmetic on a single path, in double. Each number is an array of one. */
public final class KnownPath implements Arithmetic<double[]> {
    /** A fixing exactly on a barrier is on it, whatever the division rounds to. */
    private static final double ROUNDING = 1e-12;

    @Override
    public double[] constant(double value) {
        return new double[] {value};
    }

    @Override
    public void fill(double[] out, double value) {
        out[0] = value;
    }

    @Override
    public void copy(double[] out, double[] x) {
        out[0] = x[0];
    }

    @Override
    public void affine(double[] out, double a, double[] x, double b) {
        out[0] = a * x[0] + b;
    }

    @Override
    public void combine(double[] out, double a, double[] x, double b, double[] y) {
        out[0] = a * x[0] + b * y[0];
    }

    @Override
    public void mul(double[] out, double[] x, double[] y) {
        out[0] = x[0] * y[0];
    }

    @Override
    public void mulAdd(double[] out, double[] x, double[] y, double[] z) {
        out[0] = x[0] * y[0] + z[0];
    }

    @Override
    public void max(double[] out, double[] x, double[] y) {
        out[0] = Math.max(x[0], y[0]);
    }

    @Override
    public void clamp(double[] out, double[] x, double low, double high) {
        out[0] = Math.max(low, Math.min(high, x[0]));
    }

    @Override
    public void atLeast(double[] out, double[] x, double level) {
        out[0] = x[0] >= level - ROUNDING ? 1 : 0;
    }
}
