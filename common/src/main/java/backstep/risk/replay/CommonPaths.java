package backstep.risk.replay;

import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Replicates;
import backstep.process.Shocks;
import backstep.process.Stepper;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The values of going on under several policies, on one Brownian motion. Their contracts, markets and grids may differ, but not their
 * assets. The grids are laid so that they end together, which keeps a dated trade's dates in step as time passes.
 */
public final class CommonPaths implements Replicates.Measure {

    private final List<Policy> policies;
    private final RampWidths smoothing;
    private final double horizon;

    /** Whose steps the normals are drawn for. */
    private final Simulation common;

    public CommonPaths(List<Policy> policies, RampWidths smoothing) {
        this.smoothing = smoothing;

        this.policies = policies;
        Simulation first = policies.get(0).simulation();

        horizon = grids().mapToDouble(grid -> grid.times()[grid.steps()]).max().orElseThrow();
        common = grids().allMatch(
                                grid -> Arrays.equals(grid.times(), first.grid().times()))
                ? first
                : first.with(first.model(), union());
    }

    private Stream<Grid> grids() {
        return policies.stream().map(policy -> policy.simulation().grid());
    }

    private double[] aligned(Grid grid) {
        return Arrays.stream(grid.times())
                .map(time -> time + horizon - grid.times()[grid.steps()])
                .toArray();
    }

    private Grid union() {
        double[] all = grids().flatMapToDouble(grid -> Arrays.stream(aligned(grid)))
                .sorted()
                .toArray();
        double[] times = IntStream.range(0, all.length)
                .filter(i -> i == 0 || all[i] > all[i - 1] + Time.SAME)
                .mapToDouble(i -> all[i])
                .toArray();
        Grid first = policies.get(0).simulation().grid();
        int[] places = places(first, times);
        int[] starts = IntStream.concat(
                        IntStream.of(0), Arrays.stream(first.periodStarts()).map(step -> places[step]))
                .distinct()
                .toArray();
        return new Grid(
                times, IntStream.generate(() -> -1).limit(times.length - 1L).toArray(), new int[0], starts);
    }

    /** By time of a grid: its position among others. */
    private int[] places(Grid grid, double[] among) {
        return Arrays.stream(aligned(grid))
                .mapToInt(time -> Math.abs(Arrays.binarySearch(among, time + Time.SAME / 2) + 1) - 1)
                .toArray();
    }

    @Override
    public int size() {
        return policies.size();
    }

    @Override
    public Replicates.Tally open() {
        IntFunction<float[][]> values = values();
        float[] ones = Rows.constant(1);
        return (block, sums) -> {
            float[][] rows = values.apply(block);
            for (int i = 0; i < rows.length; i++) {
                sums[i] += Rows.dot(rows[i], ones);
            }
        };
    }

    /** For one thread. Given a block, it returns the paths' values under each policy, in rows that it uses again. */
    public IntFunction<float[][]> values() {
        Kernels k = common.engine().kernels();
        Draws draws = new Draws(common, common.grid(), "common paths", k);
        // Policies of as many events share the rows of a trajectory, which then stay in the cache.
        Map<Integer, Trajectory> rows = new HashMap<>();
        List<Valuer> valuers = policies.stream()
                .map(policy -> new Valuer(
                        policy,
                        draws,
                        k,
                        rows.computeIfAbsent(
                                policy.simulation().contract().events().size(),
                                events -> Trajectory.of(events, common.model()))))
                .toList();
        return block -> {
            draws.next(block);
            return valuers.stream().map(Valuer::values).toArray(float[][]::new);
        };
    }

    /** One policy's rows. */
    private final class Valuer {
        private final Simulation simulation;
        private final Stepper stepper;
        private final IntFunction<float[][][]> shocks;
        private final Trajectory paths;
        private final Payout payout;
        private final ExerciseRule rule;
        private final float[][] stops;
        private final double[] start;

        Valuer(Policy policy, Draws draws, Kernels k, Trajectory paths) {
            simulation = policy.simulation();
            this.paths = paths;
            stepper = new Stepper(simulation.process(), k);
            payout = new Payout(policy, simulation.model(), smoothing, k);
            stops = payout.newStops();
            start = simulation.state();
            rule = policy.rule();
            boolean sameSteps =
                    Arrays.equals(simulation.grid().times(), common.grid().times());
            Shocks source = sameSteps ? draws : summed(draws);
            shocks = sameSteps
                            && Arrays.deepEquals(
                                    simulation.model().correlation().factor(),
                                    common.model().correlation().factor())
                    ? step -> draws.correlated[step]
                    : step -> {
                        stepper.draw(source, 0, step);
                        return stepper.shocks;
                    };
        }

        private Shocks summed(Draws draws) {
            double[] times = common.grid().times();
            int[] places = places(simulation.grid(), times);
            return (k, out, block, step, factor) -> {
                Rows.fill(out, 0);
                double length = times[places[step + 1]] - times[places[step]];
                for (int part = places[step]; part < places[step + 1]; part++) {
                    k.combine(
                            out,
                            1,
                            out,
                            Math.sqrt((times[part + 1] - times[part]) / length),
                            draws.independent[part][factor]);
                }
            };
        }

        float[] values() {
            simulation.deadline().check();
            paths.simulate(stepper, simulation.grid(), shocks);
            return payout.from(start).deciding(rule, paths, stops, Payout.Observer.NONE);
        }
    }
}
