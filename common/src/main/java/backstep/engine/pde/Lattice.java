package backstep.engine.pde;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An even grid in y = ln(spot / its growth from today) for each asset, with today's spots on a node. Values are flat
 * arrays, with the first axis running fastest.
 *
 * @param below the number of nodes under today's spot, by axis
 */
record Lattice(int points, double[] spacings, int[] below) {
    int axes() {
        return spacings.length;
    }

    int stride(int axis) {
        return axis == 0 ? 1 : points * stride(axis - 1);
    }

    int size() {
        return stride(axes());
    }

    int index(int node, int axis) {
        return node / stride(axis) % points;
    }

    double y(int axis, int index) {
        return (index - below[axis]) * spacings[axis];
    }

    int origin() {
        return IntStream.range(0, axes())
                .map(axis -> below[axis] * stride(axis))
                .sum();
    }

    /** Half the spacing over the same range. */
    Lattice refined() {
        return new Lattice(
                2 * points - 1,
                Arrays.stream(spacings).map(h -> h / 2).toArray(),
                Arrays.stream(below).map(n -> 2 * n).toArray());
    }

    /** Moves each node's value to the one found at {@code y + shifts[index]} on an axis, by cubic interpolation. */
    void resample(double[] values, int axis, double[] shifts) {
        int stride = stride(axis);
        double[] line = new double[points];
        for (int start = 0; start < values.length; start++) {
            if (index(start, axis) != 0) {
                continue;
            }
            for (int i = 0; i < points; i++) {
                line[i] = values[start + i * stride];
            }
            for (int i = 0; i < points; i++) {
                double at = Math.max(0, i + shifts[i] / spacings[axis]);
                int j = Math.max(1, Math.min(points - 3, (int) at));
                double t = at - j;
                values[start + i * stride] = (t + 1) * (t - 2) * ((t - 1) * line[j] - t * line[j + 1]) / 2
                        + t * (t - 1) * ((t + 1) * line[j + 2] - (t - 2) * line[j - 1]) / 6;
            }
        }
    }
}
