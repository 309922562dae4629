package backstep.process.variance;

/** A tridiagonal operator along lines of nodes. It is set row by row as it acts on values, and may be kept as its transpose. */
final class Stencil3 {
    final double[] below;
    final double[] middle;
    final double[] above;
    private final boolean transposed;

    Stencil3(int size, boolean transposed) {
        this.transposed = transposed;
        below = new double[size];
        middle = new double[size];
        above = new double[size];
    }

    /** The weights of a node's neighbours, which must be zero where a line has none. Constants are taken to zero. */
    void set(int node, double lower, double upper) {
        middle[node] = -lower - upper;
        if (!transposed) {
            below[node] = lower;
            above[node] = upper;
            return;
        }
        if (node > 0) {
            above[node - 1] = lower;
        }
        if (node + 1 < middle.length) {
            below[node + 1] = upper;
        }
    }
}
