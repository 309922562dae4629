package backstep.risk;

import static backstep.kernel.Rows.LANES;

import backstep.contract.Contract;
import backstep.contract.Payer;
import backstep.contract.Settlement;
import backstep.kernel.Kernels;
import backstep.kernel.Rows;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.model.Dynamics;
import backstep.model.Model;
import backstep.model.Shocks;
import backstep.model.Stepper;
import backstep.solver.Moments;
import backstep.sweep.Decider;
import backstep.sweep.Grid;
import backstep.sweep.Rule;
import backstep.sweep.Simulation;
import backstep.work.Chunks;
import backstep.work.Summand;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums every stencil on common random numbers under a frozen rule. Each path keeps its base decisions, which is right to
 * first order because a good rule is indifferent at its boundary. A leg that moves one asset simulates only that one.
 */
record Replay(
        Simulation simulation, Rule rule, List<Stencil> stencils, double smoothing, double squeezedUntil, long paths)
        implements Summand {

    /** A gamma applies the rule afresh, which on many assets outweighs all else: past this many it takes a share of the blocks. */
    private static final int GAMMA_ASSETS = 16;

    @Override
    public int width() {
        return stencils.size() * Moments.WIDTH;
    }

    @Override
    public Adder open() {
        Player player = new Player();
        float[] lanes = Rows.row();
        return (chunk, sums) ->
                Chunks.forEachBlock(chunk, paths, lanes, (block, live) -> player.add(block, live, sums));
    }

    /** A leg's model, ready to run. The discounts are from each event back to the one before, less 1. */
    private record Track(Stencil.Leg leg, Stepper stepper, Payer payer, double[] discounts) {}

    /** One thread's rows. Spots are kept by event, then asset. */
    private final class Player {
        private final Kernels k = simulation.engine().kernels();
        private final Contract contract = simulation.contract();
        private final Grid grid = simulation.grid();
        private final int events = contract.events().size();
        private final int assets = simulation.model().size();
        private final double[] start = simulation.state();
        private final Shocks source = simulation.randomness().stream("greeks");
        private final Decider decider = new Decider(simulation, k);
        private final Track base = track(new Stencil.Leg(1, null, -1, 0, true), null);
        private final List<List<Track>> tracks = stencils.stream()
                .map(stencil ->
                        stencil.legs().stream().map(leg -> track(leg, base)).toList())
                .toList();
        private final float[][][] shocks = new float[grid.steps()][assets][LANES];
        private final float[][][] baseSpots = new float[events][assets][LANES];
        private final float[][][] movedSpots = new float[events][assets][LANES];
        private final float[][] baseStops = Rows.matrix(events);
        private final float[][] movedStops = Rows.matrix(events);
        private final Settlement[] settlements =
                Stream.generate(Settlement::new).limit(events).toArray(Settlement[]::new);
        private final float[][] spots = Rows.matrix(assets);
        private final float[][] lone = Rows.matrix(1);
        private final float[][] loneShock = new float[1][];
        private final float[][] seen = new float[assets][];
        private final float[][] state = Rows.matrix(start.length);
        private final float[] baseValue = Rows.row();
        private final float[] value = Rows.row();
        private final float[] sum = Rows.row();

        private Track track(Stencil.Leg leg, @Nullable Track shared) {
            Model model = leg.of(simulation.model());
            double[] times = grid.aged(leg.passed(), squeezedUntil).times();
            Dynamics dynamics =
                    new Dynamics(leg.asset() < 0 ? model : model.alone(leg.asset()), times, simulation.euler());
            if (shared != null && leg.asset() >= 0) {
                return new Track(leg, new Stepper(dynamics, k), shared.payer(), shared.discounts());
            }
            double[] discounts = new double[events];
            for (int step = 0, event = 0; step < grid.steps(); step++) {
                discounts[event] += dynamics.decay(step) * (1 + discounts[event]);
                event += grid.eventAfter()[step] >= 0 ? 1 : 0;
            }
            return new Track(leg, new Stepper(dynamics, k), contract.payer(model, k, smoothing), discounts);
        }

        void add(int block, float[] live, double[] sums) {
            simulation.deadline().check();
            simulate(base, block, baseSpots);
            evaluate(base, baseSpots, baseStops, baseValue);
            for (int i = 0; i < tracks.size(); i++) {
                if (stencils.get(i).type() == Greek.Type.GAMMA && block % (1 + assets / GAMMA_ASSETS) != 0) {
                    continue;
                }
                Rows.fill(sum, 0);
                float[][] stops = baseStops;
                for (Track track : tracks.get(i)) {
                    stops = track.leg().decides() ? movedStops : stops;
                    simulate(track, block, movedSpots);
                    evaluate(track, movedSpots, stops, value);
                    // The weights add up to zero, so the base can be taken off first, where floats lose nothing.
                    k.combine(value, 1, value, -1, baseValue);
                    k.combine(
                            sum,
                            1,
                            sum,
                            track.leg().weight()
                                    / Math.abs(tracks.get(i).get(0).leg().weight()),
                            value);
                }
                Moments.add(k, sum, live, sums, i * Moments.WIDTH);
            }
        }

        private void simulate(Track track, int block, float[][][] out) {
            int asset = track.leg().asset();
            Shift shift = track.leg().shift();
            boolean first = out == baseSpots;
            boolean draws = first || (asset < 0 && shift != null && shift.kind() == Kind.CORRELATION);
            float[][] moving = asset < 0 ? spots : lone;
            Stepper stepper = track.stepper();
            stepper.start(moving);
            for (int step = 0; step < grid.steps(); step++) {
                if (draws) {
                    stepper.draw(source, block, step, moving);
                } else {
                    loneShock[0] = shocks[step][Math.max(asset, 0)];
                    stepper.follow(asset < 0 ? shocks[step] : loneShock, step, moving);
                }
                if (first) {
                    Rows.copy(shocks[step], stepper.shocks);
                }
                stepper.move(step, moving);
                if (grid.eventAfter()[step] >= 0) {
                    Rows.copy(out[grid.eventAfter()[step]], moving);
                }
            }
        }

        /** A lone asset's path is in the first row of each event. */
        private void evaluate(Track track, float[][][] simulated, float[][] stops, float[] out) {
            int asset = track.leg().asset();
            for (int i = 0; i < state.length; i++) {
                Rows.fill(state[i], start[i]);
            }
            for (int event = 0; event < events; event++) {
                System.arraycopy(asset < 0 ? simulated[event] : baseSpots[event], 0, seen, 0, assets);
                seen[Math.max(asset, 0)] = simulated[event][0];
                track.payer().settle(event, seen, state, settlements[event]);
                if (track.leg().decides() && contract.events().get(event).stoppable()) {
                    decider.decide(rule, event, seen, state, settlements[event], out, stops[event]);
                }
            }
            Rows.fill(out, 0);
            for (int event = events - 1; event >= 0; event--) {
                settlements[event].apply(k, out, contract.events().get(event).stoppable() ? stops[event] : null);
                k.combine(out, 1, out, track.discounts()[event], out);
            }
        }
    }
}
