package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import backstep.process.MarketPaths;
import backstep.process.MarketProcess;
import backstep.process.Observables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Several markets that take the same steps on one Brownian motion, side by side, and any runs of contracts over them. It serves one thread. */
public final class CommonPaths {
    private final Simulation simulation;
    private final Noise noise;
    private final Kernels k;
    private final BrownianMotion motion;
    private final double delay;
    private final List<MarketPaths> markets = new ArrayList<>();
    private final List<ContractRun> runs = new ArrayList<>();

    /** By step: what is done at its end, in order. */
    private final List<List<Runnable>> actions;

    /** On a simulation's steps, which start so much later than the noise does. */
    public CommonPaths(Simulation simulation, Noise noise, double delay, Kernels kernels) {
        this.simulation = simulation;
        this.noise = noise;
        this.delay = delay;
        k = kernels;
        motion = new BrownianMotion(noise, kernels);
        actions = Stream.<List<Runnable>>generate(ArrayList::new)
                .limit(simulation.grid().steps())
                .toList();
    }

    /** An asset that an earlier market moves in the same way is not moved again. */
    public Observables market(MarketProcess process) {
        return market(new MarketPaths(process, noise, k, markets));
    }

    public Observables market(MarketPaths paths) {
        markets.add(paths);
        return paths.observed;
    }

    public ContractRun deciding(ContractRun run, ExerciseRule rule) {
        return add(run, event -> run.decide(event, rule));
    }

    /** A run that keeps to the decisions of an earlier one. */
    public ContractRun following(ContractRun run, ContractRun leader) {
        return add(run, event -> run.follow(event, leader));
    }

    private ContractRun add(ContractRun run, IntConsumer decision) {
        runs.add(run);
        atEvents(run.simulation.grid(), event -> {
            run.settle(event);
            decision.accept(event);
            run.book(event);
        });
        return run;
    }

    /** The grid must have the same steps. */
    public void atEvents(Grid grid, IntConsumer action) {
        IntStream.range(0, grid.stepsTo().length)
                .forEach(event -> actions.get(grid.stepsTo()[event] - 1).add(() -> action.accept(event)));
    }

    public void simulate(int block) {
        start();
        finish(block);
    }

    public void start() {
        markets.forEach(MarketPaths::start);
        runs.forEach(ContractRun::start);
    }

    public void finish(int block) {
        double[] times = simulation.grid().times();
        for (int step = 0; step < actions.size(); step++) {
            simulation.deadline().check();
            motion.draw(block, times[step] + delay, times[step + 1] + delay);
            for (MarketPaths market : markets) {
                market.step(step, motion);
                if (!actions.get(step).isEmpty()) {
                    market.observe(step + 1);
                }
            }
            for (int i = 0; i < runs.size() && !actions.get(step).isEmpty(); i++) {
                runs.get(i).watch(step);
            }
            actions.get(step).forEach(Runnable::run);
        }
    }
}
