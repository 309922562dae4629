package backstep.engine.paths;

import backstep.math.kernel.Kernels;
import backstep.math.noise.Noise;
import backstep.math.sampling.Measure;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * The values of going on under several policies, on one Brownian motion and with no hedge. Their contracts, markets and grids may
 * differ, but not their assets. The grids are laid so that they end together, which keeps a dated trade's dates in step as time passes.
 */
public record SharedValues(List<Policy> policies, RampWidths ramps) implements Measure {
    @Override
    public int size() {
        return policies.size();
    }

    @Override
    public Tally open() {
        return Measure.ofRows(values());
    }

    /** For one thread. Given a block, it returns the paths' values under each policy, in rows that it uses again. */
    public IntFunction<float[][]> values() {
        Simulation first = policies.get(0).simulation();
        Kernels k = first.engine().kernels();
        Noise noise = first.model()
                .noise(
                        first.randomness(),
                        "common paths",
                        policies.stream()
                                .map(Policy::simulation)
                                .flatMapToDouble(own -> delayed(own, own.grid().times()))
                                .toArray())
                .anchoredAt(delayed(first, first.grid().anchors()).toArray());
        Map<DoubleBuffer, CommonPaths> bySteps = new LinkedHashMap<>();
        float[][] values = new float[policies.size()][];
        for (int i = 0; i < values.length; i++) {
            Simulation own = policies.get(i).simulation();
            CommonPaths paths = bySteps.computeIfAbsent(
                    DoubleBuffer.wrap(own.grid().times()), absent -> new CommonPaths(own, noise, delay(own), k));
            values[i] = paths.deciding(
                            new ContractRun(own, paths.market(own.process()), ramps, k),
                            policies.get(i).rule())
                    .account
                    .value;
        }
        return block -> {
            bySteps.values().forEach(paths -> paths.simulate(block));
            return values;
        };
    }

    private double delay(Simulation simulation) {
        return policies.stream()
                        .mapToDouble(policy -> policy.simulation().contract().horizon())
                        .max()
                        .orElseThrow()
                - simulation.contract().horizon();
    }

    private DoubleStream delayed(Simulation simulation, double[] times) {
        double delay = delay(simulation);
        return Arrays.stream(times).map(time -> time + delay);
    }
}
