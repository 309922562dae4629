package backstep.math.graph;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.support.Limits;
import backstep.support.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Runs programs on rows. It holds their scratch rows, so it serves one thread. */
public final class Machine {
    /** Sums of a few dozen equal coupons are this close to their total, in floats. */
    private static final double ROUNDING = 2e-6;

    private final RowFunctions k;
    private final boolean strict;
    private final float[] gap = Rows.row();
    private final float[] spare = Rows.row();
    private final float[] ones = Rows.constant(1);
    private float[][] rows = new float[0][];
    private float[][] scratch = new float[0][];

    /** The correlation, where every pair has the same. Any other needs the metric. */
    private double common;

    private float[][] metric = new float[0][];
    private float[][] weights = new float[0][];
    private float[][] independent = new float[0][];

    /** Sees, and may change, what each step of a program has just put out. */
    public interface Observer {
        Observer NONE = (index, step, out, operand) -> {};

        /** {@code operand} is the step's first, or for a comparison its left side less its right. */
        void see(int index, Program.Step step, float[] out, float[] operand);
    }

    /** Without {@code strict}, a guard never reports its fault. */
    public Machine(RowFunctions kernels, boolean strict) {
        k = kernels;
        this.strict = strict;
    }

    /** Takes norms under a correlation matrix with this lower factor, in place of none. */
    public Machine correlatedBy(double[][] matrix, float[][] factor) {
        int n = factor.length;
        common = n > 1 ? matrix[1][0] : 0;
        if (common >= 0
                && IntStream.range(0, n)
                        .allMatch(i -> Arrays.stream(matrix[i], 0, i).allMatch(pair -> pair == common))) {
            return this;
        }
        common = 0;
        // The transpose, in reverse order, is lower triangular too.
        metric = IntStream.range(0, n)
                .mapToObj(i -> Rows.weights(n, j -> factor[n - 1 - j][n - 1 - i]))
                .toArray(float[][]::new);
        weights = new float[n][];
        independent = Rows.matrix(n);
        return this;
    }

    /** The inputs are the spots and then the state. They are left as they are. */
    public void run(Program program, float[][] spots, float[][] state, Observer observer) {
        if (scratch.length < program.rows() - program.inputs() || rows.length < program.rows()) {
            Limits.requireMemory((double) program.rows() * LANES * Float.BYTES, "the script's rows");
            scratch = Rows.matrix(Math.max(scratch.length, program.rows() - program.inputs()));
            rows = new float[program.inputs() + scratch.length][];
            System.arraycopy(scratch, 0, rows, program.inputs(), scratch.length);
        }
        System.arraycopy(spots, 0, rows, 0, spots.length);
        System.arraycopy(state, 0, rows, spots.length, program.inputs() - spots.length);
        List<Program.Step> steps = program.steps();
        for (int index = 0; index < steps.size(); index++) {
            Program.Step step = steps.get(index);
            float[] out = rows[step.out()];
            if (step.op() == Op.CONSTANT) {
                k.fill(out, step.a());
            } else {
                float[] x = step.op() == Op.AT_LEAST ? difference(step) : rows[step.in()[0]];
                apply(step, out, x);
                observer.see(index, step, out, x);
            }
        }
    }

    /** An output of the program that ran last. The row is reused by the next run. */
    public float[] result(Program program, int output) {
        return rows[program.results()[output]];
    }

    private void apply(Program.Step step, float[] out, float[] x) {
        int[] in = step.in();
        switch (step.op()) {
            case AFFINE -> k.affine(out, step.a(), x, step.b());
            case COMBINE -> k.combine(out, step.a(), x, step.b(), rows[in[1]]);
            case MUL -> k.mul(out, x, rows[in[1]]);
            case DIV -> k.div(out, x, rows[in[1]]);
            case MIN -> k.min(out, x, rows[in[1]]);
            case MAX -> k.max(out, x, rows[in[1]]);
            case CLAMP -> k.clamp(out, x, step.a(), step.b());
            case MIX -> k.mix(out, x, rows[in[1]], rows[in[2]]);
            case AT_LEAST -> compare(step, out);
            case POSITIVE -> k.atLeast(out, x, Float.MIN_NORMAL);
            case EXP -> k.exp(out, x);
            case LOG -> k.log(out, x);
            case SQRT -> k.sqrt(out, x);
            case DISTRIBUTION -> k.distribution(out, step.a(), x, step.b());
            case HAZARD -> k.plain().hazard(out, x, rows[in[1]], step.b());
            case NORM -> norm(out, in);
            case GUARD -> {
                if (k.screen(out, x, step.a(), step.b(), rows[in[1]]) && strict) {
                    throw new Refusal("product", step.fault() + " on some path");
                }
            }
            case CONSTANT, INPUT, SLOPED -> throw new IllegalStateException(step.op() + " is not an operation");
        }
    }

    private float[] difference(Program.Step step) {
        int left = step.in()[0];
        int right = step.in()[1];
        if (left == Program.NO_ROW || right == Program.NO_ROW) {
            int sign = left == Program.NO_ROW ? -1 : 1;
            k.affine(gap, sign, rows[Math.max(left, right)], -sign * step.a());
        } else {
            k.combine(gap, 1, rows[left], -1, rows[right]);
        }
        return gap;
    }

    private void compare(Program.Step step, float[] out) {
        if (!step.tolerant() || Math.min(step.in()[0], step.in()[1]) == Program.NO_ROW) {
            k.atLeast(out, gap, step.tolerant() ? -ROUNDING * Math.max(1, Math.abs(step.a())) : 0);
            return;
        }
        float[] right = rows[step.in()[1]];
        k.affine(spare, -1, right, 0);
        k.max(spare, spare, right);
        k.max(spare, spare, ones);
        k.combine(spare, 1, gap, ROUNDING, spare);
        k.atLeast(out, spare, 0);
    }

    private void norm(float[] out, int[] in) {
        for (int i = 0; i < weights.length; i++) {
            weights[i] = rows[in[in.length - 1 - i]];
        }
        if (metric.length > 0) {
            k.plain().triangular(independent, metric, weights);
        }
        Rows.fill(out, 0);
        Rows.fill(spare, 0);
        for (int i = 0; i < in.length; i++) {
            float[] weight = metric.length > 0 ? independent[i] : rows[in[i]];
            k.mulAdd(out, weight, weight, out);
            if (common > 0) {
                k.combine(spare, 1, spare, 1, weight);
            }
        }
        k.mul(spare, spare, spare);
        k.combine(out, 1 - common, out, common, spare);
        k.sqrt(out, out);
    }
}
