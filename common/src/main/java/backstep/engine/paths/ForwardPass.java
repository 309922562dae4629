package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.process.Stepper;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Simulates a block forward, taping the hedge's gains, the contract's cash and the rule's decisions. One thread's. */
public final class ForwardPass {
    public final Kernels k;
    public final Simulation simulation;

    public final Stepper stepper;
    /** By asset, each in its own unit. */
    public final float[][] spots;

    public final float[][] state;
    /** What a rule and a hedge see beside the spots: the contract's state, and then any {@link Stepper#variances}. */
    public final float[][] seen;

    /** The market's state and then the contract's: all that a path's future depends on. */
    public final float[][] snapshot;

    private final Grid grid;
    private final MarketProcess process;
    private final float[] scratch = Rows.row();
    private final double[] startState;
    private final CashFlows cashFlows;
    private final @Nullable HedgeGains hedgeGains;
    private final @Nullable ExerciseDecision decision;

    public ForwardPass(Simulation simulation, @Nullable Hedge hedge) {

        this.simulation = simulation;
        k = simulation.engine().kernels();
        grid = simulation.grid();
        process = simulation.process();
        stepper = new Stepper(process, k);
        startState = simulation.state();
        spots = stepper.spots;
        state = Rows.matrix(startState.length);
        seen = Stream.concat(Stream.of(state), Stream.of(stepper.variances)).toArray(float[][]::new);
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
        start(asset -> 0);
    }

    /** The same, with each spot moved by so much in its logarithm. */
    public void start(IntToDoubleFunction moves) {
        stepper.start(moves);
        for (int i = 0; i < state.length; i++) {
            Rows.fill(state[i], startState[i]);
        }
    }

    /** Puts every lane at today's state, and at spots of its own: each is moved apart, by so many of its deviations up to a time. */
    public void startScattered(int block, double deviations, double time) {
        Shocks spread = simulation.randomness().stream("spread");
        start();
        stepper.scatter((asset, moves) -> {
            spread.fill(k, moves, block, 0, asset);
            k.affine(
                    moves,
                    deviations
                            * Model.deviation(
                                    simulation.model().assets().get(asset).variance(), 0, time),
                    moves,
                    0);
        });
    }

    /** Takes the steps of a range of periods, and the events at their ends. */
    public void run(Tape tape, Shocks shocks, int block, int from, int to, ExerciseRule rule) {
        simulation.deadline().check();
        for (int period = from; period < to; period++) {
            advance(tape, shocks, block, period);
            int event = grid.eventEnding(period);
            if (event >= 0) {
                settle(tape, event);
                decide(tape, event, rule);
            }
        }
    }

    /** Goes through a period, up to just before the event at its end. */
    public void advance(Tape tape, Shocks shocks, int block, int period) {
        int end = grid.periodStarts()[period + 1];
        tape.within.get(period).pays = false;
        if (grid.length(period) == 0) {
            // The events of one date follow each other with no move, and so with no gain.
            if (hedgeGains != null) {
                Rows.fill(tape.gains[period], 0);
            }
            return;
        }
        if (hedgeGains != null) {
            hedgeGains.begin(stepper, seen);
        }
        for (int step = grid.periodStarts()[period]; step < end; step++) {
            stepper.draw(shocks, block, step);
            stepper.step(step, stepper.shocks);
            if (hedgeGains != null) {
                hedgeGains.follow(period, step, stepper);
            }
            if (step + 1 < end && grid.eventAfter()[step] >= 0) {
                stepper.observeSpots(step + 1);
                settle(tape, grid.eventAfter()[step]);
                gather(tape.eventCash.get(grid.eventAfter()[step]), step + 1, end, tape.within.get(period));
            }
        }
        stepper.observe(end);
        if (hedgeGains != null) {
            hedgeGains.end(tape, period, stepper);
        }
    }

    /** Adds an event after so many steps to those of its period. */
    private void gather(EventCash<float[]> event, int steps, int end, EventCash<float[]> within) {
        if (!event.pays) {
            return;
        }
        if (!within.pays) {
            Rows.fill(within.cash, 0);
            Rows.fill(within.carryOn, 1);
            within.pays = true;
        }
        k.mul(scratch, within.carryOn, event.cash);
        k.combine(within.cash, 1, within.cash, 1 / (1 + process.decay(steps, end)), scratch);
        k.mul(within.carryOn, within.carryOn, event.carryOn);
    }

    /** Reads the spots off a {@link #snapshot} that was restored at an event. */
    public void resumeAt(int event) {
        stepper.observe(grid.stepsTo()[event]);
    }

    public void settle(Tape tape, int event) {
        cashFlows.settle(event, spots, state, tape.eventCash.get(event));
    }

    public void decide(Tape tape, int event, ExerciseRule rule) {
        if (decision != null && tape.stops[event].length > 0) {
            decision.decide(
                    rule, event, spots, seen, tape.eventCash.get(event), tape.advantages[event], tape.stops[event]);
        }
    }
}
