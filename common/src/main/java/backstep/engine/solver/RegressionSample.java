package backstep.engine.solver;

import backstep.engine.approximation.Basis;
import backstep.engine.paths.Account;
import backstep.engine.paths.BackwardRecursion;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Hedge;
import backstep.engine.paths.Simulation;
import backstep.engine.paths.Tape;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.ExactSum;
import backstep.math.sampling.Moments;
import backstep.math.sampling.PathStorage;
import backstep.math.sampling.Sampling;
import backstep.math.sampling.Store;
import backstep.math.sampling.Summand;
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

    /** A preview takes one chunk in so many. */
    private static final int PREVIEWED = 4;

    private final ForwardPass forward;
    private final Kernels k;
    private final Grid grid;
    private final @Nullable Tape tape;
    private final BackwardRecursion recursion;
    private final NormalEquations previewed;
    private final NormalEquations whole;
    private final BrownianMotion motion;
    private final FittingPaths paths;
    private final int from;
    private final int to;
    private final int[] dates;

    private final PathStorage snapshots;
    private final PathStorage legs;
    private final PathStorage values;

    /** With no driver, the value after one date is leg[0] + leg[1] x the value after the cash of the next. */
    private final float[][] leg = Rows.matrix(2);

    private final float[][] value = Rows.matrix(1);

    private final float[] live = Rows.row();
    private final float[] scratch = Rows.row();
    private int reached = UNBUILT;

    /**
     * Asks for the normal equations at a stopping date, given the rule at all later ones. Date -1 is today, and is
     * answered with the {@link Moments} of the values of the paths that start at today's spots.
     *
     * @param rule its weights at the date itself, if it has any, are the first fit that {@link NormalEquations} focuses by
     * @param preview whether a part of the sample will do
     */
    record Question(int date, ExerciseRule rule, boolean preview, double focus) implements Serializable {}

    /** The fit takes the basis of {@code rival}, which begins with the simulation's. */
    RegressionSample(
            Simulation simulation, Simulation rival, @Nullable Hedge hedge, FittingPaths paths, int from, int to) {
        this.paths = paths;
        this.from = from;
        this.to = to;
        forward = new ForwardPass(simulation, hedge);
        k = forward.k;
        grid = simulation.grid();
        tape = simulation.driver() == null ? null : forward.newTape(false);
        recursion = new BackwardRecursion(forward);
        Basis own = simulation.basis(k);
        previewed = new NormalEquations(simulation, own, own.size(), k);
        whole = rival.detail() == simulation.detail()
                ? previewed
                : new NormalEquations(simulation, rival.basis(k), own.size(), k);
        motion = simulation.motion(paths.purpose(), tape == null ? paths.sampling() : Sampling.INDEPENDENT, k);
        dates = simulation.contract().stoppableEvents();
        boolean spill = paths.count() * (dates.length + 1.0) * (forward.snapshot.length + leg.length) * Float.BYTES
                > HEAP_BYTES;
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
        int date = question.date();
        if (reached < date) {
            reached = dates.length;
        }
        while (reached > date) {
            stepBack(question.rule());
        }
        NormalEquations equations = question.preview() ? previewed : whole;
        return Summand.sum(from, to, date < 0 ? Moments.WIDTH : equations.width(), (chunk, sums) -> {
            if (!question.preview() || chunk % PREVIEWED == 0) {
                forward.simulation.deadline().check();
                Chunks.forEachBlock(
                        chunk, paths.count(), live, (block, lanes) -> add(question, equations, block, sums));
                if (date >= 0) {
                    equations.drainTo(sums);
                }
            }
        });
    }

    private void add(Question question, NormalEquations equations, int block, double[] sums) {
        values.get(slot(0, block), value);
        if (question.date() >= 0) {
            equations.add(
                    question, dates[question.date()], forward, restore(question.date(), block), value[0], live, sums);
        } else if (paths.startsToday(forward.simulation, block)) {
            Moments.add(k, value[0], live, sums, 0);
        }
    }

    private void simulate() {
        ExerciseRule never = ExerciseRule.never(forward.simulation.contract());
        for (int chunk = from; chunk < to; chunk++) {
            Chunks.forEachBlock(chunk, paths.count(), live, (block, lanes) -> {
                paths.start(forward, block);
                for (int date = -1; date < dates.length; date++) {
                    simulateLeg(date, block, never);
                }
            });
        }
        forward.listen(ForwardPass.Listener.NONE);
        reached = dates.length;
    }

    /** From a date to the next, where nobody stops yet. */
    private void simulateLeg(int date, int block, ExerciseRule never) {
        forward.listen(new ForwardPass.Listener() {
            @Override
            public void arrived(int event) {
                if (date + 1 < dates.length && event == dates[date + 1]) {
                    snapshots.put(slot(date + 1, block), forward.snapshot);
                }
            }
        });
        Account account = forward.contract.account;
        float[] discount = forward.market.observed.discount();
        account.open();
        Rows.copy(scratch, discount);
        forward.run(motion, block, periodsTo(date), periodsTo(date + 1), never, null);
        k.div(leg[0], account.value, scratch);
        k.div(leg[1], discount, scratch);
        k.mul(leg[1], leg[1], account.alive);
        legs.put(slot(date + 1, block), leg);
    }

    private void stepBack(ExerciseRule rule) {
        int date = reached - 1;
        // A pass that fails half way leaves values of two dates, so the next question starts from the last date.
        reached = dates.length;
        for (int chunk = from; chunk < to; chunk++) {
            forward.simulation.deadline().check();
            Chunks.forEachBlock(chunk, paths.count(), live, (block, lanes) -> {
                if (date == dates.length - 1) {
                    Rows.fill(value[0], 0);
                } else {
                    values.get(slot(0, block), value);
                }
                carryBack(date, block, rule, value[0]);
                values.put(slot(0, block), value);
            });
        }
        reached = date;
    }

    /** Takes the value of going on from the next date to this one. A driver is not linear in it, so its leg is run again. */
    private void carryBack(int date, int block, ExerciseRule rule, float[] continuationValue) {
        if (tape != null) {
            if (date < 0) {
                paths.start(forward, block);
            } else {
                restore(date, block);
            }
            forward.run(motion, block, periodsTo(date), periodsTo(date + 1), rule, tape);
            recursion.run(tape, periodsTo(date), periodsTo(date + 1), continuationValue);
            return;
        }
        if (date + 1 < dates.length) {
            float[] stopValue = restore(date + 1, block).stopValue;
            if (forward.contract.decide(dates[date + 1], rule)) {
                k.mix(continuationValue, forward.contract.stop, stopValue, continuationValue);
            }
        }
        legs.get(slot(date + 1, block), leg);
        k.mulAdd(continuationValue, leg[1], continuationValue, leg[0]);
    }

    /** Puts the paths just after a date's cash. */
    private EventCash<float[]> restore(int date, int block) {
        snapshots.get(slot(date, block), forward.snapshot);
        forward.resume(periodsTo(date));
        return forward.contract.settle(dates[date]);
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
