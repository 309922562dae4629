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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Solves for a trade on Hull-White's rate alone, by Crank and Nicolson's steps in x, the short rate less today's forward.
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

    private final double[] partial;
    private final double[] eliminated;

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
        partial = new double[values.length];
        eliminated = new double[values.length];
    }

    /** In the contract's unit. */
    double value(Grid grid, Deadline deadline) {
        double[] times = grid.times();
        Bonds bonds = rate.bonds(rows, times[0], k);
        List<Known> known = known();
        boolean rough = false;
        for (int step = grid.steps() - 1; step >= 0; step--) {
            deadline.check();
            int event = grid.eventAfter()[step];
            if (event >= 0) {
                bonds.at(times[step + 1]);
                rough |= jump(event, known.get(event), bonds);
            }
            double length = times[step + 1] - times[step];
            int parts = length == 0 ? 0 : rough ? 4 : 1;
            for (int part = parts - 1; part >= 0; part--) {
                stepBack(times[0], times[step] + length * part / parts, length / parts, part >= 2 ? 1 : 0.5);
            }
            rough &= parts == 0;
        }
        IntStream.range(0, growing.length).forEach(this::join);
        return values[lattice.origin()];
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
                }
            }
        }
        if (offered) {
            decide(enters ? 1 : event.right().sign(), stops);
        }
        pay(cash, slopes, carryOn);
        return offered;
    }

    /** Where the choice changes within a node's cell, its gain is averaged over the cell. That keeps the error smooth in the spacing. */
    private void decide(int sign, double[] stops) {
        if (Stream.of(growing).anyMatch(Objects::nonNull)) {
            throw refusal("is running at a right to stop");
        }
        double[] gains = new double[values.length];
        Arrays.setAll(gains, node -> sign * (stops[node] - values[node]));
        for (int node = 0; node < gains.length; node++) {
            double half = node == 0 || node == gains.length - 1 ? 0 : Math.abs(gains[node + 1] - gains[node - 1]) / 4;
            double gain = gains[node];
            values[node] +=
                    sign * (Math.abs(gain) < half ? (gain + half) * (gain + half) / (4 * half) : Math.max(gain, 0));
        }
    }

    private void pay(double[] cash, double[][] slopes, double carryOn) {
        Arrays.setAll(values, node -> cash[node] + carryOn * values[node]);
        for (int row = 0; row < slopes.length; row++) {
            double[] slope = slopes[row];
            double[] later = growing[row];
            Arrays.setAll(values, node -> values[node] - slope[node]);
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

    /** {@code implicit} is the weight of the step's start. */
    private void stepBack(double since, double from, double length, double implicit) {
        double h = lattice.spacings()[0];
        double sigma = rate.sigma().at(from + length / 2);
        double diffusion = sigma * sigma * length / (2 * h * h);
        double drift = rate.variance(since, from + length / 2) * length / (2 * h);
        double discount = model.discount(from, from + length);
        solve(values, diffusion, drift, length, length, implicit, discount);
        for (double[] grown : growing) {
            if (grown != null) {
                solve(grown, diffusion, drift, length, 0, implicit, discount);
            }
        }
    }

    /** The edges feel no diffusion, and a drift only where it points inward. Values are discounted by x for the time {@code killed}. */
    private void solve(
            double[] v,
            double diffusion,
            double drift,
            double length,
            double killed,
            double implicit,
            double discount) {
        double pull = rate.reversion() * length / (2 * lattice.spacings()[0]);
        int last = v.length - 1;
        double before = 0;
        for (int i = 0; i <= last; i++) {
            double x = lattice.y(0, i);
            double moved = drift - pull * x;
            double below = i == 0 ? 0 : i == last ? Math.max(-2 * moved, 0) : diffusion - moved;
            double above = i == last ? 0 : i == 0 ? Math.max(2 * moved, 0) : diffusion + moved;
            double lost = below + above + killed * x;
            double known = v[i] + (1 - implicit) * (below * before + above * v[Math.min(i + 1, last)] - lost * v[i]);
            double pivot = 1 / (1 + implicit * (lost - (i == 0 ? 0 : below * eliminated[i - 1])));
            before = v[i];
            eliminated[i] = implicit * above * pivot;
            partial[i] = (discount * known + (i == 0 ? 0 : implicit * below * partial[i - 1])) * pivot;
        }
        v[last] = partial[last];
        for (int i = last - 1; i >= 0; i--) {
            v[i] = partial[i] + eliminated[i] * v[i + 1];
        }
    }
}
