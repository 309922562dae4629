package backstep.math.graph;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.support.Limits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Records how rows were made from each other, and passes derivatives back over that record. A row that is written again
 * becomes a new node. One that depends on no input has none. It serves one thread.
 */
public final class AdjointTape {
    /** The node of a row that depends on no input. */
    static final int NONE = -1;

    private final Kernels k;
    private final IdentityHashMap<float[], Holder> holders = new IdentityHashMap<>();
    private final List<Link> links = new ArrayList<>();
    private final List<float[]> slopes = new ArrayList<>();
    private final List<float[]> adjoints = new ArrayList<>();
    private final BitSet reached = new BitSet();
    private int recording;
    private int nodes;
    private int slopesUsed;

    /** What a row holds, as of some recording. */
    private static final class Holder {
        int recording;
        int node;
    }

    /** The derivative of one node in another is the factor, or else the row. A link with a reader only shows it the node's adjoint. */
    private record Link(
            int out,
            int in,
            double factor,
            float @Nullable [] slope,
            @Nullable Consumer<float[]> reader) {}

    public AdjointTape(Kernels kernels) {
        k = kernels;
    }

    /** Forgets everything. */
    public void clear() {
        recording++;
        nodes = 0;
        slopesUsed = 0;
        links.clear();
    }

    /** Takes what a row now holds as an input. */
    public void mark(float[] row) {
        assign(row, nodes++);
    }

    /**
     * Shows a reader the derivative in what a row now holds, unless that is zero. This happens before the derivative is passed on, so
     * the reader may still fill in the slopes of the operation that made the row. A lane that overflowed on a path that had ended counts as zero.
     */
    public void onDerivative(float[] row, Consumer<float[]> reader) {
        if (node(row) != NONE) {
            links.add(new Link(node(row), NONE, 0, null, reader));
        }
    }

    /** A copy of a row, which lasts until the tape is cleared. */
    public float[] keep(float[] row) {
        float[] copy = row(slopes, slopesUsed++);
        Rows.copy(copy, row);
        return copy;
    }

    /** Like {@link #link(float[], double)}, with a row of derivatives that lasts as long. */
    public void link(float[] in, float[] slope) {
        if (node(in) != NONE) {
            links.add(new Link(nodes, node(in), 1, slope, null));
        }
    }

    int node(float[] row) {
        Holder holder = holders.get(row);
        return holder == null || holder.recording != recording ? NONE : holder.node;
    }

    void assign(float[] row, int node) {
        Holder holder = holders.computeIfAbsent(row, absent -> new Holder());
        holder.recording = recording;
        holder.node = node;
    }

    /** The next result is this factor times a row, plus others. */
    public void link(float[] in, double factor) {
        int node = factor == 0 ? NONE : node(in);
        if (node != NONE) {
            links.add(new Link(nodes, node, factor, null, null));
        }
    }

    /** The same, with a row of derivatives that the caller fills. It is null where the input has no node. */
    float @Nullable [] slope(float[] in) {
        if (node(in) == NONE) {
            return null;
        }
        float[] slope = row(slopes, slopesUsed++);
        link(in, slope);
        return slope;
    }

    /** Ends an operation, whose links have been made. */
    public void result(float[] out) {
        boolean linked = !links.isEmpty() && links.get(links.size() - 1).out() == nodes;
        assign(out, linked ? nodes++ : NONE);
    }

    /** Finds the derivatives of a row in every node. */
    public void differentiate(float[] result) {
        reached.clear();
        int last = node(result);
        if (last != NONE) {
            Rows.fill(row(adjoints, last), 1);
            reached.set(last);
        }
        for (int i = links.size() - 1; i >= 0; i--) {
            if (reached.get(links.get(i).out())) {
                pass(links.get(i));
            }
        }
    }

    private void pass(Link link) {
        float[] from = adjoints.get(link.out());
        Consumer<float[]> reader = link.reader();
        if (reader != null) {
            k.screen(from, from, -1e15, 1e15, from);
            reader.accept(from);
            return;
        }
        float[] to = adjoints.get(link.in());
        float[] slope = link.slope();
        boolean first = !reached.get(link.in());
        reached.set(link.in());
        if (slope == null && first) {
            k.affine(to, link.factor(), from, 0);
        } else if (slope == null) {
            k.combine(to, 1, to, link.factor(), from);
        } else if (first) {
            k.mul(to, slope, from);
        } else {
            k.mulAdd(to, slope, from, to);
        }
    }

    private float[] row(List<float[]> pool, int index) {
        if (index >= pool.size()) {
            Limits.requireMemory((index + (double) slopes.size()) * LANES * Float.BYTES, "the record of the payoff");
        }
        while (index >= pool.size()) {
            pool.add(Rows.row());
        }
        return pool.get(index);
    }
}
