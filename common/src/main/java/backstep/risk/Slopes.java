package backstep.risk;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.Grid;
import backstep.engine.paths.Policy;
import backstep.engine.paths.Simulation;
import backstep.market.Kind;
import backstep.market.Shift;
import backstep.math.graph.AdjointTape;
import backstep.math.graph.TapedKernels;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.math.sampling.Replicates;
import backstep.process.Model;
import backstep.product.Contract;
import backstep.risk.replay.Draws;
import backstep.risk.replay.Payout;
import backstep.risk.replay.RampWidths;
import backstep.risk.replay.Trajectory;
import backstep.support.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every first derivative of the value of going on, from one pass over the paths. The contract's cash is differentiated backward in the
 * spots, with each path keeping its decisions, which is right since a good rule is indifferent at its boundary. That is done on several widths of ramp, each twice the last, and extrapolated to none. Each asset then carries those derivatives back to the market.
 *
 * <p>After the stencils, it measures for each event how much the value depends on its spots.
 */
final class Slopes implements Replicates.Measure {
    private static final double RAMP = 0.5;

    /** Richardson's weights by width, for a bias of the second order, and for one that may have a part of the first. */
    private static final double[] SECOND_ORDER = {4 / 3.0, -1 / 3.0};

    private static final double[] BOTH_ORDERS = {8 / 3.0, -2, 1 / 3.0};

    /** A default that has no chance pays nothing, yet its cash has a slope in the spread. */
    private static final double LEAST_SPREAD = 1e-9;

    private final Policy policy;
    private final List<Stencil> stencils;
    private final double squeezedUntil;
    private Slopes original = this;
    private int widening = 1;
    private Grid drawn;
    private transient @Nullable Shared shared;

    /**
     * What the threads of one machine share.
     *
     * @param valued the model that the cash is valued in
     * @param cash by stencil and event: the slope of the present value of what it pays
     * @param state by stencil and row: the slope of the state that paths start from
     */
    private record Shared(List<List<AssetSlopes>> assets, Model valued, double[][] cash, double[][] state) {}

    Slopes(Policy policy, List<Stencil> stencils, double squeezedUntil) {
        this.policy = policy;
        this.stencils = stencils;
        this.squeezedUntil = squeezedUntil;
        drawn = policy.simulation().grid();
    }

    /** The first so many stencils, on the same paths with each step split in two. */
    Slopes halved(int count) {
        Slopes finer = new Slopes(policy.on(grid().halved()), List.copyOf(stencils.subList(0, count)), squeezedUntil);
        finer.drawn = drawn;
        return finer;
    }

    /** Under another rule, and with ramps so many times as wide. What depends on neither is worked out once on each machine. */
    Slopes under(Policy other, int times) {
        Slopes changed = new Slopes(other, stencils, squeezedUntil);
        changed.original = this;
        changed.widening = times;
        return changed;
    }

    Model model() {
        return policy.simulation().model();
    }

    Grid grid() {
        return policy.simulation().grid();
    }

    List<Stencil> stencils() {
        return stencils;
    }

    double[] times(Stencil.Leg leg) {
        return grid().aged(leg.passed(), squeezedUntil).times();
    }

    /** Whether a stencil changes an asset's own law. */
    boolean changes(Stencil stencil, int asset) {
        return stencil.moves(asset)
                && stencil.legs().stream()
                        .anyMatch(leg -> leg.passed() != 0
                                || leg.shifts().stream().anyMatch(shift -> model().movesAsset(asset, shift)));
    }

    /** The slope of an asset's row of the correlation's factor, up to the diagonal. It is empty where that row stays. */
    double[] loading(int stencil, int asset) {
        double[] slope = new double[stencils.get(stencil).correlates() ? asset + 1 : 0];
        for (Stencil.Leg leg : slope.length > 0 ? stencils.get(stencil).legs() : List.<Stencil.Leg>of()) {
            float[] row = leg.in(model()).correlation().factor()[asset];
            Arrays.setAll(slope, motion -> slope[motion] + leg.weight() * row[motion]);
        }
        return Arrays.stream(slope).allMatch(rate -> rate == 0) ? new double[0] : slope;
    }

    @Override
    public int size() {
        return stencils.size() + grid().stepsTo().length;
    }

    private synchronized Shared shared() {
        if (shared == null) {
            Contract contract = policy.simulation().contract();
            Model valued = Arrays.stream(contract.cashFactors(model())).allMatch(factor -> factor != 0)
                    ? model()
                    : model().shifted(Shift.absolute(Kind.CREDIT_SPREAD, Shift.ALL, LEAST_SPREAD));
            double[] factors = contract.cashFactors(valued);
            Limits.requireMemory(
                    (model().isStochastic() ? 3e4 : model().hasLocalVolatility() ? 1e4 : 0)
                            * model().size()
                            * grid().steps(),
                    "the Greeks");
            shared = new Shared(
                    IntStream.range(0, model().size())
                            .mapToObj(asset -> AssetSlopes.of(this, asset))
                            .toList(),
                    valued,
                    stencils.stream()
                            .map(stencil ->
                                    stencil.asset() >= 0 ? new double[0] : slope(stencil, leg -> worth(leg, factors)))
                            .toArray(double[][]::new),
                    stencils.stream()
                            .map(stencil -> stencil.type() == Greek.Type.DELTA
                                    ? slope(
                                            stencil,
                                            leg -> contract.todayAfterBump(leg.in(model()), model())
                                                    .state())
                                    : new double[0])
                            .toArray(double[][]::new));
        }
        return shared;
    }

