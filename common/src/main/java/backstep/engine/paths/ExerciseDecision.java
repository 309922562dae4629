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
    private final float[][] out = new float[1][];

    public ExerciseDecision(Simulation simulation, Kernels kernels) {
        k = kernels;
        basis = simulation.basis(kernels);
        events = simulation.contract().events();
    }

    /** Writes the estimated advantage of going on, and 1 where the rule stops. The state is as the event left it. */
    public void decide(
            ExerciseRule rule,
            int event,
            float[][] spots,
            float[][] state,
            EventCash<float[]> eventCash,
            float[] advantage,
            float[] stop) {
        weights[0] = rule.coefficients()[event];
        if (weights[0].length == 0) {
            Rows.fill(advantage, 0);
            Rows.fill(stop, 0);
            return;
        }
        out[0] = advantage;
        k.linear(out, weights, basis.terms(event, spots, state, eventCash.stopValue), basis.size(), false);
        if (!basis.netOfStop()) {
            k.combine(advantage, 1, advantage, -1, eventCash.stopValue);
        }
        k.affine(stop, -events.get(event).right().sign(), advantage, 0);
        k.atLeast(stop, stop, 0);
        k.mul(stop, stop, eventCash.mayStop);
    }
}
