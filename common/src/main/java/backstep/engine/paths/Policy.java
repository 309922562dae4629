package backstep.engine.paths;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a solver learnt, frozen. Valuation, bounds, Greeks and scenarios all start from it.
 *
 * @param forwardStart the forward method's initial value; null for the backward recursion
 */
public record Policy(
        Simulation simulation,
        @Nullable Hedge hedge,
        ExerciseRule rule,
        @Nullable Double forwardStart) implements Serializable {
    public Policy(Simulation simulation, @Nullable Hedge hedge, ExerciseRule rule) {
        this(simulation, hedge, rule, null);
    }

    public Policy with(Simulation other) {
        return new Policy(other, hedge, rule, forwardStart);
    }

    /** On another grid. It must have the same periods where the hedge has a network for each. */
    public Policy on(Grid grid) {
        return grid.market().isSameAs(simulation.grid().market())
                        && grid.periods() == simulation.grid().periods()
                        && grid.triggers()
                                .keySet()
                                .equals(simulation.grid().triggers().keySet())
                ? this
                : with(simulation.with(simulation.model(), grid));
    }

    public Policy with(@Nullable Hedge other) {
        return new Policy(simulation, other, rule, forwardStart);
    }

    /** Its rule alone, on another grid. */
    public Policy unhedgedOn(Grid grid) {
        return new Policy(on(grid).simulation, null, rule);
    }

    public Policy with(ExerciseRule other) {
        return new Policy(simulation, hedge, other, forwardStart);
    }
}
