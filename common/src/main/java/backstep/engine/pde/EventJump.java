package backstep.engine.pde;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.product.CashFlows;
import backstep.product.EventCash;
import backstep.product.Outcome;
import backstep.product.Right;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Applies a contract's event to the values on a lattice, one layer for each path state. The contract's own cash flows do the
 * work, with nodes in place of paths. Where a kink or a barrier passes between nodes, the result is averaged over each
 * cell, which keeps the error second order and smooth in the spacing.
 */
final class EventJump {
    /** A rank-1 lattice of 256 points: every axis sees 256 distinct offsets. */
    private static final int[] GENERATOR = {1, 99, 67};

    private static final double SAME_STATE = 1e-6;

    private final Lattice lattice;
    private final int rows;
    private final CashFlows cashFlows;
    private final Kernels k;
    private final float[][] spots;
    private final float[][] state;
    /** By axis and lane: a point of the cell as a fraction of the spacing, and as a factor on the spot. */
    private final double[][] offsets;

    private final float[][] factors;
    /** By axis: the spot at a node is the certain part plus that node's level. */
    private final double[] certain;

    private final double[][] levels;
    private final int[] kinds;
    private final int[] sides = new int[LANES];
    private final int[] laneKinds = new int[LANES];
    private final double[] results = new double[LANES];
    private EventCash<float[]> eventCash;
    private int event;
    private int sign;

    /** Where the row in hand starts. */
    private int offset;

    private Layers after = new Layers(List.of(), new double[0][]);

    /** The values of each state. With none, everything is worth zero. */
    record Layers(List<double[]> states, double[][] values) {}

    /** A layer holds the lattice {@code rows} times, once for each node of a variance, on which no cash depends. */
    EventJump(Lattice lattice, int rows, CashFlows cashFlows, Kernels kernels, int states) {
        this.lattice = lattice;
        this.rows = rows;
        this.cashFlows = cashFlows;
        k = kernels;
        eventCash = new EventCash<>(k);
        spots = Rows.matrix(lattice.axes());
        state = Rows.matrix(states);
        offsets = new double[lattice.axes()][LANES];
        factors = Rows.matrix(lattice.axes());
        levels = new double[lattice.axes()][lattice.points()];
        certain = new double[lattice.axes()];
        kinds = new int[lattice.size()];
        for (int axis = 0; axis < lattice.axes(); axis++) {
            for (int lane = 0; lane < LANES; lane++) {
                offsets[axis][lane] = (lane * GENERATOR[axis] % LANES + 0.5) / LANES - 0.5;
                factors[axis][lane] = (float) StrictMath.exp(offsets[axis][lane] * lattice.spacings()[axis]);
            }
        }
    }

    /**
     * The layers just before an event.
     *
     * @param scales by axis, what turns y into the spot
     */
    Layers before(
            int index, Right right, boolean smooths, List<Axis.Level> scales, List<double[]> states, Layers later) {
        event = index;
        sign = right.sign();
        after = later;
        eventCash = new EventCash<>(k);
        for (int axis = 0; axis < levels.length; axis++) {
            certain[axis] = scales.get(axis).certain();
            for (int i = 0; i < lattice.points(); i++) {
                levels[axis][i] = scales.get(axis).risky() * StrictMath.exp(lattice.y(axis, i));
            }
        }

        return new Layers(
                states, states.stream().map(start -> layer(start, smooths)).toArray(double[][]::new));
    }

    private double[] layer(double[] start, boolean smooths) {
        double[] values = new double[rows * lattice.size()];
        for (offset = 0; offset < values.length; offset += lattice.size()) {
            System.arraycopy(row(start, smooths), 0, values, offset, lattice.size());
        }
        return values;
    }

