package backstep.engine.paths;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.BarrierIntegral;
import backstep.process.Model;
import backstep.process.Observables;
import backstep.process.Trigger;
import backstep.process.rates.Bonds;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import backstep.product.Lags;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A contract's events along a block of market paths, under an exercise rule. Prices, Greeks, scenarios and explain all take their
 * cash from it. It reads the market and never moves it, so any number of runs may share one. It serves one thread.
 */
public final class ContractRun {
    public final Account account;
    public final float[][] state;

    /** What a rule and a hedge see beside the spots: the state, and then any variances or any moving rates' rows. */
    public final float[][] seen;

    /** As of the latest decision: the rule's estimate of going on less the stop value, and the share of each path that stops. */
    public final float[] advantage = Rows.row();

    public final float[] stop = Rows.row();

    final Simulation simulation;
    final Observables market;
    private final Shared shared;
    private final RowFunctions k;
    private final double[] start;
    private final float[][] spare;

    /** Where the rule would stop, were the right offered. */
    private final float[] wish = Rows.row();

    private boolean decided;

    /** What keeps nothing from one event to the next, and so serves every run of one contract and basis. */
    private record Shared(
            RowFunctions k,
            CashFlows cashFlows,
            Lags lags,
            List<EventCash<float[]>> cash,
            Map<Integer, List<EventCash<float[]>>> sides,
            @Nullable ExerciseDecision decision,
            double[] widths) {}

    public ContractRun(Simulation simulation, Observables market, RampWidths ramps, RowFunctions functions) {
        this(
                simulation,
                market,
                simulation.state(),
                new Shared(
                        functions,
                        ramps.cashFlows(simulation.contract(), simulation.model(), functions),
                        new Lags(simulation.contract(), functions.plain()),
                        simulation.contract().events().stream()
                                .map(event -> new EventCash<>(functions))
                                .toList(),
                        new HashMap<>(),
                        simulation.contract().rights().isEmpty()
                                ? null
                                : new ExerciseDecision(simulation, functions.plain()),
                        ramps.decisions(simulation.contract())));
    }

    private ContractRun(Simulation simulation, Observables market, double[] start, Shared shared) {
        this.simulation = simulation;
        this.market = market;
        this.start = start;
        this.shared = shared;
        k = shared.k();
        account = new Account(k);
        state = Rows.matrix(start.length);
        spare = Rows.matrix(market.integral() == null ? 0 : start.length);
        seen = Stream.of(state, market.variances(), market.rates())
                .flatMap(Stream::of)
                .toArray(float[][]::new);
    }

    /** Another run of the same contract, on other paths and from another state. Only one of the two may be at an event at a time. */
    public ContractRun on(Observables paths, double[] from) {
        return new ContractRun(simulation, paths, from, shared);
    }

    /** The same with the cash of another model. */
    public ContractRun on(Model model, RampWidths ramps, Observables paths, double[] from) {
        return new ContractRun(
                simulation,
                paths,
                from,
                new Shared(
                        k,
                        ramps.cashFlows(simulation.contract(), model, k),
                        shared.lags(),
                        shared.cash(),
                        shared.sides(),
                        shared.decision(),
                        shared.widths()));
    }

    void start() {
        account.open();
        for (int i = 0; i < state.length; i++) {
            k.fill(state[i], start[i]);
        }
    }

    /** Takes in any extremes, once the market has been observed at the end of a step. */
    void watch(int step) {
        if (!market.extremes().isEmpty()) {
            shared.cashFlows().watch(simulation.grid().eventFrom(step), market.extremes(), state);
        }
    }

    /** Works out an event's cash, and updates the state. Where a barrier is integrated, the cash is the mean over its two sides. */
    public EventCash<float[]> settle(int event) {
        decided = false;
        BarrierIntegral integral = market.integral();
        Trigger trigger = integral == null ? null : integral.crossed();
        if (integral == null || trigger == null) {
            Bonds bonds = market.bonds();
            if (bonds != null) {
                shared.cashFlows().observe(bonds);
            }
            shared.cashFlows().settle(event, market.spots(), state, cash(event));
            if (bonds != null) {
                shared.lags().apply(event, bonds, cash(event));
            }
            return cash(event);
        }
        List<EventCash<float[]>> sides =
                shared.sides().computeIfAbsent(event, absent -> List.of(new EventCash<>(k), new EventCash<>(k)));
        for (int i = 0; i < state.length; i++) {
            k.copy(spare[i], state[i]);
        }
        shared.cashFlows().settle(event, trigger.ends(), integral.spots, spare, sides.get(0));
        shared.cashFlows().settle(event, -trigger.ends(), market.spots(), state, sides.get(1));
        cash(event).mix(integral.chance, sides.get(0), sides.get(1));
        return cash(event);
    }

    /** Of the event that was settled last. */
    public EventCash<float[]> cash(int event) {
        return shared.cash().get(event);
    }

    /** Applies a rule to the event that was settled. Returns whether it has anything to say there. */
    public boolean decide(int event, ExerciseRule rule) {
        ExerciseDecision decision = shared.decision();
        if (decision != null && rule.coefficients()[event].length > 0) {
            decision.decide(rule, event, market.spots(), seen, cash(event), advantage, wish);
            grant(event, wish);
        }
        return decided;
    }

    /** Keeps to the decision that another run has just taken. */
    void follow(int event, ContractRun leader) {
        if (leader.decided) {
            grant(event, leader.wish);
        }
    }

    /** A right that is offered only past a trigger makes the value jump there, so the offer is no part of a decision that is kept. */
    private void grant(int event, float[] wished) {
        k.mul(stop, wished, cash(event).mayStop);
        decided = true;
    }

    /** Whether {@link #stop} is that of the event that was settled last. */
    public boolean hasDecided() {
        return decided;
    }

    /** Enters the event in the account. */
    void book(int event) {
        account.receive(cash(event), market.discount());
        if (decided) {
            if (shared.widths()[event] > 0) {
                soften(event);
            }
            account.stop(stop, cash(event).stopValue, market.discount());
        }
    }

    /**
     * Near the boundary a share of the path stops, so that its value does not jump when the market moves. What that share gains or
     * loses against the sharp decision is made good at the rule's own estimate, whose error cancels between the boundary's two sides.
     */
    private void soften(int event) {
        k.affine(
                wish,
                -simulation.contract().events().get(event).right().sign() / shared.widths()[event],
                advantage,
                0.5);
        k.clamp(wish, wish, 0, 1);
        k.mul(wish, wish, cash(event).mayStop);
        k.combine(stop, 1, wish, -1, stop);
        k.mul(advantage, advantage, stop);
        account.add(account.alive, advantage, market.discount());
        k.copy(stop, wish);
    }
}
