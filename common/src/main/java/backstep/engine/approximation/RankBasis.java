package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.Event;
import backstep.product.option.RankPayoff;
import java.util.List;

/**
 * For an option on the best or worst asset: a spline in the payoff, and how closely the others follow the leader, as
 * soft maxima at four temperatures. Weighted carries and deviations tell unlike assets apart.
 */
final class RankBasis implements Basis {
    private static final int TEMPERATURES = 4;
    private static final double[] KNOTS = {0.25, 0.6, 1.1, 1.9};

    private final Kernels k;
    private final SoftExtreme extreme;
    private final TermList terms;
    private final double[] deviations;
    private final double typicalLevel;
    /** By event: each asset's carry to the next date and its deviation to maturity, as layer weights. */
    private final float[][][] traits;

    private final float[][] weighted = Rows.matrix(2);
    private final float[] crowd = Rows.row();
    private final int size;

    RankBasis(RankPayoff payoff, Model model, double unit, List<Event> events, Kernels kernels) {
        k = kernels;
        extreme = new SoftExtreme(RankPayoff.scales(model, unit), payoff.rank(), TEMPERATURES, kernels);
        terms = new TermList(kernels);
        typicalLevel = payoff.scale(RankPayoff.scales(model, unit));
        int last = events.size() - 1;
        deviations = new double[last + 1];
        traits = new float[last + 1][][];
        ForwardMoments.Source forwards = new ForwardMoments.Source(model);
        for (int event = 0; event <= last; event++) {
            double time = events.get(event).years();
            ForwardMoments next =
                    forwards.between(time, events.get(Math.min(event + 1, last)).years());
            ForwardMoments end = forwards.between(time, events.get(last).years());
            deviations[event] = end.meanDeviation();
            traits[event] = new float[][] {
                Rows.weights(model.size(), i -> next.growth()[i] - 1),
                Rows.weights(model.size(), i -> end.deviation()[i])
            };
        }
        size = terms(0, Rows.matrix(model.size()), new float[0][], Rows.row()).length;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
        extreme.weigh(spots, deviations[event]);
        terms.begin();
        terms.add(stopValue);
        terms.product(stopValue, stopValue);
        float[] shallow = stopValue;
        for (double knot : KNOTS) {
            shallow = terms.hinge(knot, 1 / (deviations[event] * typicalLevel), stopValue);
        }
        for (int t = 0; t < TEMPERATURES; t++) {
            k.log(crowd, extreme.share(t));
            float[] premium = terms.product(terms.add(crowd), extreme.level);
            terms.product(premium, crowd);
            terms.product(premium, extreme.share(1));
            terms.product(crowd, shallow);
            if (t % 3 == 0) {
                extreme.means(weighted, t, traits[event]);
                for (float[] trait : weighted) {
                    terms.product(trait, extreme.level);
                    terms.product(trait, premium);
                    terms.product(trait, shallow);
                }
            }
        }
        return terms.finish();
    }
}
