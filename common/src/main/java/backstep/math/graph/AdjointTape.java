package backstep.math.graph;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.support.Limits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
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

    /** The derivative of one node in another is the factor, or else the row. */
    private record Link(int out, int in, double factor, float @Nullable [] slope) {}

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

    /** Takes what a row now holds as an input, or as a result that links will explain. Returns its node. */
    public int mark(float[] row) {
        assign(row, nodes);
        return nodes++;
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

    /** The next node to be marked is this factor times a row, plus others. */
    void link(float[] in, double factor) {
        int node = factor == 0 ? NONE : node(in);
        if (node != NONE) {
            links.add(new Link(nodes, node, factor, null));
        }
    }

    /** The same, with a row of derivatives that the caller fills. It is null where the input has no node. */
    float @Nullable [] slope(float[] in) {
        int node = node(in);
        if (node == NONE) {
            return null;
        }
        float[] slope = row(slopes, slopesUsed++);
        links.add(new Link(nodes, node, 1, slope));
        return slope;
    }

    /** Ends an operation, whose links have been made. */
    void result(float[] out) {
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

    /** Adds a multiple of the derivative in a node to a row. A lane that overflowed on a path that had ended counts as zero. */
    public void addDerivative(float[] sum, double multiple, int node) {
        if (reached.get(node)) {
            float[] adjoint = adjoints.get(node);
            k.screen(adjoint, adjoint, -1e15, 1e15, adjoint);
            k.combine(sum, 1, sum, multiple, adjoint);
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
