package backstep.engine.pde;

import backstep.process.Model;
import backstep.process.rates.HullWhite;
import org.jspecify.annotations.Nullable;

/** Crank and Nicolson's steps in x, Hull-White's short rate less today's forward. The edges feel no diffusion, and a drift only where it points inward. */
final class RateSteps {
    private final Model model;
    private final HullWhite rate;
    private final Lattice lattice;
    private final double since;

    /** By node, over the step in hand: the weights of its two neighbours. Each has a zero before and after it. */
    private final double[] below;

    private final double[] above;
    private final double[] eliminated;
    private final double[] partial;

    /** For paths that leave today's curve at a time. */
    RateSteps(Model model, Lattice lattice, double since) {
        this.model = model;
        this.lattice = lattice;
        this.since = since;
        rate = (HullWhite) model.rateModels().get(0);
        below = new double[lattice.points() + 2];
        above = new double[below.length];
        eliminated = new double[below.length];
        partial = new double[below.length];
    }

    /**
     * Takes values back over a step, or the prices of the nodes forward over it. A damped step smooths a kink, by two implicit quarters.
     *
     * @param growing are discounted by today's curve alone. Null ones are passed over.
     */
    void take(
            double from,
            double to,
            boolean damped,
            boolean forward,
            double[] discounted,
            double[] @Nullable [] growing) {
        int parts = damped ? 4 : 1;
        double length = (to - from) / parts;
        for (int done = 0; done < parts && length > 0; done++) {
            double start = from + length * (forward ? done : parts - 1 - done);
            double implicit = damped && done < 2 ? 1 : 0.5;
            double discount = model.discount(start, start + length);
            prepare(start + length / 2, length);
            solve(discounted, length, implicit, discount, forward);
            for (double[] grown : growing) {
                if (grown != null) {
                    solve(grown, 0, implicit, discount, forward);
                }
            }
        }
    }

    private void prepare(double time, double length) {
        double h = lattice.spacings()[0];
        double sigma = rate.sigma().at(time);
        double diffusion = sigma * sigma * length / (2 * h * h);
        double pull = rate.reversion() * length / 2;
        double drift = rate.variance(since, time) * length / (2 * h) + pull * (lattice.origin() + 1);
        int last = lattice.points();
        for (int i = 1; i <= last; i++) {
            below[i] = diffusion - (drift - pull * i);
            above[i] = diffusion + (drift - pull * i);
        }
        above[1] = Math.max(above[1] - below[1], 0);
        below[last] = Math.max(below[last] - above[last], 0);
        below[1] = 0;
        above[last] = 0;
    }

    /** Values are discounted by x for the time {@code killed}. Going forward takes the transpose. */
    private void solve(double[] v, double killed, double implicit, double discount, boolean forward) {
        double slope = killed * lattice.spacings()[0];
        int centre = lattice.origin() + 1;
        double before = 0;
        for (int i = 1; i <= v.length; i++) {
            double lower = forward ? above[i - 1] : below[i];
            double upper = forward ? below[i + 1] : above[i];
            double lost = below[i] + above[i] + slope * (i - centre);
            double own = v[i - 1];
            double known = own + (1 - implicit) * (lower * before + (i < v.length ? upper * v[i] : 0) - lost * own);
            double pivot = 1 / (1 + implicit * lost - implicit * lower * eliminated[i - 1]);
            before = own;
            eliminated[i] = implicit * upper * pivot;
            partial[i] = (discount * known + implicit * lower * partial[i - 1]) * pivot;
        }
        double next = 0;
        for (int i = v.length; i > 0; i--) {
            next = partial[i] + eliminated[i] * next;
            v[i - 1] = next;
        }
    }
}
