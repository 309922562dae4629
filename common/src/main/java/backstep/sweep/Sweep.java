package backstep.sweep;

import backstep.contract.Payer;
import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.model.Dynamics;
import backstep.model.Shocks;
import backstep.model.Stepper;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Simulates a block forward, taping the hedge's gains, the contract's cash and the rule's decisions. One thread's. */
public final class Sweep {
    public final Kernels k;
    public final Simulation simulation;
    public final Dynamics dynamics;
    public final Stepper stepper;
    /** By asset, each in its own unit. */
    public final float[][] spots;

    public final float[][] state;
    /** The rows of the spots and then of the state: all that a path's future depends on. */
    public final float[][] snapshot;

    private final double[] startState;
    private final Payer payer;
    private final @Nullable Hedger hedger;
    private final @Nullable Decider decider;

    public Sweep(Simulation simulation, @Nullable Hedge hedge) {

        this.simulation = simulation;
        k = simulation.engine().kernels();
        dynamics = simulation.dynamics();
        stepper = new Stepper(dynamics, k);
        startState = simulation.state();
        spots = Rows.matrix(simulation.model().size());
        state = Rows.matrix(startState.length);
        snapshot = Stream.concat(Stream.of(spots), Stream.of(state)).toArray(float[][]::new);
        payer = simulation.contract().payer(simulation.model(), k, 0);
        hedger = hedge == null ? null : new Hedger(simulation, hedge, k);
        decider = simulation.contract().stoppableEvents().length == 0 ? null : new Decider(simulation, k);
    }

    public Tape newTape(boolean training) {
        return new Tape(simulation, hedger == null ? null : hedger.instruments, training);
    }

    /** Puts every lane at today's spots and state. */
    public void start() {
        stepper.start(spots);
        for (int i = 0; i < state.length; i++) {
            Rows.fill(state[i], startState[i]);
        }
    }

    /** Takes the steps of a range, and the events at their ends. */
    public void run(Tape tape, Shocks shocks, int block, int from, int to, Rule rule) {
        simulation.deadline().check();
        for (int step = from; step < to; step++) {
            advance(tape, shocks, block, step);
            int event = simulation.grid().eventAfter()[step];
            if (event >= 0) {
                settle(tape, event);
                decide(tape, event, rule);
            }
        }
    }

    public void advance(Tape tape, Shocks shocks, int block, int step) {
        stepper.draw(shocks, block, step, spots);
        if (hedger != null) {
            hedger.hedge(tape, step, spots, state, stepper);
        }
        stepper.move(step, spots);
    }

    public void settle(Tape tape, int event) {
        payer.settle(event, spots, state, tape.settlements[event]);
    }

    public void decide(Tape tape, int event, Rule rule) {
        if (decider != null && tape.stops[event].length > 0) {
            decider.decide(
                    rule, event, spots, state, tape.settlements[event], tape.advantages[event], tape.stops[event]);
        }
    }
}
