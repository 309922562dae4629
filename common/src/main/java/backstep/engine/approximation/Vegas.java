package backstep.engine.approximation;

import backstep.math.graph.Derivatives;
import backstep.math.graph.Graph;
import backstep.math.graph.Node;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A sketch's slope in each asset's r of {@link Variances}. It comes from the bends alone, since nothing straight feels a deviation. */
record Vegas(Graph g, Exposures exposures, double meanCorrelation) {
    /** By asset, given the sketched value's derivatives. */
    List<Node> of(Collection<SoftSketch.Bend> bends, Derivatives slopes) {
        List<Node> vegas = new ArrayList<>(Collections.nCopies(exposures.variances.size(), g.constant(0)));
        for (SoftSketch.Bend bend : bends) {
            Node stake = slopes.in(bend.soft());
            inLogDeviations(bend)
                    .forEach((asset, slope) -> vegas.set(
                            asset,
                            g.add(
                                    vegas.get(asset),
                                    g.mul(g.mul(stake, slope), exposures.sensitivity(asset, bend.horizon())))));
        }
        return vegas;
    }

    /** By asset: the slope of a bend's soft node in the logarithm of that asset's deviation. */
    private Map<Integer, Node> inLogDeviations(SoftSketch.Bend bend) {
        Map<Integer, Node> slopes = new TreeMap<>();
        if (bend instanceof SoftSketch.Joint joint) {
            joint.margins()
                    .forEach(margin ->
                            slopes.put(margin.asset(), g.times(-1, g.mul(margin.distance(), margin.hazard()))));
        } else if (bend instanceof SoftSketch.Single single) {
            Node whole = g.mul(
                    g.density(single.distance()), single.jumps() ? g.times(-1, single.distance()) : single.size());
            List<Node> shares = single.exposure().weights().stream()
                    .map(weight ->
                            g.div(weight, exposures.floored(single.exposure().deviation())))
                    .toList();
            Node sum = g.sum(shares);
            for (int asset = 0; asset < shares.size(); asset++) {
                Node share = shares.get(asset);
                slopes.put(
                        asset, g.mul(whole, g.mul(share, g.combine(1 - meanCorrelation, share, meanCorrelation, sum))));
            }
        }
        return slopes;
    }
}
