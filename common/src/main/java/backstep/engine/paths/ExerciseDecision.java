package backstep.engine.paths;

import backstep.engine.approximation.Basis;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.Event;
import backstep.product.EventCash;
import java.util.List;

/** Applies a rule to rows of paths. */
public final class ExerciseDecision {
    private final Kernels k;
    private final Basis basis;
    private final List<Event> events;
    private final float[][] weights = new float[1][];
    private final float[] known = Rows.row();
    private final float[][] out = new float[1][];

    public ExerciseDecision(Simulation simulation, Kernels kernels) {
        k = kernels;
        basis = simulation.basis(kernels);
        events = simulation.contract().events();
    }

    /**
     * Writes the estimated advantage of going on, and 1 where the rule stops. It does so also where the right is not offered, so long as
     * it would pay something: a rule knows nothing of paths that are out of the money. The state is as the event left it.
     */
    void decide(
            ExerciseRule rule,
            int event,
            float[][] spots,
            float[][] state,
            EventCash<float[]> eventCash,
            float[] advantage,
            float[] stop) {
        weights[0] = rule.coefficients()[event];

        out[0] = advantage;
        advantages(weights, event, spots, state, eventCash, out);
        k.affine(stop, -events.get(event).right().sign(), advantage, 0);
        k.atLeast(stop, stop, 0);
        k.max(known, eventCash.stopValue, eventCash.mayStop);
        k.atLeast(known, known, Float.MIN_NORMAL);
        k.mul(stop, stop, known);
    }

    /** Writes the advantage of going on by each of several sets of weights. */
    public void advantages(
            float[][] sets,
            int event,
            float[][] spots,
            float[][] state,
            EventCash<float[]> eventCash,
            float[][] advantages) {
        k.linear(advantages, sets, basis.terms(event, spots, state, eventCash.stopValue), basis.size(), false);
        for (int i = 0; !basis.netOfStop() && i < advantages.length; i++) {
            k.combine(advantages[i], 1, advantages[i], -1, eventCash.stopValue);
        }
    }
}
