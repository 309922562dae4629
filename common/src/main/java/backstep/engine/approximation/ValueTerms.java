package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.List;

/** The terms that a value is regressed on: its variables, their products, and splines in the first few. A flag doubles the leading terms. It serves one thread. */
public final class ValueTerms {
    /** Past this many variables, the rest are multiplied only by the first. */
    private static final int PAIRED = 7;

    private static final int MOST_VARIABLES = 20;

    /** Products stop growing this many deviations out, where few paths could pin them down. */
    private static final double FAR = 4;

    private final Kernels k;
    private final int splined;
    private final boolean flagged;
    private final TermList terms;
    private final float[][] held = Rows.matrix(MOST_VARIABLES);

    public ValueTerms(ValueVariables variables, Kernels kernels) {
        k = kernels;
        splined = variables.splined();
        flagged = variables.endsWithFlag();
        terms = new TermList(kernels);
    }

    /** The first two are the constant and the first variable. The rows are reused by the next call. */
    public float[][] of(float[][] variables, List<Spread> spreads) {
        int count = Math.min(variables.length - (flagged ? 1 : 0), MOST_VARIABLES);
        terms.begin();
        for (int i = 0; i < count; i++) {
            float[] variable = terms.next();
            k.affine(
                    variable,
                    1 / spreads.get(i).deviation(),
                    variables[i],
                    -spreads.get(i).mean() / spreads.get(i).deviation());
            k.clamp(held[i], variable, -FAR, FAR);
            if (i >= splined) {
                Rows.copy(variable, held[i]);
            }
        }
        spline(0, spreads.get(0).knots(), 1);
        int leading = terms.count();
        for (int i = 1; i < Math.min(splined, count); i++) {
            spline(i, spreads.get(i).knots(), 2);
        }
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < (i < PAIRED ? i + 1 : 1); j++) {
                terms.product(held[i], held[j]);
            }
        }
        if (flagged) {
            terms.cross(leading, variables[variables.length - 1]);
        }
        return terms.finish();
    }

    /** Each hinge bends the nearer tail, and leaves the bulk of the paths alone. */
    private void spline(int variable, double[] knots, int stride) {
        for (int knot = 0; knot < knots.length; knot += stride) {
            int side = 2 * knot < knots.length ? 1 : -1;
            terms.hinge(side * knots[knot], side, held[variable]);
        }
    }
}
