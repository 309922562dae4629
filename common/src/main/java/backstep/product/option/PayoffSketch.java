package backstep.product.option;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Gram;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.math.regression.LeastSquares;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.BestOrWorst;
import backstep.product.Event;
import backstep.product.Right;
import backstep.product.Sketch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Sketches an option whose payoff is a function that nothing is known of. Where it pays, it is fitted by least squares to the
 * spots, the greatest and the least. That is exact for baskets, spreads, best-ofs and worst-ofs, and a network corrects the rest.
 *
 * @param coefficients of 1, of each spot, of the greatest and of the least, all in money
 * @param floored whether the payoff is often zero and never below
 */
record PayoffSketch(double[] coefficients, boolean floored) {
    private static final int BLOCKS = 8;

    static PayoffSketch of(Payoff payoff, Model model, double horizon) {
        int n = model.size();
        Kernels k = Engine.VECTOR.kernels();
        Gram gram = new Gram(n + 4, k);
        float[][] terms = Rows.matrix(n + 4);
        float[][] normals = Rows.matrix(n);
        float[][] spots = Arrays.copyOfRange(terms, 1, n + 1);
        double[] units = model.assets().stream().mapToDouble(Asset::unit).toArray();
        BiConsumer<float[], float[][]> exercise = payoff.onRows(model, 1, k);
        RandomKey key = RandomKey.of(0, "", "payoff sketch");
        Rows.fill(terms[0], 1);
        double least = 0;
        for (int block = 0; block < BLOCKS; block++) {
            for (int i = 0; i < n; i++) {
                k.normals(normals[i], key, block, 0, i);
            }
            k.triangular(spots, model.correlation().factor(), normals);
            for (int i = 0; i < n; i++) {
                Asset asset = model.assets().get(i);
                k.affine(
                        spots[i],
                        Model.deviation(asset.variance(), 0, horizon),
                        spots[i],
                        StrictMath.log(asset.forward(horizon) / asset.unit()));
                k.exp(spots[i], spots[i]);
            }
            new BestOrWorst(units, 1, k).level(terms[n + 1], spots);
            new BestOrWorst(units, -1, k).level(terms[n + 2], spots);
            exercise.accept(terms[n + 3], spots);
            float[] pays = Rows.row();
            for (int lane = 0; lane < LANES; lane++) {
                pays[lane] = terms[n + 3][lane] == 0 ? 0 : 1;
            }
            gram.add(terms, pays);
            least = IntStream.range(0, LANES)
                    .mapToDouble(lane -> terms[n + 3][lane])
                    .reduce(least, Math::min);
        }
        double[] equations = new double[Gram.packedLength(n + 4)];
        gram.drainTo(equations, 0);
        double[] fitted = LeastSquares.solve(equations, n + 3, n > 2 ? n + 3 : 2 * n);
        Arrays.setAll(fitted, i -> i >= 1 && i <= n ? fitted[i] / units[i - 1] : fitted[i]);
        return new PayoffSketch(fitted, least == 0 && equations[0] < BLOCKS * LANES);
    }

    /** The payoff at the next date or at maturity, whichever is worth more. */
    Node value(Sketch sketch, List<Event> events, double now) {
        double end = events.get(events.size() - 1).years();
        double next = events.stream()
                .mapToDouble(Event::years)
                .filter(time -> time > now + end / 25)
                .findFirst()
                .orElse(end);
        Node last = at(sketch, now, end, next < end ? List.of(Sketch.LAST) : List.of(Sketch.LAST, Sketch.NEXT));
        return next < end
                ? sketch.choice("right", Right.HOLDER, at(sketch, now, next, List.of(Sketch.NEXT)), last)
                : last;
    }

    private Node at(Sketch sketch, double now, double time, List<String> labels) {
        Graph g = sketch.graph();
        List<Node> forwards = sketch.forwards(time, labels);
        List<Node> terms = new ArrayList<>(forwards);
        terms.addAll(List.of(sketch.extreme("greatest", 1, forwards), sketch.extreme("least", -1, forwards)));
        Node fit = g.constant(coefficients[0]);
        for (int i = 0; i < terms.size(); i++) {
            fit = Math.abs(coefficients[i + 1]) < 1e-5 ? fit : g.combine(1, fit, coefficients[i + 1], terms.get(i));
        }
        Node amount = floored ? sketch.extreme("floor", 1, List.of(fit, g.constant(0))) : fit;
        sketch.amount("payoff", amount);
        return g.times(sketch.model().discount(now, time), amount);
    }
}
