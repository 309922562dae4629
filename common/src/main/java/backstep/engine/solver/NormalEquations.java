package backstep.engine.solver;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.approximation.Basis;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.EventCash;
import java.util.stream.Stream;

/**
 * Adds up one date's regression over blocks of paths. It serves one thread.
 *
 * <p>A path's weight is 1 / (1 + size^2 + (advantage / focus)^2). Its size, the greater of its stop value and of an unbounded contract's
 * mean spot, is what its noise grows with: unweighted, a few huge paths would rule the fit. Its advantage is a first fit's estimate of what
 * going on gains. Only the sign of that decides, so the fit must be best where it is small. The paper's basis takes no weights.
 *
 *
 * <p>The sums are the number of paths and the packed Gram matrix of the terms and the target, for each half of the lanes in turn. Without
 * rivals, the first half has all the lanes.
 */
final class NormalEquations {
    private final Kernels k;
    private final Simulation simulation;
    private final boolean unbounded;
    private final Basis basis;
    private final int own;
    private final Gram[] grams;

    /** And then the target. */
    private final float[][] terms;

    private final float[] weight = Rows.row();

    private final float[][] scratch = Rows.matrix(1);

    /** The basis may be that of rivals, which begins with the rule's {@code own} terms. */
    NormalEquations(Simulation simulation, Basis basis, int own, Kernels kernels) {
        k = kernels;
        this.simulation = simulation;
        this.basis = basis;
        this.own = own;
        unbounded = simulation.isUnbounded();
        terms = new float[basis.size() + 1][];
        terms[basis.size()] = Rows.row();
        grams = Stream.generate(() -> new Gram(terms.length, kernels))
                .limit(basis.size() > own ? 2 : 1)
                .toArray(Gram[]::new);
    }

    /** The length of one half's sums. */
    static int width(int terms) {
        return 1 + Gram.packedLength(terms + 1);
    }

    int width() {
        return grams.length * width(basis.size());
    }

    /** {@code live} marks the sample's lanes, and is used up. */
    void add(
            RegressionSample.Question question,
            int event,
            ForwardPass paths,
            EventCash<float[]> cash,
            float[] continuationValue,
            float[] live,
            double[] sums) {
        System.arraycopy(
                basis.terms(event, paths.market.observed.spots(), paths.contract.seen, cash.stopValue),
                0,
                terms,
                0,
                basis.size());
        k.combine(terms[basis.size()], 1, continuationValue, basis.netOfStop() ? -1 : 0, cash.stopValue);
        k.mul(live, live, cash.mayStop);
        Rows.fill(weight, 1);
        if (!simulation.quadratic()) {
            weigh(
                    question.focus(),
                    question.rule().coefficients()[event],
                    paths.market.observed.spots(),
                    cash.stopValue);
        }
        for (int half = 0, lanes = LANES / grams.length; half < grams.length; half++) {
            Rows.fill(scratch[0], 0);
            System.arraycopy(live, half * lanes, scratch[0], half * lanes, lanes);
            sums[half * width(basis.size())] += Rows.dot(scratch[0], scratch[0]);
            k.div(scratch[0], scratch[0], weight);
            grams[half].add(terms, scratch[0]);
        }
    }

    /** Leaves the inverse of each weight's root. */
    private void weigh(double focus, float[] guide, float[][] spots, float[] stopValue) {
        Rows.fill(weight, 0);
        for (int i = 0; unbounded && i < spots.length; i++) {
            k.combine(weight, 1, weight, 1.0 / spots.length, spots[i]);
        }
        k.mul(weight, weight, weight);
        k.mul(scratch[0], stopValue, stopValue);
        k.max(weight, weight, scratch[0]);
        k.affine(weight, 1, weight, 1);
        if (guide.length > 0) {
            k.linear(scratch, new float[][] {guide}, terms, own, false);
            k.affine(scratch[0], 1 / focus, scratch[0], 0);
            k.mulAdd(weight, scratch[0], scratch[0], weight);
        }
        k.sqrt(weight, weight);
    }

    /** Ends a chunk. */
    void drainTo(double[] sums) {
        for (int half = 0; half < grams.length; half++) {
            grams[half].drainTo(sums, half * width(basis.size()) + 1);
        }
    }
}
