package backstep.engine.pde;

import static backstep.math.kernel.Rows.LANES;

import backstep.engine.paths.Grid;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.process.rates.Bonds;
import backstep.process.rates.HullWhite;
import backstep.product.CashFlows;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.EventCash;
import backstep.product.Lags;
import backstep.support.Deadline;
import backstep.support.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Solves for a trade on Hull-White's rate alone, on a lattice of the short rate.
 *
 * <p>Overnight interest depends on the path. Where cash is linear in what 1 has grown to since a date, the value is V + growth x W. Growing and discounting
 * then cancel, so W is rolled back with no discounting by x, and joins V on that date.
 */
final class RateRoll {
    /** Of the growth's logarithm each way, over which cash must be linear in it. */
    private static final double TRIED = 0.4;

    private final Contract contract;
    private final Model model;
    private final HullWhite rate;
    private final Kernels k;
    private final Lattice lattice;
    private final CashFlows cashFlows;
    private final Lags lags;
    private final int[] accruals;
    private final float[][] rows = Rows.matrix(2);
    private final float[][] state;
    private final double[] values;

    /** By accrual: W, or null where it is zero. */
    private final double[] @Nullable [] growing;

    /** By event, once the value has been found. */
    private final Deque<Settled> settled = new ArrayDeque<>();

    /**
     * What an event pays at each node.
     *
     * @param cash beside the slopes times each accrual's growth
     * @param stopping the share of each node's cell that stops
     */
    private record Settled(
            boolean[] restarts, double[] cash, double[][] slopes, double carryOn, double[] stops, double[] stopping) {}

    /** What is known of an event whatever the rate: the state before it, and by accrual whether it starts a period. */
    private record Known(double[] state, boolean[] restarts) {}

    RateRoll(Contract contract, Model model, Lattice lattice, Kernels kernels) {
        this.contract = contract;
        this.model = model;
        this.lattice = lattice;
        rate = (HullWhite) model.rateModels().get(0);
        k = kernels;
        cashFlows = contract.cashFlows(model, kernels, 0);
        lags = new Lags(contract, kernels);
        accruals = contract.accrualRows();
        state = Rows.matrix(contract.today(model).state().length);
        values = new double[lattice.points()];
        growing = new double[accruals.length][];
    }

    /** In the contract's unit. */
    double value(Grid grid, Deadline deadline) {
        double[] times = grid.times();
        Bonds bonds = rate.bonds(rows, times[0], k);
        List<Known> known = known();
        RateSteps steps = new RateSteps(model, lattice, times[0]);
        boolean rough = false;
        for (int step = grid.steps() - 1; step >= 0; step--) {
            deadline.check();
            int event = grid.eventAfter()[step];
            if (event >= 0) {
                bonds.at(times[step + 1]);
                rough |= jump(event, known.get(event), bonds);
            }
            steps.take(times[step], times[step + 1], rough, false, values, growing);
            rough &= times[step + 1] <= times[step];
        }
        IntStream.range(0, growing.length).forEach(this::join);
        return values[lattice.origin()];
    }

    /** By event, once the value has been found on a grid: the present value of what it pays. The nodes' prices are carried forward from today's. */
    List<Double> paid(Grid grid) {
        double[] times = grid.times();
        RateSteps steps = new RateSteps(model, lattice, times[0]);
        double[] prices = new double[values.length];
        prices[lattice.origin()] = 1;
        double[][] grown = IntStream.range(0, accruals.length)
                .mapToObj(row -> prices.clone())
                .toArray(double[][]::new);
        List<Double> paid = new ArrayList<>();
        for (int step = 0; step < grid.steps(); step++) {
            steps.take(times[step], times[step + 1], step == 0, true, prices, grown);
            if (grid.eventAfter()[step] >= 0) {
                paid.add(paid(settled.removeFirst(), prices, grown));
            }
        }
        return paid;
    }

    private static double paid(Settled event, double[] prices, double[][] grown) {
        double sum = 0;
        for (int node = 0; node < prices.length; node++) {
            double left = event.carryOn * (1 - event.stopping[node]);
            sum += prices[node] * (event.cash[node] + event.carryOn * event.stopping[node] * event.stops[node]);
            prices[node] *= left;
            for (int row = 0; row < grown.length; row++) {
                sum += grown[row][node] * event.slopes[row][node];
                grown[row][node] = event.restarts[row] ? prices[node] : left * grown[row][node];
            }
        }
        return sum;
    }

    /** Runs the events on lanes that differ in their interest alone, and refuses a trade in which anything but its cash then differs, or that is not linear. */
    private List<Known> known() {
        List<Known> all = new ArrayList<>();
        double[] reached = contract.today(model).state();
        float[] surprises = Rows.row();
        for (int lane = 0; lane < LANES && accruals.length > 0; lane++) {
            surprises[lane] = (float) -StrictMath.log1p(TRIED * (2.0 * lane / (LANES - 1) - 1));
        }
        for (int event = 0; event < contract.events().size(); event++) {
            boolean[] restarts = new boolean[accruals.length];
            all.add(new Known(reached, restarts));
            if (state.length > 0) {
                EventCash<float[]> cash = settle(event, reached, row -> Rows.copy(state[accruals[row]], surprises));
                for (int row = 0; row < restarts.length; row++) {
                    restarts[row] = state[accruals[row]][0] == 0;
                    Rows.fill(state[accruals[row]], 0);
                }
                if (!isLine(cash.cash, true)
                        || !Stream.concat(Stream.of(state), Stream.of(cash.carryOn, cash.stopValue))
                                .allMatch(row -> isLine(row, false))) {
                    throw refusal("is used otherwise");
                }
                reached = Stream.of(state).mapToDouble(row -> row[0]).toArray();
            }
        }
        return all;
    }

