package backstep.engine.approximation;

import backstep.math.kernel.Kernels;

/** A cubic in the stop value, and for each spot and each row of the state a cubic and its product with the stop value. */
final class CubicBasis implements Basis {
    private final Kernels k;
    private final TermList terms;
    private final int variables;

    CubicBasis(int assets, int states, Kernels kernels) {
        k = kernels;
        variables = assets + states;
        terms = new TermList(kernels);
    }

    @Override
    public int size() {
        return 4 + 4 * variables;
    }

    @Override
    public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
        terms.begin();
        terms.product(terms.product(terms.add(stopValue), stopValue), stopValue);
        for (int i = 0; i < variables; i++) {
            float[] move = terms.next();
            k.affine(move, 1, i < spots.length ? spots[i] : state[i - spots.length], i < spots.length ? -1 : 0);
            terms.product(terms.product(move, move), move);
            terms.product(move, stopValue);
        }
        return terms.finish();
    }
}
