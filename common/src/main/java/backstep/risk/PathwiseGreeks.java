package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.ExerciseDecision;
import backstep.engine.paths.ExerciseRule;
import backstep.engine.paths.Grid;
import backstep.engine.paths.Simulation;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Chunks;
import backstep.math.sampling.Moments;
import backstep.math.sampling.Summand;
import backstep.process.MarketProcess;
import backstep.process.Model;
import backstep.process.Shocks;
import backstep.process.Stepper;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.EventCash;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums every stencil on common random numbers under a frozen rule. Each path keeps its base decisions, which is right to
 * first order because a good rule is indifferent at its boundary. A leg that moves one asset simulates only that one.
 */
record PathwiseGreeks(
        Simulation simulation,
        ExerciseRule rule,
        List<Stencil> stencils,
        double smoothing,
        double squeezedUntil,
        long paths)
        implements Summand {

    /** A gamma applies the rule afresh, which on many assets outweighs all else: past this many it takes a share of the blocks. */
    private static final int GAMMA_ASSETS = 16;

    @Override
    public int width() {
        return stencils.size() * Moments.WIDTH;
    }

    @Override
    public Adder open() {
        BumpedPaths bumpedPaths = new BumpedPaths();
        float[] lanes = Rows.row();
        return (chunk, sums) ->
                Chunks.forEachBlock(chunk, paths, lanes, (block, live) -> bumpedPaths.add(block, live, sums));
    }

    /** A leg's model, ready to run. The discounts are from each event back to the one before, less 1. */
    private record BumpedLeg(
            Stencil.Leg leg, Stepper stepper, CashFlows cashFlows, double[] discounts, double[] start) {}

    /** One thread's rows. Spots are kept by event, then asset, and any variances come after them. */
    private final class BumpedPaths {
        private final Kernels k = simulation.engine().kernels();
        private final Contract contract = simulation.contract();
        private final Grid grid = simulation.grid();
        private final int events = contract.events().size();
        private final int assets = simulation.model().size();

        private final Shocks source = simulation.randomness().stream("greeks");
        private final ExerciseDecision decision = new ExerciseDecision(simulation, k);
        private final BumpedLeg base = bumped(new Stencil.Leg(1, null, -1, 0, true), null);
        private final List<List<BumpedLeg>> legs = stencils.stream()
                .map(stencil ->
                        stencil.legs().stream().map(leg -> bumped(leg, base)).toList())
                .toList();
        /** By step, asset and factor. */
        private final float[][][][] shocks = Stream.generate(() -> Stream.of(base.stepper().shocks)
                        .map(factors -> Rows.matrix(factors.length))
                        .toArray(float[][][]::new))
                .limit(grid.steps())
                .toArray(float[][][][]::new);

        private final int variances = simulation.model().variances();
        private final float[][][] baseSpots = new float[events][assets + variances][LANES];
        private final float[][][] movedSpots = new float[events][assets + variances][LANES];
        private final float[][] baseStops = Rows.matrix(events);
        private final float[][] movedStops = Rows.matrix(events);
        private final List<EventCash<float[]>> eventCash =
                Stream.generate(() -> new EventCash<>(k)).limit(events).toList();
        private final float[][][] loneShock = new float[1][][];
        private final float[][] seen = new float[assets][];
        private final float[][] state = Rows.matrix(base.start().length);
        private final float[][] stateAndVariances = Arrays.copyOf(state, state.length + variances);
        private final float[] baseValue = Rows.row();
        private final float[] value = Rows.row();
        private final float[] sum = Rows.row();

        private BumpedLeg bumped(Stencil.Leg leg, @Nullable BumpedLeg shared) {
            Model model = leg.of(simulation.model());
            double[] times = grid.aged(leg.passed(), squeezedUntil).times();
            MarketProcess process =
                    new MarketProcess(leg.asset() < 0 ? model : model.alone(leg.asset()), times, simulation.euler());
            double[] start = contract.todayAfterBump(model, simulation.model()).state();
            if (shared != null && leg.asset() >= 0) {
                return new BumpedLeg(leg, new Stepper(process, k), shared.cashFlows(), shared.discounts(), start);
            }
            double[] discounts = new double[events];
            for (int step = 0, event = 0; step < grid.steps(); step++) {
                discounts[event] += process.decay(step, step + 1) * (1 + discounts[event]);
                event += grid.eventAfter()[step] >= 0 ? 1 : 0;
            }
            return new BumpedLeg(
                    leg, new Stepper(process, k), contract.cashFlows(model, k, smoothing), discounts, start);
        }

        void add(int block, float[] live, double[] sums) {
            simulation.deadline().check();
            simulate(base, block, baseSpots);
            evaluate(base, baseSpots, baseStops, baseValue);
            for (int i = 0; i < legs.size(); i++) {
                if (stencils.get(i).type() == Greek.Type.GAMMA && block % (1 + assets / GAMMA_ASSETS) != 0) {
                    continue;
                }
                Rows.fill(sum, 0);
                float[][] stops = baseStops;
                for (BumpedLeg bumped : legs.get(i)) {
                    stops = bumped.leg().decides() ? movedStops : stops;
                    simulate(bumped, block, movedSpots);
                    evaluate(bumped, movedSpots, stops, value);
                    // The weights add up to zero, so the base can be taken off first, where floats lose nothing.
                    k.combine(value, 1, value, -1, baseValue);
                    k.combine(
                            sum,
                            1,
                            sum,
                            bumped.leg().weight()
                                    / Math.abs(legs.get(i).get(0).leg().weight()),
                            value);
                }
                Moments.add(k, sum, live, sums, i * Moments.WIDTH);
            }
        }

        private void simulate(BumpedLeg bumped, int block, float[][][] out) {
            int asset = bumped.leg().asset();
            Shift shift = bumped.leg().shift();
            boolean first = out == baseSpots;
            boolean draws = first || (asset < 0 && shift != null && shift.kind() == Kind.CORRELATION);
            Stepper stepper = bumped.stepper();
            stepper.start();
            for (int step = 0; step < grid.steps(); step++) {
                if (draws) {
                    stepper.draw(source, block, step);
                }
                for (int i = 0; first && i < assets; i++) {
                    Rows.copy(shocks[step][i], stepper.shocks[i]);
                }
                loneShock[0] = shocks[step][Math.max(asset, 0)];
                stepper.step(step, draws ? stepper.shocks : asset < 0 ? shocks[step] : loneShock);
                if (grid.eventAfter()[step] >= 0) {
                    stepper.observe(step + 1);
                    Rows.copy(out[grid.eventAfter()[step]], stepper.spots);
                    for (int i = 0; i < stepper.variances.length; i++) {
                        Rows.copy(out[grid.eventAfter()[step]][assets + i], stepper.variances[i]);
                    }
                }
            }
        }

        /** A lone asset's path is in the first row of each event. */
        private void evaluate(BumpedLeg bumped, float[][][] simulated, float[][] stops, float[] out) {
            int asset = bumped.leg().asset();
            for (int i = 0; i < state.length; i++) {
                Rows.fill(state[i], bumped.start()[i]);
            }
            for (int event = 0; event < events; event++) {
                System.arraycopy(asset < 0 ? simulated[event] : baseSpots[event], 0, seen, 0, assets);
                seen[Math.max(asset, 0)] = simulated[event][0];
                bumped.cashFlows().settle(event, seen, state, eventCash.get(event));
                if (bumped.leg().decides() && contract.events().get(event).stoppable()) {
                    System.arraycopy(
                            asset < 0 ? simulated[event] : baseSpots[event],
                            assets,
                            stateAndVariances,
                            state.length,
                            variances);
                    if (variances > 0) {
                        stateAndVariances[state.length + Math.max(asset, 0)] = simulated[event][assets];
                    }
                    decision.decide(rule, event, seen, stateAndVariances, eventCash.get(event), out, stops[event]);
                }
            }
            Rows.fill(out, 0);
            for (int event = events - 1; event >= 0; event--) {
                if (contract.events().get(event).stoppable()) {
                    k.mix(out, stops[event], eventCash.get(event).stopValue, out);
                }
                eventCash.get(event).addTo(out);
                k.combine(out, 1, out, bumped.discounts()[event], out);
            }
        }
    }
}
