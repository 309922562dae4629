package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.support.Limits;
import backstep.support.Refusal;
import backstep.support.Words;

/** The paper's basis: the monomials up to degree two in the spots, and in the path state where that varies. */
public final class QuadraticBasis implements Basis {
    private final Kernels k;
    private final int assets;
    private final int variables;
    private final float[][] terms;

    public QuadraticBasis(int assets, int states, Kernels kernels) {
        k = kernels;
        this.assets = assets;
        variables = assets + states;
        long size = (variables + 1L) * (variables + 2) / 2;
        if (size > Limits.REGRESSION_TERMS) {
            throw new Refusal(
                    "underlyings",
                    "the quadratic basis would have " + Words.count(size) + " terms, past the limit of "
                            + Words.count(Limits.REGRESSION_TERMS) + ": use the contract's basis");
        }
        terms = Rows.matrix((int) size);
        Rows.fill(terms[0], 1);
    }

    @Override
    public int size() {
        return terms.length;
    }

    @Override
    public boolean netOfStop() {
        return false;
    }

    @Override
    public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
        for (int i = 0; i < variables; i++) {
            // Centring spans the same functions, and keeps the squares apart from the linear terms.
            k.affine(terms[1 + i], 1, i < assets ? spots[i] : state[i - assets], i < assets ? -1 : 0);
        }
        int next = 1 + variables;
        for (int i = 1; i <= variables; i++) {
            for (int j = 1; j <= i; j++) {
                k.mul(terms[next++], terms[i], terms[j]);
            }
        }
        return terms;
    }
}