    private static double[] slope(Stencil stencil, Function<Stencil.Leg, double[]> values) {
        double[] up = values.apply(stencil.legs().get(0));
        double[] down = values.apply(stencil.legs().get(1));
        return IntStream.range(0, up.length)
                .mapToDouble(i -> stencil.legs().get(0).weight() * (up[i] - down[i]))
                .toArray();
    }

    /** By event: what a leg makes of cash that is worth 1 at the event. */
    private double[] worth(Stencil.Leg leg, double[] baseFactors) {
        Model moved = leg.in(model());
        double[] times = times(leg);
        double[] factors = policy.simulation().contract().cashFactors(moved);
        Arrays.setAll(
                factors,
                event -> baseFactors[event] == 0
                        ? 0
                        : moved.discount(times[0], times[grid().stepsTo()[event]])
                                * factors[event]
                                / baseFactors[event]);
        return factors;
    }

    @Override
    public Replicates.Tally open() {
        return new Pass(original.shared());
    }

    private final class Pass implements Replicates.Tally {
        private final Simulation simulation = policy.simulation();
        private final Kernels k = simulation.engine().kernels();
        private final int events = grid().stepsTo().length;
        private final Draws draws = new Draws(simulation, drawn, "greeks", k);
        private final Trajectory paths = Trajectory.of(events, model());
        private final AdjointTape tape = new AdjointTape(k);
        private final double[] start = simulation.state();
        private final double[] weights = !simulation.contract().jumps()
                ? new double[] {1}
                : simulation.contract().isLinearInBarriers() ? SECOND_ORDER : BOTH_ORDERS;
        private final Shared plan;
        private final List<AssetSlopes.Block> assets;
        private final List<Payout> payouts;
        private final float[][] stops;

        /** By asset and event: the value's derivative in the spot. */
        private final float[][][] seeds = new float[model().size()][events][LANES];

        /** Since the last flush: what each event paid, and the derivatives in the first state. */
        private final double[] paid = new double[events];

        private final float[][] inState = Rows.matrix(start.length);
        private final float[] ones = Rows.constant(1);
        private boolean firstBlock = true;

        Pass(Shared plan) {
            this.plan = plan;
            assets = IntStream.range(0, seeds.length)
                    .boxed()
                    .flatMap(i -> plan.assets().get(i).stream().map(part -> part.open(k, draws, paths, seeds[i])))
                    .toList();
            RampWidths smoothing = RampWidths.of(model(), simulation.contract().horizon(), RAMP);
            RowFunctions taped = new TapedKernels(k, tape);
            payouts = IntStream.range(0, weights.length)
                    .mapToObj(i -> new Payout(policy, plan.valued(), smoothing.times(widening << i), taped))
                    .toList();
            stops = payouts.get(0).newStops();
        }

        @Override
        public void add(int block, double[] sums) {
            simulation.deadline().check();
            draws.next(block);
            assets.forEach(AssetSlopes.Block::forward);
            Stream.of(seeds).flatMap(Stream::of).forEach(row -> Rows.fill(row, 0));
            for (int i = 0; i < payouts.size(); i++) {
                // A ramp leaves the state part of the way between its values, and the decisions must suit that.
                differentiate(payouts.get(i), i == 0 || start.length > 0, weights[i]);
            }
            assets.forEach(asset -> asset.backward(sums));
            for (int event = 0; firstBlock && event < events; event++) {
                for (float[][] asset : seeds) {
                    for (float lane : asset[event]) {
                        sums[stencils.size() + event] += Math.abs(lane);
                    }
                }
            }
            firstBlock = false;
        }

        /** The inputs take the tape's first nodes: the state, and then the spots by event. */
        private void differentiate(Payout payout, boolean decides, double weight) {
            tape.clear();
            Stream.of(payout.from(start).state).forEach(tape::mark);
            Stream.of(paths.spots()).flatMap(Stream::of).forEach(tape::mark);
            Payout.Observer observer = (event, row) -> paid[event] += weight * Rows.dot(row, ones);
            tape.differentiate(
                    decides
                            ? payout.deciding(policy.rule(), paths, stops, observer)
                            : payout.following(paths, stops, observer));
            int node = 0;
            for (float[] row : inState) {
                tape.addDerivative(row, weight, node++);
            }
            for (int event = 0; event < events; event++) {
                for (float[][] asset : seeds) {
                    tape.addDerivative(asset[event], weight, node++);
                }
            }
        }

        @Override
        public void flush(double[] sums) {
            assets.forEach(asset -> asset.flush(sums));
            for (int i = 0; i < stencils.size(); i++) {
                for (int event = 0; event < plan.cash()[i].length; event++) {
                    sums[i] += plan.cash()[i][event] * paid[event];
                }
                for (int row = 0; row < plan.state()[i].length; row++) {
                    sums[i] += plan.state()[i][row] * Rows.dot(inState[row], ones);
                }
            }
            Arrays.fill(paid, 0);
            Stream.of(inState).forEach(row -> Rows.fill(row, 0));
            firstBlock = true;
        }
    }
}
