package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Randomness;
import backstep.math.sampling.Sampling;
import backstep.process.MarketPaths;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.product.EventCash;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One market's paths, one contract's run over them, and the gains of any hedge, which the run's account is charged. It serves one thread. */
public final class ForwardPass {
    public final Kernels k;
    public final Simulation simulation;
    public final MarketPaths market;
    public final ContractRun contract;

    /** The market's state and then the contract's: all that a path's future depends on. */
    public final float[][] snapshot;

    private final Grid grid;
    private final MarketProcess process;
    private final @Nullable HedgeGains hedge;

    /** Minus what was alive when the period began. */
    private final float[] hedged = Rows.row();

    private Listener listener = Listener.NONE;

    /** Sees each event of a run. */
    public interface Listener {
        Listener NONE = new Listener() {};

        /** The market has reached it, and the contract has yet to. */
        default void arrived(int event) {}

        /** It is settled and decided, and not yet in the account. */
        default void decided(int event) {}
    }

    public ForwardPass(Simulation simulation, @Nullable Hedge hedge) {
        this.simulation = simulation;
        k = simulation.engine().kernels();
        grid = simulation.grid();
        process = simulation.process();
        market = new MarketPaths(process, simulation.noise("", Sampling.INDEPENDENT), k, List.of());
        contract = new ContractRun(simulation, market.observed, RampWidths.NONE, k);
        snapshot = Stream.concat(Stream.of(market.state), Stream.of(contract.state))
                .toArray(float[][]::new);
        this.hedge = hedge == null ? null : new HedgeGains(simulation, hedge, k);
    }

    public void listen(Listener other) {
        listener = other;
    }

    public Tape newTape(boolean training) {
        return new Tape(simulation, k, hedge == null ? null : hedge.instruments, training);
    }

    /** Puts every lane at today's spots and state. */
    public void start() {
        start(asset -> 0);
    }

    /** The same, with each spot moved by so much in its logarithm. */
    public void start(IntToDoubleFunction moves) {
        market.start((row, asset) -> Rows.fill(row, moves.applyAsDouble(asset)));
        contract.start();
    }

    /** Puts every lane at today's state, and at spots of its own: each is moved apart, by so many of its deviations up to a time. */
    public void startScattered(int block, double deviations, double time) {
        Randomness.Stream spread = simulation.randomness().stream("spread");
        market.start((row, asset) -> {
            spread.fill(k, row, block, asset);
            k.affine(
                    row,
                    deviations
                            * Model.deviation(
                                    simulation.model().assets().get(asset).variance(), 0, time),
                    row,
                    0);
        });
        contract.start();
    }

    /** Goes on from a {@link #snapshot} that was restored after so many periods, with an empty account. */
    public void resume(int periods) {
        market.resume(grid.periodStarts()[periods]);
        contract.account.open();
    }

    /** Runs a block from its start until no path is alive. */
    public void runOut(BrownianMotion motion, int block, ExerciseRule rule) {
        start();
        for (int period = 0; period < grid.periods() && Rows.anyPositive(contract.account.alive); period++) {
            run(motion, block, period, period + 1, rule, null);
        }
    }

    /** Takes the steps of a range of periods, and their events. */
    public void run(BrownianMotion motion, int block, int from, int to, ExerciseRule rule, @Nullable Tape tape) {
        simulation.deadline().check();
        for (int period = from; period < to; period++) {
            int end = grid.periodStarts()[period + 1];
            // The events of one date follow each other with no move, and a weighted step would give a gain a mean.
            HedgeGains held = grid.length(period) > 0 && !process.integrates(end - 1) ? hedge : null;
            if (tape != null) {
                tape.begin(period, market.observed);
            }
            if (held != null) {
                held.begin(market, contract.seen);
                k.affine(hedged, -1, contract.account.alive, 0);
            }
            for (int step = grid.periodStarts()[period]; step < end; step++) {
                motion.draw(block, grid.times()[step], grid.times()[step + 1]);
                market.step(step, motion);
                if (held != null) {
                    held.follow(period, step, market);
                }
                if (step + 1 == end) {
                    market.observe(end);
                    contract.watch(step);
                } else if (grid.eventAfter()[step] >= 0) {
                    market.observeForCash(step + 1);
                    contract.watch(step);
                }
                if (grid.eventAfter()[step] >= 0) {
                    take(grid.eventAfter()[step], rule, tape);
                }
            }
            if (held != null) {
                contract.account.add(hedged, held.end(period, market, tape), market.observed.discount());
            }
            if (tape != null) {
                tape.end(period, contract);
            }
        }
    }

    private void take(int event, ExerciseRule rule, @Nullable Tape tape) {
        listener.arrived(event);
        EventCash<float[]> cash = contract.settle(event);
        contract.decide(event, rule);
        if (tape != null) {
            tape.account.receive(cash, market.observed.discount());
        }
        listener.decided(event);
        contract.book(event);
    }
}
