package backstep.engine.solver;

import backstep.engine.paths.PathValues;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Summand;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.Outcome;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sums a policy's pathwise values, less a centre, up to the fourth power; then each event's count of each outcome, and the
 * sum and the squares of what it pays.
 *
 * @param centre a guess at the mean, which keeps the higher powers accurate
 */
record ValuationTask(Policy policy, String purpose, Sampling sampling, long paths, float centre) implements Summand {
    private static final Outcome[] OUTCOMES = Outcome.values();
    private static final int CUBES = Sampling.WIDTH;
    private static final int FOURTHS = CUBES + 1;
    private static final int COUNTS = FOURTHS + 1;

    @Override
    public int width() {
        return paidAt(events());
    }

    private int paidAt(int event) {
        return COUNTS + events() * OUTCOMES.length + 2 * event;
    }

    @Override
    public Adder open() {
        PathValues values = new PathValues(policy, purpose, sampling);
        Kernels k = values.k;
        float[] scratch = Rows.row();
        float[] lanes = Rows.row();
        return (chunk, sums) -> Chunks.forEachBlock(chunk, paths, lanes, (block, live) -> {
            float[] value = values.of(block);
            k.affine(value, 1, value, -centre);
            Sampling.add(k, value, live, block, sums);
            k.mul(scratch, value, value);
            sums[CUBES] += Math.max(-1e9, Math.min(1e9, Rows.dot(scratch, value)));
            sums[FOURTHS] += Math.min(1e9, Rows.dot(scratch, scratch));
            count(values, live, scratch, sums);
        });
    }

    private void count(PathValues values, float[] alive, float[] scratch, double[] sums) {
        Tape tape = values.tape;
        List<Event> events = policy.simulation().contract().events();
        for (int event = 0; event < values.events(); event++) {
            int at = COUNTS + event * OUTCOMES.length;
            for (int index = 0; index < OUTCOMES.length; index++) {
                Outcome outcome = OUTCOMES[index];
                float[] flag = outcome == events.get(event).right().stop() && tape.stop(event) != null
                        ? tape.stop(event)
                        : tape.eventCash.get(event).flagged(outcome);
                if (flag != null) {
                    sums[at + index] += values.k.count(flag, alive);
                }
            }
            pay(values.k, tape, event, alive, scratch, sums);
            tape.survive(values.k, event, alive, scratch);
        }
    }

    private void pay(Kernels k, Tape tape, int event, float[] alive, float[] paid, double[] sums) {
        EventCash<float[]> cash = tape.eventCash.get(event);
        float[] stop = tape.stop(event);
        if (!cash.pays && (stop == null || k.count(stop, alive) == 0)) {
            return;
        }
        if (stop == null) {
            Rows.fill(paid, 0);
        } else {
            k.mul(paid, stop, cash.stopValue);
        }
        cash.addTo(paid);
        k.mul(paid, paid, alive);
        sums[paidAt(event)] += Rows.dot(paid, alive);
        sums[paidAt(event) + 1] += Math.min(1e9, Rows.dot(paid, paid));
    }

    /** By event: the mean of what it pays, with no hedge, valued at it. */
    List<Estimate> paid(double[] sums) {
        return IntStream.range(0, events())
                .mapToObj(event -> Estimate.ofMean(sums[0], sums[paidAt(event)], sums[paidAt(event) + 1]))
                .toList();
    }

    double[][] probabilities(double[] sums) {
        double[][] probabilities = new double[events()][OUTCOMES.length];
        for (int event = 0; event < probabilities.length; event++) {
            for (int outcome = 0; outcome < OUTCOMES.length; outcome++) {
                probabilities[event][outcome] = sums[COUNTS + event * OUTCOMES.length + outcome] / sums[0];
            }
        }
        return probabilities;
    }

    double kurtosis(double[] sums) {
        double count = sums[0];
        double mean = sums[1] / count;
        double variance = sums[2] / count - mean * mean;
        double fourth = (sums[FOURTHS] - 4 * mean * sums[CUBES] + 6 * mean * mean * sums[2]) / count
                - 3 * mean * mean * mean * mean;
        return fourth / (variance * variance);
    }

    private int events() {
        return policy.simulation().contract().events().size();
    }
}