    private double[] row(double[] start, boolean smooths) {
        double[] values = new double[lattice.size()];
        int[] index = new int[lattice.axes()];
        for (int first = 0; first < values.length; first += LANES) {
            int count = Math.min(LANES, values.length - first);
            for (int lane = 0; lane < count; lane++) {
                for (int axis = 0; axis < index.length; axis++) {
                    spots[axis][lane] = (float) (certain[axis] + levels[axis][index[axis]]);
                }
                increment(index);
            }
            settle(start, first, count, false);
            System.arraycopy(results, 0, values, first, count);
            System.arraycopy(laneKinds, 0, kinds, first, count);
        }
        int[] strides = IntStream.range(0, index.length).map(lattice::stride).toArray();
        for (int node = 0; smooths && node < values.length; node++) {
            if (isCut(node, index, strides)) {
                values[node] = cellAverage(start, node, index);
            }
            increment(index);
        }
        return values;
    }

    private void increment(int[] index) {
        for (int axis = 0; axis < index.length && ++index[axis] == lattice.points(); axis++) {
            index[axis] = 0;
        }
    }

    /** Whether an inner node's neighbour has another outcome. */
    private boolean isCut(int node, int[] index, int[] strides) {
        boolean cut = false;
        for (int axis = 0; axis < index.length; axis++) {
            if (index[axis] == 0 || index[axis] == lattice.points() - 1) {
                return false;
            }
            cut |= kinds[node - strides[axis]] != kinds[node] || kinds[node + strides[axis]] != kinds[node];
        }
        return cut;
    }

    private double cellAverage(double[] start, int node, int[] index) {
        for (int axis = 0; axis < index.length; axis++) {
            k.affine(spots[axis], levels[axis][index[axis]], factors[axis], certain[axis]);
        }
        settle(start, node, LANES, true);
        double sum = 0;
        for (double result : results) {
            sum += result;
        }
        return sum / LANES;
    }

    /** Lanes are consecutive nodes, or points of one node's cell. */
    private void settle(double[] start, int node, int count, boolean withinCell) {
        for (int i = 0; i < state.length; i++) {
            Rows.fill(state[i], start[i]);
        }
        Arrays.fill(sides, 0);
        if (withinCell) {
            cashFlows.settle(event, spots, state, eventCash);
        } else {
            cashFlows.settle(event, spots, state, eventCash, sides);
        }
        int layer = 0;
        int other = 0;
        for (int lane = 0; lane < count; lane++) {
            double value = 0;
            if (!after.states().isEmpty()) {
                if (state.length > 0 && distance(layer, lane) > SAME_STATE) {
                    int found = distance(other, lane) <= SAME_STATE ? other : nearestLayer(lane);
                    other = layer;
                    layer = found;
                }
                value = withinCell
                        ? inCell(after.values()[layer], offset + node, lane)
                        : after.values()[layer][offset + node + lane];
            }
            boolean stops = eventCash.mayStop[lane] > 0 && sign * (eventCash.stopValue[lane] - value) > 0;
            value = stops ? eventCash.stopValue[lane] : value;
            results[lane] = eventCash.pays ? eventCash.cash[lane] + eventCash.carryOn[lane] * value : value;
            laneKinds[lane] = 2 * (layer + 1021 * sides[lane]) + (stops ? 1 : 0);
        }
        for (Outcome outcome : Outcome.values()) {
            float[] flag = withinCell ? null : eventCash.flagged(outcome);
            for (int lane = 0; flag != null && lane < count; lane++) {
                laneKinds[lane] = 2 * laneKinds[lane] + (flag[lane] > 0 ? 1 : 0);
            }
        }
    }

    private double inCell(double[] values, int node, int lane) {
        double value = values[node];
        for (int axis = 0, stride = 1; axis < offsets.length; axis++, stride *= lattice.points()) {
            value += offsets[axis][lane] * (values[node + stride] - values[node - stride]) / 2;
        }
        return value;
    }

    private int nearestLayer(int lane) {
        int nearest = 0;
        for (int layer = 1; layer < after.states().size(); layer++) {
            nearest = distance(layer, lane) < distance(nearest, lane) ? layer : nearest;
        }
        return nearest;
    }

    private double distance(int layer, int lane) {
        double distance = 0;
        for (int i = 0; i < state.length; i++) {
            distance += Math.abs(after.states().get(layer)[i] - state[i][lane]);
        }
        return distance;
    }
}
