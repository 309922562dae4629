package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.Event;
import java.util.List;

/**
 * For an option on an average: a spline in the payoff, normal time values to the next date and to maturity, and, on
 * several assets, the average's carry and deviation.
 */
final class AverageBasis implements Basis {
    /** Where the spline bends, in deviations to maturity. Exercise boundaries lie among them. */
    static final double[] KNOTS = {0.12, 0.25, 0.45, 0.7, 1.0, 1.4, 1.9, 2.6};

    /** Up to this many assets, each has terms of its own. */
    private static final int FEW = 5;

    /** A put pays at most its strike. On a long one the deviation is taken as this much of it, or the knots would lie beyond. */
    private static final double WIDEST_FOR_PUT = 0.4;

    private final Kernels k;
    private final double widest;
    private final Average average;
    private final TermList terms;
    private final Average.View[] toNext;
    private final Average.View[] toMaturity;
    private final int size;

    AverageBasis(Average average, Model model, List<Event> events, Kernels kernels) {
        k = kernels;
        this.average = average;
        widest = average.isCappedByStrike() ? WIDEST_FOR_PUT * average.strike : Double.MAX_VALUE;
        terms = new TermList(kernels);
        int last = events.size() - 1;
        toNext = new Average.View[last + 1];
        toMaturity = new Average.View[last + 1];
        for (int event = 0; event <= last; event++) {
            double time = events.get(event).years();
            toNext[event] =
                    average.view(time, events.get(Math.min(event + 1, last)).years());
            toMaturity[event] = average.view(time, events.get(last).years());
        }
        size = terms(0, Rows.matrix(model.size()), new float[0][], Rows.row()).length;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
        terms.begin();
        terms.add(stopValue);
        double slope = 1 / Math.max(Math.min(toMaturity[event].typical(), widest), ForwardMoments.LEAST_DEVIATION);
        float[] shallow = stopValue;
        for (double knot : KNOTS) {
            shallow = terms.hinge(knot, slope, stopValue);
        }
        average.look(spots);
        average.project(toNext[event], spots);
        average.timeValue(terms.next());
        if (average.assets > 1) {
            float[] carry = terms.next();
            k.combine(carry, 1, average.forward, -1, average.level);
            terms.product(carry, shallow);
            terms.product(carry, average.probability);
        }
        average.project(toMaturity[event], spots);
        average.timeValue(terms.next());
        if (average.assets > 1) {
            terms.add(average.probability);
            terms.product(terms.add(average.deviation), shallow);
        }
        for (int i = 1; i < average.assets && average.assets <= FEW; i++) {
            terms.product(terms.add(spots[i]), shallow);
            terms.product(spots[i], spots[i]);
        }
        return terms.finish();
    }
}
