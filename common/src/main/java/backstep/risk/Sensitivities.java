package backstep.risk;

import backstep.engine.paths.Simulation;
import backstep.process.MarketAdjoint;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.TimeGrid;
import backstep.product.Contract;
import backstep.support.Limits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What each of some first-order stencils does to the constants of a simulation. It is worked out once on each machine that needs it. */
final class Sensitivities implements Serializable {
    final Simulation simulation;
    final List<Stencil> stencils;
    private final double squeezedUntil;
    private transient @Nullable Rates rates;
    private transient @Nullable List<List<Side>> sides;

    /** The market on one side of a stencil, and the state that paths start from there. */
    record Side(Model model, MarketProcess process, double[] state) {}

    /**
     * All are by stencil.
     *
     * @param cash by event: the relative rate of the present value of what it pays
     * @param state by row: the rate of the state that paths start from
     */
    record Rates(List<MarketAdjoint.Direction> market, double[][] cash, double[][] state, VarianceReplays replays) {}

    Sensitivities(Simulation simulation, List<Stencil> stencils, double squeezedUntil) {
        this.simulation = simulation;
        this.stencils = stencils;
        this.squeezedUntil = squeezedUntil;
    }

    /** The first so many stencils, on other steps. */
    Sensitivities on(Simulation other, int count) {
        return new Sensitivities(other, List.copyOf(stencils.subList(0, count)), squeezedUntil);
    }

    TimeGrid times(Stencil.Leg leg) {
        return simulation.grid().market().aged(leg.passed(), squeezedUntil);
    }

    /** Whether a simulation's first derivatives are {@link BumpedSlopes}. */
    static boolean isBumped(Simulation simulation) {
        return simulation.model().movesRates() || simulation.contract().readsRates();
    }

    /** By stencil, for those. */
    synchronized List<List<Side>> sides() {
        if (sides == null) {
            Limits.requireMemory(
                    (simulation.model().needsSteps() ? 2e4 : 0)
                            * stencils.size()
                            * simulation.grid().steps(),
                    "the Greeks");
            sides = stencils.stream()
                    .map(stencil -> stencil.legs().stream().map(this::side).toList())
                    .toList();
        }
        return sides;
    }

    private Side side(Stencil.Leg leg) {
        simulation.deadline().check();
        Model model = leg.in(simulation.model());
        return new Side(
                model,
                simulation
                        .process()
                        .moved(model, times(leg))
                        .integrating(simulation.grid().triggers()),
                simulation.contract().todayAfterBump(model, simulation.model()).state());
    }

    synchronized Rates rates() {
        if (rates == null) {
            Model model = simulation.model();
            Contract contract = simulation.contract();
            Limits.requireMemory(
                    (model.needsSteps() ? 3e4 : 0)
                            * model.size()
                            * simulation.grid().steps(),
                    "the Greeks");
            double[] base = worth(Stencil.Leg.of(1));
            VarianceReplays replays = new VarianceReplays(this);
            rates = new Rates(
                    stencils.stream()
                            .map(stencil ->
                                    replays.takes(stencil) ? MarketAdjoint.Direction.none(model) : direction(stencil))
                            .toList(),
                    stencils.stream()
                            .map(stencil -> stencil.asset() >= 0
                                    ? new double[0]
                                    : rate(stencil, leg -> {
                                        double[] moved = worth(leg);
                                        Arrays.setAll(
                                                moved, event -> base[event] == 0 ? 0 : moved[event] / base[event]);
                                        return moved;
                                    }))
                            .toArray(double[][]::new),
                    stencils.stream()
                            .map(stencil -> stencil.type() == Greek.Type.DELTA
                                    ? rate(
                                            stencil.forToday(),
                                            leg -> contract.todayAfterBump(leg.in(model), model)
                                                    .state())
                                    : new double[0])
                            .toArray(double[][]::new),
                    replays);
        }
        return rates;
    }

    private MarketAdjoint.Direction direction(Stencil stencil) {
        simulation.deadline().check();
        Stencil.Leg up = stencil.legs().get(0);
        Stencil.Leg down = stencil.legs().get(1);
        Model model = simulation.model();
        return MarketAdjoint.Direction.of(
                simulation.process(), up.weight(), up.in(model), times(up), down.in(model), times(down));
    }

    static double[] rate(Stencil stencil, Function<Stencil.Leg, double[]> values) {
        double[] up = values.apply(stencil.legs().get(0));
        double[] down = values.apply(stencil.legs().get(1));
        return IntStream.range(0, up.length)
                .mapToDouble(i -> stencil.legs().get(0).weight() * (up[i] - down[i]))
                .toArray();
    }

    /** By event: all that a leg multiplies its amounts by, to value them today. */
    private double[] worth(Stencil.Leg leg) {
        Model moved = leg.in(simulation.model());
        double[] times = times(leg).times();
        double[] factors = simulation.contract().cashFactors(moved);
        Arrays.setAll(
                factors,
                event -> moved.discount(times[0], times[simulation.grid().stepsTo()[event]]) * factors[event]);
        return factors;
    }
}
