package backstep.math.graph;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import java.util.function.ToDoubleFunction;

/** The operations that a contract's cash is stated in, each of which also leaves its derivatives on a tape. */
public final class TapedKernels implements RowFunctions {
    /** A caller's own function may jump, so its slope is taken over this relative move each way. */
    private static final double MOVE = 0.005;

    private final Kernels k;
    private final AdjointTape tape;
    private final float[] ones = Rows.constant(1);
    private final float[] scratch = Rows.row();

    public TapedKernels(Kernels kernels, AdjointTape tape) {
        k = kernels;
        this.tape = tape;
    }

    public AdjointTape tape() {
        return tape;
    }

    @Override
    public void fill(float[] out, double value) {
        Rows.fill(out, value);
        tape.result(out);
    }

    @Override
    public void copy(float[] out, float[] x) {
        Rows.copy(out, x);
        tape.assign(out, tape.node(x));
    }

    @Override
    public void affine(float[] out, double a, float[] x, double b) {
        k.affine(out, a, x, b);
        if (a == 1) {
            tape.assign(out, tape.node(x));
        } else {
            tape.link(x, a);
            tape.result(out);
        }
    }

    @Override
    public void combine(float[] out, double a, float[] x, double b, float[] y) {
        tape.link(x, a);
        tape.link(y, b);
        k.combine(out, a, x, b, y);
        tape.result(out);
    }

    @Override
    public void mul(float[] out, float[] x, float[] y) {
        keep(x, 1, y, 0);
        keep(y, 1, x, 0);
        k.mul(out, x, y);
        tape.result(out);
    }

    @Override
    public void mulAdd(float[] out, float[] x, float[] y, float[] z) {
        keep(x, 1, y, 0);
        keep(y, 1, x, 0);
        tape.link(z, 1);
        k.mulAdd(out, x, y, z);
        tape.result(out);
    }

    @Override
    public void div(float[] out, float[] x, float[] y) {
        k.div(scratch, ones, y);
        keep(x, 1, scratch, 0);
        k.mul(scratch, scratch, scratch);
        k.mul(scratch, scratch, x);
        keep(y, -1, scratch, 0);
        k.div(out, x, y);
        tape.result(out);
    }

    @Override
    public void max(float[] out, float[] x, float[] y) {
        choose(x, y, 1);
        k.max(out, x, y);
        tape.result(out);
    }

    @Override
    public void min(float[] out, float[] x, float[] y) {
        choose(x, y, -1);
        k.min(out, x, y);
        tape.result(out);
    }

    private void choose(float[] x, float[] y, int sign) {
        k.combine(scratch, sign, x, -sign, y);
        k.atLeast(scratch, scratch, 0);
        keep(x, 1, scratch, 0);
        keep(y, -1, scratch, 1);
    }

    @Override
    public void clamp(float[] out, float[] x, double low, double high) {
        inside(x, low, high);
        k.clamp(out, x, low, high);
        tape.result(out);
    }

    @Override
    public boolean screen(float[] out, float[] x, double low, double high, float[] watched) {
        inside(x, low, high);
        boolean replaced = k.screen(out, x, low, high, watched);
        tape.result(out);
        return replaced;
    }

    private void inside(float[] x, double low, double high) {
        float[] slope = tape.slope(x);
        if (slope != null) {
            k.atLeast(slope, x, low);
            k.atLeast(scratch, x, Math.nextUp((float) high));
            k.combine(slope, 1, slope, -1, scratch);
        }
    }

    @Override
    public void atLeast(float[] out, float[] x, double level) {
        k.atLeast(out, x, level);
        tape.result(out);
    }

    @Override
    public void mix(float[] out, float[] weight, float[] x, float[] y) {
        k.combine(scratch, 1, x, -1, y);
        keep(weight, 1, scratch, 0);
        keep(x, 1, weight, 0);
        keep(y, -1, weight, 1);
        k.mix(out, weight, x, y);
        tape.result(out);
    }

    @Override
    public void exp(float[] out, float[] x) {
        k.exp(out, x);
        keep(x, 1, out, 0);
        tape.result(out);
    }

    @Override
    public void log(float[] out, float[] x) {
        k.div(scratch, ones, x);
        keep(x, 1, scratch, 0);
        k.log(out, x);
        tape.result(out);
    }

    @Override
    public void distribution(float[] out, double a, float[] x, double b) {
        keepBell(x, x, -1, a / Math.sqrt(2 * Math.PI));
        k.distribution(out, a, x, b);
        tape.result(out);
    }

    @Override
    public void quantile(float[] out, float[] chance) {
        k.quantile(out, chance);
        keepBell(chance, out, 1, Math.sqrt(2 * Math.PI));
        tape.result(out);
    }

    /** The derivative in an operand is a multiple of exp(sign x^2 / 2). */
    private void keepBell(float[] operand, float[] x, int sign, double multiple) {
        k.mul(scratch, x, x);
        k.affine(scratch, sign / 2.0, scratch, 0);
        k.exp(scratch, scratch);
        keep(operand, multiple, scratch, 0);
    }

    @Override
    public void sqrt(float[] out, float[] x) {
        k.sqrt(out, x);
        k.clamp(scratch, out, 1e-6, Float.MAX_VALUE);
        k.div(scratch, ones, scratch);
        keep(x, 0.5, scratch, 0);
        tape.result(out);
    }

    @Override
    public void linear(float[][] out, float[][] weights, float[][] in, int inputs, boolean rectify) {
        k.linear(out, weights, in, inputs, false);
        for (int o = 0; o < out.length; o++) {
            for (int i = 0; i < inputs; i++) {
                tape.link(in[i], weights[o][i]);
            }
            tape.result(out[o]);
            if (rectify) {
                clamp(out[o], out[o], 0, Float.MAX_VALUE);
            }
        }
    }

    @Override
    public void map(float[] out, float[][] in, ToDoubleFunction<double[]> function) {
        for (int i = 0; i < in.length; i++) {
            float[] slope = tape.slope(in[i]);
            int moved = i;
            if (slope != null) {
                k.map(slope, in, values -> {
                    double at = values[moved];
                    values[moved] = at * (1 + MOVE);
                    double up = function.applyAsDouble(values);
                    values[moved] = at * (1 - MOVE);
                    return (up - function.applyAsDouble(values)) / (2 * MOVE * at);
                });
            }
        }
        k.map(out, in, function);
        tape.result(out);
    }

    @Override
    public Kernels plain() {
        return k;
    }

    /** The derivative in an operand is a times a row, plus b. */
    private void keep(float[] operand, double a, float[] row, double b) {
        float[] slope = tape.slope(operand);
        if (slope != null) {
            k.affine(slope, a, row, b);
        }
    }
}
