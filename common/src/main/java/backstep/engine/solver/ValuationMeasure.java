package backstep.engine.solver;

import backstep.engine.paths.ContractRun;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Measure;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Sample;
import backstep.math.sampling.Sampling;
import backstep.product.EventCash;
import backstep.product.Outcome;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A policy's pathwise values, less a centre. Its pooled sums are their powers up to the fourth; then each event's count of each
 * outcome, and the sum and the squares of what it pays, in today's money.
 *
 * @param centre a guess at the mean, which keeps the higher powers accurate
 */
record ValuationMeasure(Policy policy, String purpose, Sampling sampling, float centre) implements Measure {
    private static final Outcome[] OUTCOMES = Outcome.values();
    private static final int CUBES = Moments.WIDTH;
    private static final int FOURTHS = CUBES + 1;
    private static final int COUNTS = FOURTHS + 1;

    @Override
    public int size() {
        return 1;
    }

    @Override
    public int pooled() {
        return paidAt(events());
    }

    private int paidAt(int event) {
        return COUNTS + events() * OUTCOMES.length + 2 * event;
    }

    @Override
    public Tally open() {
        return new Counter();
    }

    /** Of the values less the centre. */
    Estimate mean(Sample sample) {
        return sampling == Sampling.SOBOL ? sample.mean(0) : Moments.mean(sample.pooled(), 0);
    }

    private final class Counter implements Tally, ForwardPass.Listener {
        private final PathValues values = new PathValues(policy, purpose, sampling);
        private final Kernels k = values.forward.k;
        private final ContractRun run = values.forward.contract;
        private final float[] alive = Rows.row();
        private final float[] paid = Rows.row();
        private float[] lanes = alive;
        private double[] sums = new double[0];

        @Override
        public void add(int block, float[] live, double[] totals) {
            lanes = live;
            sums = totals;
            values.forward.listen(this);
            float[] value = values.of(block);
            k.affine(value, 1, value, -centre);
            Moments.add(k, value, live, sums, 1);
            sums[0] = sums[2];
            k.mul(paid, value, value);
            sums[1 + CUBES] += Math.max(-1e9, Math.min(1e9, Rows.dot(paid, value)));
            sums[1 + FOURTHS] += Math.min(1e9, Rows.dot(paid, paid));
        }

        @Override
        public void decided(int event) {
            EventCash<float[]> cash = run.cash(event);
            Outcome stop =
                    policy.simulation().contract().events().get(event).right().stop();
            k.mul(alive, run.account.alive, lanes);
            for (int index = 0; index < OUTCOMES.length; index++) {
                float[] flag = OUTCOMES[index] == stop && run.hasDecided() ? run.stop : cash.flagged(OUTCOMES[index]);
                if (flag != null) {
                    sums[1 + COUNTS + event * OUTCOMES.length + index] += Rows.dot(flag, alive);
                }
            }
            if (cash.pays || run.hasDecided()) {
                k.mul(paid, run.stop, cash.stopValue);
                k.affine(paid, run.hasDecided() ? 1 : 0, paid, 0);
                cash.addTo(paid);
                k.mul(paid, paid, alive);
                k.mul(paid, paid, values.forward.market.observed.discount());
                sums[1 + paidAt(event)] += Rows.sum(paid);
                sums[1 + paidAt(event) + 1] += Math.min(1e9, Rows.dot(paid, paid));
            }
        }
    }

    /** By event: the mean present value of what it pays, with no hedge. */
    List<Estimate> paid(double[] pooled) {
        return IntStream.range(0, events())
                .mapToObj(event -> Estimate.ofMean(pooled[0], pooled[paidAt(event)], pooled[paidAt(event) + 1]))
                .toList();
    }

    double[][] probabilities(double[] pooled) {
        double[][] probabilities = new double[events()][OUTCOMES.length];
        for (int event = 0; event < probabilities.length; event++) {
            for (int outcome = 0; outcome < OUTCOMES.length; outcome++) {
                probabilities[event][outcome] = pooled[COUNTS + event * OUTCOMES.length + outcome] / pooled[0];
            }
        }
        return probabilities;
    }

    static double kurtosis(double[] pooled) {
        double count = pooled[0];
        double mean = pooled[1] / count;
        double variance = pooled[2] / count - mean * mean;
        double fourth = (pooled[FOURTHS] - 4 * mean * pooled[CUBES] + 6 * mean * mean * pooled[2]) / count
                - 3 * mean * mean * mean * mean;
        return fourth / (variance * variance);
    }

    private int events() {
        return policy.simulation().contract().events().size();
    }
}
