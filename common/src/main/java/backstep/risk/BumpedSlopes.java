package backstep.risk;

import backstep.engine.paths.CommonPaths;
import backstep.engine.paths.ContractRun;
import backstep.engine.paths.Policy;
import backstep.engine.paths.RampWidths;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Noise;
import backstep.math.sampling.Measure;
import backstep.process.Observables;
import java.util.ArrayList;
import java.util.List;

/**
 * First derivatives where the curve enters a trade's cash or its paths, which the adjoint pass does not follow. Each side of each stencil is simulated on
 * the base's random numbers, and keeps to the base's decisions. It serves one thread.
 */
final class BumpedSlopes implements Measure.Tally {
    private final CommonPaths paths;
    private final Kernels k;
    private final List<Pair> pairs = new ArrayList<>();
    private final float[] change = Rows.row();

    /** The values on a stencil's two sides, and what it takes of their difference. */
    private record Pair(int stencil, double weight, float[] up, float[] down) {}

    /** There is a weight for each width of ramp. */
    BumpedSlopes(Policy policy, Sensitivities plan, Noise noise, List<RampWidths> ramps, double[] weights) {
        Simulation simulation = policy.simulation();
        k = simulation.engine().kernels();
        paths = new CommonPaths(simulation, noise, 0, k);
        Observables unmoved = paths.market(simulation.process());
        List<ContractRun> leaders = ramps.stream()
                .map(own -> paths.deciding(new ContractRun(simulation, unmoved, own, k), policy.rule()))
                .toList();
        for (int i = 0; i < plan.stencils.size(); i++) {
            List<Sensitivities.Side> sides = plan.sides().get(i);
            List<Observables> markets =
                    sides.stream().map(side -> paths.market(side.process())).toList();
            for (int width = 0; width < weights.length; width++) {
                float[][] values = new float[2][];
                for (int side = 0; side < 2; side++) {
                    ContractRun run = leaders.get(width)
                            .on(
                                    sides.get(side).model(),
                                    ramps.get(width),
                                    markets.get(side),
                                    sides.get(side).state());
                    values[side] = paths.following(run, leaders.get(width)).account.value;
                }
                pairs.add(new Pair(
                        i, weights[width] * plan.stencils.get(i).legs().get(0).weight(), values[0], values[1]));
            }
        }
    }

    @Override
    public void add(int block, float[] live, double[] sums) {
        paths.simulate(block);
        for (Pair pair : pairs) {
            k.combine(change, 1, pair.up, -1, pair.down);
            sums[pair.stencil] += pair.weight * Rows.sum(change);
        }
    }
}
