package backstep.math.kernel;

import static backstep.math.kernel.Rows.LANES;

import java.util.Arrays;

/** The sum, in double, of the outer products of chosen paths' terms: the normal equations of a regression. */
public final class Gram {
    /** Terms in a panel: three vectors of the widest kind. */
    static final int WIDTH = 24;
    /** Paths that wait in the panels before they are multiplied out. */
    static final int DEPTH = 192;

    /** Term t of waiting path p is at panels[t / WIDTH][p * WIDTH + t % WIDTH]. */
    final double[][] panels;
    /** Row i holds the columns up to the end of i's panel. Those up to i are the result. */
    final double[][] products;

    /** Scratch space for the engine. */
    final double[] tile = new double[WIDTH * WIDTH];

    final int size;
    int waiting;

    private final Kernels kernels;
    private final int[] chosen = new int[LANES];
    private final double[] roots = new double[LANES];

    public Gram(int size, Kernels kernels) {
        this.size = size;
        this.kernels = kernels;
        panels = new double[(size + WIDTH - 1) / WIDTH][DEPTH * WIDTH];
        products = new double[panels.length * WIDTH][];
        Arrays.setAll(products, i -> new double[(i / WIDTH + 1) * WIDTH]);
    }

    /** The length of a lower triangle stored row after row. */
    public static int packedLength(int size) {
        return size * (size + 1) / 2;
    }

    /** The packed matrix of the first {@code kept} of so many terms, and of the target that follows them all. */
    public static double[] leading(double[] packed, int terms, int kept) {
        double[] part = Arrays.copyOf(packed, packedLength(kept + 1));
        System.arraycopy(packed, packedLength(terms), part, packedLength(kept), kept);
        part[part.length - 1] = packed[packedLength(terms + 1) - 1];
        return part;
    }

    /** Adds the paths whose mask is not zero. It multiplies their terms, so it is the root of their weight. */
    public void add(float[][] terms, float[] mask) {
        int count = Rows.nonZero(mask, chosen);
        for (int p = 0; p < count; p++) {
            roots[p] = mask[chosen[p]];
        }
        int done = 0;
        while (done < count) {
            int taken = Math.min(count - done, DEPTH - waiting);
            for (int term = 0; term < size; term++) {
                pack(panels[term / WIDTH], waiting * WIDTH + term % WIDTH, terms[term], done, taken);
            }
            waiting += taken;
            done += taken;
            if (waiting == DEPTH) {
                flush();
            }
        }
    }

    /** Adds the lower triangle to {@code packed} from a position on, and begins again from zero. */
    public void drainTo(double[] packed, int start) {
        flush();
        int at = start;
        for (int i = 0; i < size; i++) {
            double[] row = products[i];
            for (int j = 0; j <= i; j++) {
                packed[at + j] += row[j];
            }
            at += i + 1;
            Arrays.fill(row, 0);
        }
    }

    private void pack(double[] panel, int start, float[] term, int from, int count) {
        for (int p = 0; p < count; p++) {
            panel[start + p * WIDTH] = term[chosen[from + p]] * roots[from + p];
        }
    }

    private void flush() {
        if (waiting > 0) {
            kernels.accumulate(this);
            waiting = 0;
        }
    }
}
