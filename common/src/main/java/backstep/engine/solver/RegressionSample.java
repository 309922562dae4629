package backstep.engine.solver;

import backstep.engine.approximation.Basis;
import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.ExactSum;
import backstep.math.sampling.Moments;
import backstep.math.sampling.PathStorage;
import backstep.math.sampling.Store;
import backstep.math.sampling.Summand;
import backstep.process.Shocks;
import backstep.product.EventCash;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A range of the fitting sample. It keeps each path's snapshot at the stopping dates, and its pathwise value of going
 * on at the date reached. Stepping back one date simulates that period again, so time grows as paths x dates.
 */
final class RegressionSample implements Store<RegressionSample.Question> {
    /** A larger sample goes to disk, so that memory does not grow with it. */
    private static final double HEAP_BYTES = 100e6;

    private static final int UNBUILT = Integer.MAX_VALUE;

    private final ForwardPass forward;
    private final Tape tape;
    private final BackwardRecursion recursion;
    private final Basis basis;
    private final Gram gram;
    private final Shocks shocks;
    private final long paths;
    private final int from;
    private final int to;
    private final int[] dates;
    private final PathStorage snapshots;
    private final PathStorage values;
    private final float[][] value = Rows.matrix(1);
    private final float[][] terms;
    private final float[] live = Rows.row();
    private int reached = UNBUILT;

    /**
     * Asks for the normal equations at a stopping date, given the rule at all later ones. Date -1 is today, and is
     * answered with the size, sum and sum of squares of the values.
     */
    record Question(int date, ExerciseRule rule) implements Serializable {}

    RegressionSample(Simulation simulation, @Nullable Hedge hedge, String purpose, long paths, int from, int to) {
        this.paths = paths;
        this.from = from;
        this.to = to;
        forward = new ForwardPass(simulation, hedge);
        tape = forward.newTape(false);
        recursion = new BackwardRecursion(forward);
        basis = simulation.basis(forward.k);
        gram = new Gram(basis.size() + 1, forward.k);
        terms = new float[basis.size() + 1][];
        terms[basis.size()] = Rows.row();
        shocks = simulation.randomness().stream(purpose);
        dates = simulation.contract().stoppableEvents();
        boolean spill = (double) paths * (dates.length * forward.snapshot.length + 1) * Float.BYTES > HEAP_BYTES;
        long blocks = (long) (to - from) * Chunks.BLOCKS;
        snapshots = PathStorage.of(blocks * dates.length, forward.snapshot.length, spill);
        values = PathStorage.of(blocks, 1, spill);
    }

    @Override
    public synchronized ExactSum answer(Question question) {
        if (reached == UNBUILT) {
            simulate();
        }
        if (reached <= question.date()) {
            reached = dates.length;
        }
        while (reached > question.date() + 1) {
            stepBack(question.rule());
        }
        return stepBack(question.rule());
    }

    private void simulate() {
        ForwardPass plain = new ForwardPass(forward.simulation.withContractBasis(), null);
        Grid grid = forward.simulation.grid();
        for (int chunk = from; chunk < to; chunk++) {
            Chunks.forEachBlock(chunk, paths, live, (block, lanes) -> {
                forward.simulation.deadline().check();
                plain.start();
                for (int step = 0, date = 0; date < dates.length; step++) {
                    plain.advance(tape, shocks, block, step);
                    int event = grid.eventAfter()[step];
                    if (event == dates[date]) {
                        snapshots.put(slot(date++, block), plain.snapshot);
                    }
                    if (event >= 0 && plain.state.length > 0) {
                        plain.settle(tape, event);
                    }
                }
            });
        }
        reached = dates.length;
    }

    private ExactSum stepBack(ExerciseRule rule) {
        int date = reached - 1;
        // A pass that fails half way leaves values of two dates, so the next question starts from the last date.
        reached = dates.length;
        ExactSum sum = Summand.sum(from, to, date < 0 ? 3 : Gram.packedLength(terms.length), (chunk, sums) -> {
            Chunks.forEachBlock(chunk, paths, live, (block, lanes) -> stepBack(date, block, rule, sums));
            if (date >= 0) {
                gram.drainTo(sums);
            }
        });
        reached = date;
        return sum;
    }

    private void stepBack(int date, int block, ExerciseRule rule, double[] sums) {
        Kernels k = forward.k;
        int[] stepsTo = forward.simulation.grid().stepsTo();
        boolean last = date == dates.length - 1;
        int start = date < 0 ? 0 : stepsTo[dates[date]];
        int end = last ? forward.simulation.grid().steps() : stepsTo[dates[date + 1]];
        if (date < 0) {
            forward.start();
        } else {
            snapshots.get(slot(date, block), forward.snapshot);
            forward.settle(tape, dates[date]);
            float[] stopValue = tape.eventCash.get(dates[date]).stopValue;
            System.arraycopy(
                    basis.terms(dates[date], forward.spots, forward.state, stopValue), 0, terms, 0, basis.size());
        }
        forward.run(tape, shocks, block, start, end, rule);
        float[] continuationValue = value[0];
        if (last) {
            Rows.fill(continuationValue, 0);
        } else {
            values.get(slot(0, block), value);
        }
        recursion.run(tape, start, end, continuationValue);
        values.put(slot(0, block), value);
        if (date < 0) {
            Moments.add(k, continuationValue, live, sums, 0);
        } else {
            EventCash<float[]> eventCash = tape.eventCash.get(dates[date]);
            k.combine(terms[basis.size()], 1, continuationValue, basis.netOfStop() ? -1 : 0, eventCash.stopValue);
            k.mul(live, live, eventCash.mayStop);
            gram.add(terms, live);
        }
    }

    private long slot(int date, int block) {
        return ((long) date * (to - from) - from) * Chunks.BLOCKS + block;
    }

    @Override
    public void close() {
        snapshots.close();
        values.close();
    }
}
