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
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Store;
import backstep.math.sampling.Summand;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.product.EventCash;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A range of the fitting sample. It is simulated once, and keeps each path's snapshot at the stopping dates, what the
 * path brings between one such date and the next, and its value of going on at the date that the fit has reached.
 */
final class RegressionSample implements Store<RegressionSample.Question> {
    /** A larger sample goes to disk, so that memory does not grow with it. */
    private static final double HEAP_BYTES = 100e6;

    private static final int UNBUILT = Integer.MAX_VALUE;

    /**
     * By block of a chunk: where its paths start, in deviations to the first stopping date. A regression needs no true
     * distribution of the spots, and a boundary that lies far out in a tail is otherwise fitted on a handful of paths.
     */
    private static final double[] STARTS = {0, 0, 0, -2.5, 0, 0, 0, 2.5};

    /** For a saved network, most paths start with each spot moved apart by so many deviations, since its ratios follow the rule there too. */
    private static final double SCATTER = 0.8;

    private final ForwardPass forward;
    private final Kernels k;
    private final Grid grid;
    private final Tape tape;
    private final BackwardRecursion recursion;
    private final Basis basis;
    private final Gram gram;
    private final Shocks shocks;
    private final long paths;
    private final int from;
    private final int to;
    private final int[] dates;
    private final boolean dispersed;
    private final boolean scattered;
    private final double[] deviations;
    private final PathStorage snapshots;
    private final PathStorage legs;
    private final PathStorage values;

    /** With no driver, the value after one date is leg[0] + leg[1] x the value after the cash of the next. */
    private final float[][] leg = Rows.matrix(2);

    private final float[][] value = Rows.matrix(1);
    private final float[][] terms;
    private final float[] live = Rows.row();
    private final float[] scratch = Rows.row();
    private int reached = UNBUILT;

    /**
     * Asks for the normal equations at a stopping date, given the rule at all later ones. Date -1 is today, and is
     * answered with the {@link Moments} of the values of the paths that start at today's spots.
     */
    record Question(int date, ExerciseRule rule) implements Serializable {}

    RegressionSample(
            Simulation simulation,
            @Nullable Hedge hedge,
            String purpose,
            Sampling sampling,
            long paths,
            int from,
            int to) {
        this.paths = paths;
        this.from = from;
        this.to = to;
        forward = new ForwardPass(simulation, hedge);
        k = forward.k;
        grid = simulation.grid();
        tape = forward.newTape(false);
        recursion = new BackwardRecursion(forward);
        basis = simulation.basis(k);
        gram = new Gram(basis.size() + 1, k);
        terms = new float[basis.size() + 1][];
        terms[basis.size()] = Rows.row();
        shocks = simulation.shocks(purpose, simulation.driver() == null ? sampling : Sampling.INDEPENDENT);
        dates = simulation.contract().stoppableEvents();
        scattered = purpose.equals(RuleFit.FOR_REUSE);
        dispersed = sampling == Sampling.SOBOL;
        double first = simulation.contract().events().get(dates[0]).years();
        deviations = simulation.model().assets().stream()
                .mapToDouble(asset -> Model.deviation(asset.variance(), 0, first))
                .toArray();
        boolean spill =
                paths * (dates.length + 1.0) * (forward.snapshot.length + leg.length) * Float.BYTES > HEAP_BYTES;
        long blocks = (long) (to - from) * Chunks.BLOCKS;
        snapshots = PathStorage.of(blocks * dates.length, forward.snapshot.length, spill);
        legs = PathStorage.of(blocks * (dates.length + 1), leg.length, spill);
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
        double[] decays = forward.simulation.decays();
        for (int chunk = from; chunk < to; chunk++) {
            Chunks.forEachBlock(chunk, paths, live, (block, lanes) -> {
                forward.simulation.deadline().check();
                start(block);
                for (int date = -1; date < dates.length; date++) {
                    simulateLeg(date, block, decays);
                }
            });
        }
        reached = dates.length;
    }

    private void start(int block) {
        if (scattered && block % 4 > 0) {
            forward.startScattered(block, SCATTER, forward.simulation.contract().horizon() * (block % 4) / 3);
        } else {
            forward.start(asset -> offset(block) * deviations[asset]);
        }
    }