    private static boolean isLine(float[] row, boolean sloped) {
        double rise = sloped ? row[LANES - 1] - row[0] : 0;
        return IntStream.range(0, LANES)
                .allMatch(lane -> Math.abs(row[lane] - row[0] - rise * lane / (LANES - 1))
                        <= 1e-5 * (Math.abs(rise) + Math.abs(row[0])));
    }

    private static Refusal refusal(String why) {
        return new Refusal(
                "product",
                "pde takes floating only where a fixed multiple of it is paid, with no right to stop within its period, and here it "
                        + why + ": use bdnn or lsmc");
    }

    private EventCash<float[]> settle(int event, double[] before, IntConsumer setAccrual) {
        IntStream.range(0, state.length).forEach(row -> Rows.fill(state[row], before[row]));
        IntStream.range(0, accruals.length).forEach(setAccrual);
        EventCash<float[]> cash = new EventCash<>(k);
        cashFlows.settle(event, new float[0][], state, cash);
        return cash;
    }

    /** Takes the values from just after an event to just before it. Returns whether that leaves a kink. */
    private boolean jump(int index, Known known, Bonds bonds) {
        IntStream.range(0, growing.length).filter(row -> known.restarts[row]).forEach(this::join);
        Event event = contract.events().get(index);
        boolean enters = !contract.entered(event.years()).isEmpty();
        double[] cash = new double[values.length];
        double[] stops = new double[values.length];
        double[][] slopes = new double[accruals.length][values.length];
        boolean offered = enters;
        double carryOn = 1;
        cashFlows.observe(bonds);
        for (int first = 0; first < values.length; first += LANES) {
            int count = Math.min(LANES, values.length - first);
            for (int lane = 0; lane < count; lane++) {
                rows[1][lane] = (float) lattice.y(0, first + lane);
            }
            EventCash<float[]> plain = settle(index, known.state, row -> {});
            lags.apply(index, bonds, plain);
            offered |= event.stoppable() && Rows.anyPositive(plain.mayStop);
            carryOn = plain.carryOn[0];
            for (int lane = 0; lane < count; lane++) {
                cash[first + lane] = enters ? 0 : plain.cash[lane];
                stops[first + lane] = plain.stopValue[lane];
            }
            for (int row = 0; row < accruals.length; row++) {
                int grown = row;
                EventCash<float[]> more = settle(
                        index,
                        known.state,
                        each -> Rows.fill(state[accruals[each]], each == grown ? -StrictMath.log1p(TRIED) : 0));
                lags.apply(index, bonds, more);
                for (int lane = 0; lane < count; lane++) {
                    slopes[row][first + lane] = (more.cash[lane] - plain.cash[lane]) / TRIED;
                    cash[first + lane] -= slopes[row][first + lane];
                }
            }
        }
        settled.addFirst(new Settled(
                known.restarts,
                cash,
                slopes,
                carryOn,
                stops,
                offered ? decide(enters ? 1 : event.right().sign(), stops) : new double[values.length]));
        pay(cash, slopes, carryOn);
        return offered;
    }

    /** Where the choice changes within a node's cell, its gain is averaged over the cell. That keeps the error smooth in the spacing. It returns the shares that stop, and leaves their mean stop values. */
    private double[] decide(int sign, double[] stops) {
        if (Stream.of(growing).anyMatch(Objects::nonNull)) {
            throw refusal("is running at a right to stop");
        }
        double[] gains = new double[values.length];
        double[] stopping = new double[values.length];
        Arrays.setAll(gains, node -> sign * (stops[node] - values[node]));
        for (int node = 0; node < gains.length; node++) {
            double half = node == 0 || node == gains.length - 1 ? 0 : Math.abs(gains[node + 1] - gains[node - 1]) / 4;
            double gain = gains[node];
            boolean cut = Math.abs(gain) < half;
            stopping[node] = cut ? (gain + half) / (2 * half) : gain > 0 ? 1 : 0;
            stops[node] = values[node] + sign * (cut ? (gain + half) / 2 : gain);
            values[node] += stopping[node] * (stops[node] - values[node]);
        }
        return stopping;
    }

    private void pay(double[] cash, double[][] slopes, double carryOn) {
        Arrays.setAll(values, node -> cash[node] + carryOn * values[node]);
        for (int row = 0; row < slopes.length; row++) {
            double[] slope = slopes[row].clone();
            double[] later = growing[row];
            if (later != null) {
                Arrays.setAll(slope, node -> slope[node] + carryOn * later[node]);
            }
            growing[row] = slope[lattice.origin()] == 0 ? null : slope;
        }
    }

    private void join(int row) {
        double[] grown = growing[row];
        if (grown != null) {
            Arrays.setAll(values, node -> values[node] + grown[node]);
        }
        growing[row] = null;
    }
}
