package backstep.engine.solver;

import backstep.engine.paths.ExerciseDecision;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Summand;
import backstep.math.sampling.Workers;
import backstep.process.Shocks;
import backstep.product.Event;
import backstep.product.EventCash;
import java.util.List;

/**
 * What a rule loses, in the contract's unit and for both sides' rights together. Along the rule's own paths, wherever a {@linkplain
 * RuleFit#rivals rival} would decide otherwise, one of the two gives up the advantage of the other choice. No later cash enters that,
 * so it needs no hedge and few paths.
 *
 * @param noise by the same terms on half of the paths. They differ from the rule as much as it differs from a fit on endless paths. So
 *     this is what the half would lose by the rule's account, at the first date where the two differ.
 * @param misfit by further terms, where both halves of the paths are against the rule. It takes the lesser of their two accounts.
 */
record RuleLoss(double noise, double misfit) {
    static RuleLoss of(Policy policy, List<ExerciseRule> rivals, long paths, Workers workers) {
        double[] sums = workers.sum(0, Chunks.covering(paths), new Disputes(policy, rivals, paths))
                .values();
        return new RuleLoss(sums[0] / paths, sums[1] / paths);
    }

    double total() {
        return noise + misfit;
    }

    private record Disputes(Policy policy, List<ExerciseRule> rivals, long paths) implements Summand {
        @Override
        public int width() {
            return 2;
        }

        @Override
        public Adder open() {
            Simulation simulation = policy.simulation().linear();
            Grid grid = simulation.grid();
            ForwardPass forward = new ForwardPass(simulation, null);
            Kernels k = forward.k;
            Tape tape = forward.newTape(false);
            ExerciseDecision others = new ExerciseDecision(simulation.detailed(), k);
            Shocks shocks = simulation.shocks("check", Sampling.SOBOL);
            float[] lanes = Rows.row();
            float[] side = Rows.row();
            float[] agreed = Rows.row();
            float[][] regrets = Rows.matrix(rivals.size());
            return (chunk, sums) -> Chunks.forEachBlock(chunk, paths, lanes, (block, alive) -> {
                forward.start();
                Rows.fill(agreed, 1);
                for (int period = 0; period < grid.periods() && Rows.anyPositive(alive); period++) {
                    forward.run(tape, shocks, block, period, period + 1, policy.rule());
                    tape.surviveWithin(k, period, alive);
                    int event = grid.eventEnding(period);
                    if (event >= 0 && tape.stop(event) != null) {
                        Event at = simulation.contract().events().get(event);
                        EventCash<float[]> cash = tape.eventCash.get(event);
                        others.advantages(
                                rivals.stream()
                                        .map(rival -> rival.coefficients()[event])
                                        .toArray(float[][]::new),
                                event,
                                forward.spots,
                                forward.seen,
                                cash,
                                regrets);
                        k.affine(
                                side,
                                2 * at.right().sign(),
                                tape.stops[event],
                                -at.right().sign());
                        k.mul(side, side, cash.mayStop);
                        for (float[] regret : regrets) {
                            k.mul(regret, regret, side);
                            k.clamp(regret, regret, 0, Float.MAX_VALUE);
                        }
                        k.atLeast(regrets[0], regrets[0], Float.MIN_NORMAL);
                        k.mul(regrets[0], regrets[0], agreed);
                        k.combine(agreed, 1, agreed, -1, regrets[0]);
                        k.mul(side, side, tape.advantages[event]);
                        k.mul(regrets[0], regrets[0], side);
                        k.affine(regrets[0], -1, regrets[0], 0);
                        k.min(regrets[1], regrets[1], regrets[2]);
                        for (int part = 0; part < width(); part++) {
                            sums[part] += simulation.model().discount(0, at.years()) * Rows.dot(regrets[part], alive);
                        }
                    }
                    if (event >= 0) {
                        tape.survive(k, event, alive, side);
                    }
                }
            });
        }
    }
}
