package backstep.risk.replay;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.ExerciseDecision;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.EventCash;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a contract pays along a trajectory under a frozen rule, with ramps for its barriers. It serves one thread. */
public final class Payout {
    /** The caller fills it before each valuation, which uses it up. */
    public final float[][] state;

    /** Of the latest valuation, today and in the contract's unit. */
    public final float[] value = Rows.row();

    private final RowFunctions k;
    private final List<Event> events;

    private final @Nullable ExerciseDecision decision;
    private final CashFlows cashFlows;
    private final List<EventCash<float[]>> eventCash;
    private final double[] discounts;
    private final double[] hesitations;
    private final float[][] seen;
    private final float[] alive = Rows.row();
    private final float[] offered = Rows.row();
    private final float[] paid = Rows.row();
    private final float[] stopping = Rows.row();
    private final float[] advantage = Rows.row();

    /** Sees what an event pays, valued at it. */
    public interface Observer {
        Observer NONE = (event, paid) -> {};

        void see(int event, float[] paid);
    }

    /** The cash is valued in the given model, and the rule sees the policy's own. */
    public Payout(Policy policy, Model model, RampWidths smoothing, RowFunctions functions) {
        k = functions;
        Simulation simulation = policy.simulation();
        Contract contract = simulation.contract();
        events = contract.events();

        decision = contract.rights().isEmpty() ? null : new ExerciseDecision(simulation, k.plain());
        cashFlows = smoothing.cashFlows(contract, model, k);
        eventCash = events.stream().map(event -> new EventCash<>(k)).toList();
        discounts = events.stream()
                .mapToDouble(event -> model.discount(0, event.years()))
                .toArray();
        hesitations = smoothing.decisions(contract);
        state = Rows.matrix(simulation.state().length);
        seen = Arrays.copyOf(state, state.length + model.variances());
    }

    /** Rows for the decisions, by event. */
    public float[][] newStops() {
        return events.stream()
                .map(event -> new float[event.stoppable() ? LANES : 0])
                .toArray(float[][]::new);
    }

    public Payout from(double[] start) {
        for (int i = 0; i < state.length; i++) {
            k.fill(state[i], start[i]);
        }
        return this;
    }

    /** Applies a rule on the policy's basis, and writes its decisions. */
    public float[] deciding(ExerciseRule rule, Trajectory paths, float[][] stops, Observer observer) {
        return value(paths, stops, rule, observer);
    }

    /** Keeps to decisions that were taken on other paths. */
    public float[] following(Trajectory paths, float[][] stops, Observer observer) {
        return value(paths, stops, null, observer);
    }

    private float[] value(Trajectory paths, float[][] stops, @Nullable ExerciseRule rule, Observer observer) {
        k.fill(value, 0);
        k.fill(alive, 1);
        for (int event = 0; event < discounts.length; event++) {
            EventCash<float[]> cash = eventCash.get(event);
            cashFlows.settle(event, paths.spots()[event], state, cash);
            if (cash.pays) {
                pay(event, alive, cash.cash, observer);
                k.mul(alive, alive, cash.carryOn);
            }
            if (stops[event].length > 0) {
                // A right that is offered only past a trigger makes the value jump there, so the offer is no part of a
                // kept decision.
                k.mul(offered, alive, cash.mayStop);
                if (rule != null && decision != null) {
                    System.arraycopy(paths.variances()[event], 0, seen, state.length, seen.length - state.length);
                    decision.wish(rule, event, paths.spots()[event], seen, cash, advantage, stops[event]);
                    if (hesitations[event] > 0 && rule.coefficients()[event].length > 0) {
                        hesitate(event, stops[event]);
                    }
                }
                k.mul(stopping, offered, stops[event]);
                pay(event, stopping, cash.stopValue, observer);
                k.combine(alive, 1, alive, -1, stopping);
            }
        }
        return value;
    }

    private void pay(int event, float[] weight, float[] amount, Observer observer) {
        k.mul(paid, weight, amount);
        observer.see(event, paid);
        k.combine(value, 1, value, discounts[event], paid);
    }

    /**
     * Near the boundary a share of the path stops, so that its value does not jump when the market moves. What that share gains or loses
     * against the sharp decision is made good at the rule's own estimate, whose error cancels between the boundary's two sides.
     */
    private void hesitate(int event, float[] stop) {
        k.affine(stopping, -events.get(event).right().sign() / hesitations[event], advantage, 0.5);
        k.clamp(stopping, stopping, 0, 1);

        k.combine(stop, 1, stopping, -1, stop);
        k.mul(advantage, advantage, stop);
        pay(event, offered, advantage, Observer.NONE);
        k.copy(stop, stopping);
    }
}
