package backstep.engine.solver;

import backstep.engine.paths.ContractRun;
import backstep.engine.paths.ExerciseDecision;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Policy;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Workers;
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
        double[] sums = Sample.of(new Disputes(policy, rivals), paths, workers).pooled();
        return new RuleLoss(sums[0] / paths, sums[1] / paths);
    }

    double total() {
        return noise + misfit;
    }

    private record Disputes(Policy policy, List<ExerciseRule> rivals) implements Measure {
        @Override
        public int size() {
            return 0;
        }

        @Override
        public int pooled() {
            return 2;
        }

        @Override
        public Tally open() {
            return new Regrets(policy, rivals);
        }
    }

    /** One thread's. */
    private static final class Regrets implements Measure.Tally, ForwardPass.Listener {
        private final Policy policy;
        private final List<ExerciseRule> rivals;
        private final ForwardPass forward;
        private final Kernels k;
        private final ExerciseDecision others;
        private final BrownianMotion motion;
        private final float[] side = Rows.row();

        /** 1 until the half first decides otherwise. */
        private final float[] agreed = Rows.row();

        private final float[][] regrets;
        private double[] sums = new double[0];

        Regrets(Policy policy, List<ExerciseRule> rivals) {
            this.policy = policy;
            this.rivals = rivals;
            forward = new ForwardPass(policy.simulation(), null);
            k = forward.k;
            others = new ExerciseDecision(policy.simulation().detailed(), k);
            motion = policy.simulation().motion("check", Sampling.SOBOL, k);
            regrets = Rows.matrix(rivals.size());
        }

        @Override
        public void add(int block, float[] live, double[] totals) {
            sums = totals;
            Rows.fill(agreed, 1);
            forward.listen(this);
            forward.runOut(motion, block, policy.rule());
        }

        @Override
        public void decided(int event) {
            ContractRun run = forward.contract;
            if (!run.hasDecided()) {
                return;
            }
            EventCash<float[]> cash = run.cash(event);
            int sign =
                    policy.simulation().contract().events().get(event).right().sign();
            float[][] weights =
                    rivals.stream().map(rival -> rival.coefficients()[event]).toArray(float[][]::new);
            others.advantages(weights, event, forward.market.observed.spots(), run.seen, cash, regrets);
            k.affine(side, 2 * sign, run.stop, -sign);
            k.mul(side, side, cash.mayStop);
            for (float[] regret : regrets) {
                k.mul(regret, regret, side);
                k.clamp(regret, regret, 0, Float.MAX_VALUE);
            }
            k.atLeast(regrets[0], regrets[0], Float.MIN_NORMAL);
            k.mul(regrets[0], regrets[0], agreed);
            k.combine(agreed, 1, agreed, -1, regrets[0]);
            k.mul(side, side, run.advantage);
            k.mul(regrets[0], regrets[0], side);
            k.min(regrets[1], regrets[1], regrets[2]);
            k.mul(side, run.account.alive, forward.market.observed.discount());
            sums[0] -= Rows.dot(regrets[0], side);
            sums[1] += Rows.dot(regrets[1], side);
        }
    }
}
