package backstep.product;

import backstep.math.graph.Node;
import backstep.process.Model;
import java.util.List;

/**
 * What a contract states its rough value on: it runs the rest of its terms on the forwards of a path's spots. What it
 * compares and what it pays on the way become the features of its hedge and of its exercise rule.
 */
public interface Sketch extends Bends {
    /** The labels of a run on the next date of its schedule, and on the last. */
    String NEXT = "next ";

    String LAST = "last ";

    Model model();

    /**
     * Moves on to a later time, and returns the forwards for it, in money.
     *
     * @param labels tell this run of some terms from their other runs. The same label marks the same feature at any time.
     */
    List<Node> forwards(double time, List<String> labels);

    /** What a side takes that may stop for one amount or go on for another. */
    Node choice(String site, Right right, Node stopValue, Node continuation);

    /** Shows a number or a list that the path carries. */
    void state(List<Node> values);
}
