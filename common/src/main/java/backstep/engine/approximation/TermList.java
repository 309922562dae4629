package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.ArrayList;
import java.util.List;

/** Builds a basis term by term. Rows are made on the first pass and reused after it. */
final class TermList {
    private final Kernels k;
    private final List<float[]> rows = new ArrayList<>();
    private float[][] finished = new float[0][];
    private int used;

    TermList(Kernels kernels) {
        k = kernels;
        rows.add(Rows.constant(1));
    }

    /** Starts a pass. The first term is the constant. */
    void begin() {
        used = 1;
    }

    /** The next term's row, for the caller to fill. */
    float[] next() {
        if (used == rows.size()) {
            rows.add(Rows.row());
        }
        return rows.get(used++);
    }

    float[] add(float[] x) {
        float[] term = next();
        Rows.copy(term, x);
        return term;
    }

    float[] product(float[] x, float[] y) {
        float[] term = next();
        k.mul(term, x, y);
        return term;
    }

    /** ((knot - slope x)+)^2: it shapes the fit below the knot, and leaves it linear above. */
    float[] hinge(double knot, double slope, float[] x) {
        float[] term = next();
        k.affine(term, -slope, x, knot);
        k.clamp(term, term, 0, Float.MAX_VALUE);
        k.mul(term, term, term);
        return term;
    }

    /** Adds each of the first {@code count} terms again, times a row. */
    void cross(int count, float[] by) {
        for (int i = 0; i < count; i++) {
            product(rows.get(i), by);
        }
    }

    int count() {
        return used;
    }

    float[][] finish() {
        if (finished.length != used) {
            finished = rows.subList(0, used).toArray(float[][]::new);
        }
        return finished;
    }
}
