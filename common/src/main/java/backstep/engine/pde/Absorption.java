package backstep.engine.pde;

import backstep.product.Contract;
import backstep.product.Touch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * Carries the layers between two events where a touch may change the state. There a layer's value equals another's. So each is split into
 * parts, one for itself and one for each state that it can come to, of which its own is zero at its own touches. The parts then diffuse apart.
 */
final class Absorption {
    static final Absorption NONE = new Absorption();

    /** By layer: the touches that change its state, and every other layer that they lead to in turn. */
    private final List<List<Touch>> touches = new ArrayList<>();

    private final List<SortedSet<Integer>> reach = new ArrayList<>();

    private Absorption() {}

    /** On the way to an event, for its states. */
    static Absorption before(Contract contract, int event, List<double[]> states) {
        if (contract.extremes().isEmpty()) {
            return NONE;
        }
        Absorption absorption = new Absorption();
        for (double[] state : states) {
            List<Touch> own = new ArrayList<>();
            SortedSet<Integer> next = new TreeSet<>();
            for (Touch touch : contract.touches(event, state)) {
                double[] after = state.clone();
                contract.pass(event, new Touch(touch.side(), touch.asset(), touch.beyond()), after);
                if (!Arrays.equals(after, state)) {
                    own.add(touch);
                    next.add(nearest(states, after));
                }
            }
            absorption.touches.add(own);
            absorption.reach.add(next);
        }
        for (int via = 0; via < states.size(); via++) {
            for (SortedSet<Integer> from : absorption.reach) {
                from.addAll(from.contains(via) ? List.copyOf(absorption.reach.get(via)) : List.of());
            }
        }
        return absorption;
    }

    private static int nearest(List<double[]> states, double[] state) {
        return IntStream.range(0, states.size())
                .boxed()
                .min(Comparator.comparingDouble(layer -> MathArrays.distance1(states.get(layer), state)))
                .orElseThrow();
    }

    List<Touch> touches(int layer) {
        return touches.isEmpty() ? List.of() : touches.get(layer);
    }

    /** Leaves each layer with its own part. */
    void split(double[][] values) {
        add(-1, values);
    }

    void join(double[][] values) {
        add(1, values);
    }

    /** The layers that one leads to must hold their own parts alone when it is taken. They lead to fewer than it does. */
    private void add(int sign, double[][] values) {
        IntStream.range(0, reach.size())
                .boxed()
                .sorted(Comparator.comparingInt(
                        layer -> -sign * reach.get(layer).size()))
                .forEach(layer -> {
                    for (int other : reach.get(layer)) {
                        Arrays.setAll(values[layer], node -> values[layer][node] + sign * values[other][node]);
                    }
                });
    }
}
