package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.MarketProcess;
import backstep.process.Shocks;
import backstep.process.Stepper;
import backstep.product.CashFlows;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Simulates a block forward, taping the hedge's gains, the contract's cash and the rule's decisions. One thread's. */
public final class ForwardPass {
    public final Kernels k;
    public final Simulation simulation;
    public final MarketProcess process;
    public final Stepper stepper;
    /** By asset, each in its own unit. */
    public final float[][] spots;

    public final float[][] state;
    /** The market's state and then the contract's: all that a path's future depends on. */
    public final float[][] snapshot;

    private final double[] startState;
    private final CashFlows cashFlows;
    private final @Nullable HedgeGains hedgeGains;
    private final @Nullable ExerciseDecision decision;

    public ForwardPass(Simulation simulation, @Nullable Hedge hedge) {

        this.simulation = simulation;
        k = simulation.engine().kernels();
        process = simulation.process();
        stepper = new Stepper(process, k);
        startState = simulation.state();
        spots = stepper.spots;
        state = Rows.matrix(startState.length);
        snapshot = Stream.concat(Stream.of(stepper.state), Stream.of(state)).toArray(float[][]::new);
        cashFlows = simulation.contract().cashFlows(simulation.model(), k, 0);
        hedgeGains = hedge == null ? null : new HedgeGains(simulation, hedge, k);
        decision = simulation.contract().stoppableEvents().length == 0 ? null : new ExerciseDecision(simulation, k);
    }

    public Tape newTape(boolean training) {
        return new Tape(simulation, k, hedgeGains == null ? null : hedgeGains.instruments, training);
    }

    /** Puts every lane at today's spots and state. */
    public void start() {
        stepper.start();
        for (int i = 0; i < state.length; i++) {
            Rows.fill(state[i], startState[i]);
        }
    }

    /** Takes the steps of a range, and the events at their ends. */
    public void run(Tape tape, Shocks shocks, int block, int from, int to, ExerciseRule rule) {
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
        if (hedgeGains != null) {
            hedgeGains.begin(tape, step, stepper, state);
        }
        stepper.draw(shocks, block, step);
        stepper.step(step, stepper.shocks);
        stepper.observe(step + 1);
        if (hedgeGains != null) {
            hedgeGains.end(tape, step, stepper);
        }
    }

    public void settle(Tape tape, int event) {
        cashFlows.settle(event, spots, state, tape.eventCash.get(event));
    }

    public void decide(Tape tape, int event, ExerciseRule rule) {
        if (decision != null && tape.stops[event].length > 0) {
            decision.decide(
                    rule, event, spots, state, tape.eventCash.get(event), tape.advantages[event], tape.stops[event]);
        }
    }
}