    private double offset(int block) {
        return dispersed ? STARTS[block % STARTS.length] : 0;
    }

    /** From a date to the next, where nobody stops yet. */
    private void simulateLeg(int date, int block, double[] decays) {
        Rows.fill(leg[0], 0);
        Rows.fill(leg[1], 1);
        for (int period = periodsTo(date); period < periodsTo(date + 1); period++) {
            forward.advance(tape, shocks, block, period);
            k.combine(leg[1], 1, leg[1], decays[period], leg[1]);
            tape.surviveWithin(k, period, leg[1]);
            int event = grid.eventEnding(period);
            if (date + 1 < dates.length && event == dates[date + 1]) {
                snapshots.put(slot(date + 1, block), forward.snapshot);
                Rows.fill(tape.stops[event], 0);
            }
            if (event >= 0) {
                forward.settle(tape, event);
                tape.survive(k, event, leg[1], scratch);
            }
        }
        recursion.run(tape, periodsTo(date), periodsTo(date + 1), leg[0]);
        legs.put(slot(date + 1, block), leg);
    }

    private ExactSum stepBack(ExerciseRule rule) {
        int date = reached - 1;
        // A pass that fails half way leaves values of two dates, so the next question starts from the last date.
        reached = dates.length;
        ExactSum sum =
                Summand.sum(from, to, date < 0 ? Moments.WIDTH : Gram.packedLength(terms.length), (chunk, sums) -> {
                    forward.simulation.deadline().check();
                    Chunks.forEachBlock(chunk, paths, live, (block, lanes) -> stepBack(date, block, rule, sums));
                    if (date >= 0) {
                        gram.drainTo(sums);
                    }
                });
        reached = date;
        return sum;
    }

    private void stepBack(int date, int block, ExerciseRule rule, double[] sums) {
        float[] continuationValue = value[0];
        if (date == dates.length - 1) {
            Rows.fill(continuationValue, 0);
        } else {
            values.get(slot(0, block), value);
        }
        carryBack(date, block, rule, continuationValue);
        values.put(slot(0, block), value);
        if (date < 0) {
            if (offset(block) == 0) {
                Moments.add(k, continuationValue, live, sums, 0);
            }
            return;
        }
        EventCash<float[]> eventCash = restore(date, block);
        System.arraycopy(
                basis.terms(dates[date], forward.spots, forward.seen, eventCash.stopValue), 0, terms, 0, basis.size());
        k.combine(terms[basis.size()], 1, continuationValue, basis.netOfStop() ? -1 : 0, eventCash.stopValue);
        k.mul(live, live, eventCash.mayStop);
        gram.add(terms, live);
    }

    /** Takes the value of going on from the next date to this one. A driver is not linear in it, so its leg is run again. */
    private void carryBack(int date, int block, ExerciseRule rule, float[] continuationValue) {
        if (forward.simulation.driver() != null) {
            if (date < 0) {
                start(block);
            } else {
                restore(date, block);
            }
            forward.run(tape, shocks, block, periodsTo(date), periodsTo(date + 1), rule);
            recursion.run(tape, periodsTo(date), periodsTo(date + 1), continuationValue);
            return;
        }
        if (date + 1 < dates.length) {
            float[] stopValue = restore(date + 1, block).stopValue;
            forward.decide(tape, dates[date + 1], rule);
            k.mix(continuationValue, tape.stops[dates[date + 1]], stopValue, continuationValue);
        }
        legs.get(slot(date + 1, block), leg);
        k.mulAdd(continuationValue, leg[1], continuationValue, leg[0]);
    }

    /** Puts the paths just after a date's cash. */
    private EventCash<float[]> restore(int date, int block) {
        snapshots.get(slot(date, block), forward.snapshot);
        forward.resumeAt(dates[date]);
        forward.settle(tape, dates[date]);
        return tape.eventCash.get(dates[date]);
    }

    /** Date -1 is today, and the date after the last is maturity. */
    private int periodsTo(int date) {
        return date < 0 ? 0 : date == dates.length ? grid.periods() : grid.periodsTo(dates[date]);
    }

    private long slot(int date, int block) {
        return ((long) date * (to - from) - from) * Chunks.BLOCKS + block;
    }

    @Override
    public void close() {
        snapshots.close();
        legs.close();
        values.close();
    }
}
