package backstep.exposure;

import backstep.engine.paths.Account;
import backstep.engine.paths.ContractRun;
import backstep.engine.paths.ExerciseDecision;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.ForwardPass;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.market.Time;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.Outcome;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One trade along a block of paths, as it stands on each of some dates. Amounts are in the contract's unit, discounted to today. It serves one thread. */
final class FutureRun implements ForwardPass.Listener {
    final ForwardPass forward;

    /** By date: the cash that is fixed and not yet paid. */
    final float[][] unpaid;

    /** By date before the last event: what is alive, the same under a rival rule, and the discount factor. */
    final float[][] alive;

    final float[][] rivalAlive;
    final float[][] discounts;

    /** Likewise: all later cash less the hedge's later gains, whose conditional mean is the value of going on. */
    final float[][] later;

    /** By event, for a contract whose rights enter a swap: the paths that do so there. */
    final float[][] entered;

    private final Kernels k;
    private final Policy policy;
    private final double[] dates;

    /** By date before the last event: the periods that reach it. */
    private final int[] periods;

    private final @Nullable ExerciseRule rival;
    private final @Nullable ExerciseDecision decision;
    private final float[] underRival = Rows.row();
    private final float[][] scratch = Rows.matrix(1);

    /** The policy's grid must end a period on each date before the last event. */
    FutureRun(Policy policy, @Nullable ExerciseRule rival, double[] dates) {
        this.policy = policy;
        this.rival = rival;
        this.dates = dates;
        Simulation simulation = policy.simulation();
        forward = new ForwardPass(simulation, policy.hedge());
        forward.listen(this);
        k = forward.k;
        double[] ends = simulation.grid().periodTimes();
        periods = Arrays.stream(live(simulation.contract(), dates))
                .mapToInt(date -> -Arrays.binarySearch(ends, date + Time.SAME) - 2)
                .toArray();
        unpaid = Rows.matrix(dates.length);
        alive = Rows.matrix(periods.length);
        rivalAlive = Rows.matrix(rival == null ? 0 : periods.length);
        discounts = Rows.matrix(periods.length);
        later = Rows.matrix(periods.length);
        entered = Rows.matrix(
                simulation.contract().entered(0).isEmpty()
                        ? 0
                        : simulation.contract().events().size());
        decision = rival == null ? null : new ExerciseDecision(simulation, k);
    }

    /** Those before a contract's last event. */
    static double[] live(Contract contract, double[] dates) {
        return Arrays.stream(dates)
                .filter(date -> date < contract.horizon() - Time.SAME)
                .toArray();
    }

    int liveDates() {
        return periods.length;
    }

    /** {@code atDate} sees the paths on each date before the last event, after that date's events. */
    void simulate(BrownianMotion motion, int block, IntConsumer atDate) {
        Account account = forward.contract.account;
        Stream.of(unpaid).forEach(row -> Rows.fill(row, 0));
        Rows.fill(underRival, 1);
        forward.start();
        int reached = 0;
        for (int date = 0; date < periods.length; date++) {
            forward.run(motion, block, reached, periods[date], policy.rule(), null);
            reached = periods[date];
            Rows.copy(alive[date], account.alive);
            Rows.copy(discounts[date], forward.market.observed.discount());
            Rows.copy(later[date], account.value);
            if (rival != null) {
                Rows.copy(rivalAlive[date], underRival);
            }
            atDate.accept(date);
        }
        forward.run(motion, block, reached, policy.simulation().grid().periods(), policy.rule(), null);
        Stream.of(later).forEach(row -> k.combine(row, 1, account.value, -1, row));
    }

    /** From a snapshot of a date: another draw of what {@link #later} is where a path is alive. The row is reused. */
    float[] resume(int date, float[][] snapshot, BrownianMotion motion, int block) {
        forward.listen(ForwardPass.Listener.NONE);
        Rows.copy(forward.snapshot, snapshot);
        forward.resume(periods[date]);
        forward.run(motion, block, periods[date], policy.simulation().grid().periods(), policy.rule(), null);
        forward.listen(this);
        return forward.contract.account.value;
    }

    @Override
    public void decided(int index) {
        ContractRun run = forward.contract;
        Event event = policy.simulation().contract().events().get(index);
        EventCash<float[]> cash = run.cash(index);
        float[] paid = scratch[0];
        int first = -Arrays.binarySearch(dates, event.years() - Time.SAME) - 1;
        if (first < dates.length && dates[first] <= event.payment() + Time.SAME && (cash.pays || run.hasDecided())) {
            k.mul(paid, run.stop, cash.stopValue);
            k.affine(paid, run.hasDecided() ? 1 : 0, paid, 0);
            cash.addTo(paid);
            k.mul(paid, paid, run.account.alive);
            for (int date = first; date < dates.length && dates[date] <= event.payment() + Time.SAME; date++) {
                k.mulAdd(unpaid[date], paid, forward.market.observed.discount(), unpaid[date]);
            }
        }
        if (entered.length > 0) {
            k.mul(entered[index], run.account.alive, event.stoppable() ? run.stop : cash.flag(Outcome.EXERCISE));
            k.affine(entered[index], event.stoppable() && !run.hasDecided() ? 0 : 1, entered[index], 0);
        }
        if (rival != null && decision != null) {
            followRival(rival, decision, index, cash);
        }
    }

    private void followRival(ExerciseRule rule, ExerciseDecision by, int event, EventCash<float[]> cash) {
        if (cash.pays) {
            k.mul(underRival, underRival, cash.carryOn);
        }
        if (rule.coefficients()[event].length > 0) {
            float[] stop = scratch[0];
            by.advantages(
                    new float[][] {rule.coefficients()[event]},
                    event,
                    forward.market.observed.spots(),
                    forward.contract.seen,
                    cash,
                    scratch);
            k.affine(
                    stop,
                    -policy.simulation().contract().events().get(event).right().sign(),
                    stop,
                    0);
            k.atLeast(stop, stop, 0);
            k.mul(stop, stop, cash.mayStop);
            k.affine(stop, -1, stop, 1);
            k.mul(underRival, underRival, stop);
        }
    }
}
