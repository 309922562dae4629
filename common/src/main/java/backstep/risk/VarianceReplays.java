package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.CommonPaths;
import backstep.engine.paths.Grid;
import backstep.market.HestonParameter;
import backstep.market.heston.Heston;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.Noise;
import backstep.process.MarketProcess;
import backstep.process.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A change of a stochastic variance's parameters, shocks or times has no adjoint. For each such change the market is simulated again
 * on both sides, and the spots' differences are weighed by the value's derivatives in them. Threads share it.
 */
final class VarianceReplays {
    /** Of one of Heston's parameters: relative, but for rho, where it is a share of the way to -1 or 1. */
    private static final double BUMP = 0.04;

    private final Sensitivities plan;
    private final Model model;
    private final List<Replay> replays = new ArrayList<>();

    /**
     * Two markets.
     *
     * @param first the place among the trade's assets of their first
     * @param weights by stencil: what it takes of their difference
     */
    private record Replay(MarketProcess up, MarketProcess down, int first, double[] weights) {}

    VarianceReplays(Sensitivities plan) {
        this.plan = plan;
        model = plan.simulation.model();
        for (int i = 0; i < plan.stencils.size(); i++) {
            Stencil stencil = plan.stencils.get(i);
            if (takes(stencil)) {
                Model moved = stencil.asset() < 0 ? model : model.alone(stencil.asset());
                List<MarketProcess> sides = stencil.legs().stream()
                        .map(leg -> MarketProcess.of(leg.in(moved), plan.times(leg), plan.simulation.process()))
                        .toList();
                double[] weights = new double[plan.stencils.size()];
                weights[i] = stencil.legs().get(0).weight();
                replays.add(new Replay(sides.get(0), sides.get(1), Math.max(stencil.asset(), 0), weights));
            }
        }
        for (int asset = 0; asset < model.variances() && !model.hasLocalVolatility(); asset++) {
            parameters(asset);
        }
    }

    /** Whether a stencil's whole effect on the spots is replayed. A vega of no asset is that of a quanto's exchange rate. */
    boolean takes(Stencil stencil) {
        return model.isStochastic()
                && switch (stencil.type()) {
                    case THETA, CORRELATION -> true;
                    case VEGA, VEGA_BUCKET -> stencil.asset() < 0;
                    default -> false;
                };
    }

    /** Without a leverage function, an asset's quotes act through Heston's five parameters. */
    private void parameters(int asset) {
        Model alone = model.alone(asset);
        MarketProcess base = MarketProcess.of(alone, plan.simulation.grid().market());
        Heston heston = alone.assets().get(0).varianceLaw().heston();
        for (HestonParameter moved : HestonParameter.values()) {
            double bump = BUMP * (moved == HestonParameter.RHO ? 1 - Math.abs(heston.get(moved)) : heston.get(moved));
            DoubleFunction<MarketProcess> side =
                    move -> base.under(Heston.of(each -> heston.get(each) + (each == moved ? move : 0)));
            double[] weights = plan.stencils.stream()
                    .mapToDouble(stencil -> stencil.asset() != asset || takes(stencil)
                            ? 0
                            : Sensitivities.rate(stencil, leg -> new double[] {
                                        leg.in(alone)
                                                .assets()
                                                .get(0)
                                                .varianceLaw()
                                                .heston()
                                                .get(moved)
                                    })[0]
                                    / (2 * bump))
                    .toArray();
            if (bump > 0 && Arrays.stream(weights).anyMatch(weight -> weight != 0)) {
                replays.add(new Replay(side.apply(bump), side.apply(-bump), asset, weights));
            }
        }
    }

    Paths open(Noise noise, Kernels kernels) {
        return new Paths(noise, kernels);
    }

    /** One thread's. */
    final class Paths {
        private final CommonPaths paths;

        /** By event and {@linkplain Observables#levels level}: the value's derivative in it. */
        private final float[][][] seeds;

        /** By replay. */
        private final double[] changes = new double[replays.size()];

        Paths(Noise noise, Kernels k) {
            Grid grid = plan.simulation.grid();
            paths = new CommonPaths(plan.simulation, noise, 0, k);
            int each = 1 + grid.market().extremes().size();
            seeds = new float[replays.isEmpty() ? 0 : grid.stepsTo().length][each * model.size()][LANES];
            float[] change = Rows.row();
            IntStream.range(0, replays.size()).forEach(index -> {
                Replay replay = replays.get(index);
                float[][] up = paths.market(replay.up()).levels();
                float[][] down = paths.market(replay.down()).levels();
                paths.atEvents(grid, event -> {
                    for (int i = 0; i < up.length; i++) {
                        k.combine(change, 1, up[i], -1, down[i]);
                        changes[index] += Rows.dot(change, seeds[event][each * replay.first() + i]);
                    }
                });
            });
        }

        void seed(int event, int level, float[] derivative) {
            if (seeds.length > 0) {
                Rows.copy(seeds[event][level], derivative);
            }
        }

        /** Uses up the seeds of a block. */
        void add(int block, double[] sums) {
            if (replays.isEmpty()) {
                return;
            }
            paths.simulate(block);
            for (int index = 0; index < changes.length; index++) {
                double[] weights = replays.get(index).weights();
                for (int i = 0; i < weights.length; i++) {
                    sums[i] += weights[i] * changes[index];
                }
            }
            Arrays.fill(changes, 0);
            Stream.of(seeds).flatMap(Stream::of).forEach(row -> Rows.fill(row, 0));
        }
    }
}
