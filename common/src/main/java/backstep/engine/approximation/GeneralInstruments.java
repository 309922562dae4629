package backstep.engine.approximation;

import backstep.math.graph.Machine;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.network.Members;
import backstep.process.Model;
import java.util.List;
import java.util.stream.IntStream;

/**
 * For any contract: each asset's gain and its squared shock less 1, held by a network that runs once for each asset. Beside them,
 * for each jump or kink that the contract's sketch met, what a digital or an option on it gains beyond its linear part.
 */
final class GeneralInstruments implements Instruments {
    /** The instruments of each asset. */
    static final int OWN = 2;

    /** The last period's option would have no variance left, and is given this fraction. */
    private static final double LEAST_REMAINING = 1e-4;

    /** A program's outputs for one direction, before its weights. */
    private static final int HEAD = 3;

    private final Kernels k;
    private final Previews previews;
    private final Machine machine;
    private final Members members;
    private final double[] times;
    private final double[] overPeriod;
    private final float[] shock = Rows.row();
    private final float[] after = Rows.row();
    private final float[] chance = Rows.row();
    private final float[] density = Rows.row();
    private final float[] chanceAfter = Rows.row();
    private final float[] densityAfter = Rows.row();
    private final float[] minusOne = Rows.constant(-1);
    private Preview.ForHedge observed;

    GeneralInstruments(Previews previews, Model model, double[] times, Kernels kernels) {
        k = kernels;
        this.previews = previews;
        this.times = times;
        machine = previews.machine(kernels);
        observed = previews.forHedge(times[0]);
        members = observed.members();
        ForwardMoments.Source forwards = new ForwardMoments.Source(model);
        overPeriod = IntStream.range(1, times.length)
                .mapToDouble(end -> forwards.between(times[end - 1], times[end]).meanDeviation())
                .toArray();
    }

    @Override
    public int features() {
        return members.featureRows();
    }

    @Override
    public int size() {
        return members.outputRows();
    }

    @Override
    public Members members() {
        return members;
    }

    @Override
    public void observe(int period, float[][] spots, float[][] state, float[][] features) {
        observed = previews.forHedge(times[period]);
        machine.run(observed.program(), spots, state, Machine.Observer.NONE);
        for (int row = 0; row < features.length; row++) {
            Rows.copy(features[row], result(row));
        }
    }

    private float[] result(int output) {
        return machine.result(observed.program(), output);
    }

    @Override
    public void gains(int period, float[][] spots, Innovations innovations, float[][] out) {
        List<Preview.Direction> directions = observed.directions();
        double gamma = overPeriod[period]
                * overPeriod[period]
                / directions.get(directions.size() - 1).deviation()
                / 2;
        for (int i = 0; i < spots.length; i++) {
            Rows.copy(out[OWN * i], innovations.surprises()[i]);
            k.mulAdd(shock, innovations.shocks()[i], innovations.shocks()[i], minusOne);
            k.affine(out[OWN * i + 1], gamma, shock, 0);
        }
        int first = features();
        for (int d = 0; d < directions.size(); d++) {
            Preview.Direction direction = directions.get(d);
            float[] gain = out[OWN * spots.length + d];
            if (direction.curvature() == Preview.Curvature.NONE) {
                Rows.fill(gain, 0);
                continue;
            }
            combine(first, direction.side(), innovations.shocks());
            curve(
                    gain,
                    direction.curvature(),
                    result(first),
                    Math.min(overPeriod[period] / direction.deviation(), Math.sqrt(1 - LEAST_REMAINING)));
            k.mul(gain, gain, result(first + 1));
            first += HEAD + spots.length;
        }
    }

    /** The direction's own standard normal. */
    private void combine(int first, double side, float[][] shocks) {
        Rows.fill(shock, 0);
        for (int i = 0; i < shocks.length; i++) {
            k.mulAdd(shock, result(first + HEAD + i), shocks[i], shock);
        }
        k.mul(shock, shock, result(first + 2));
        k.screen(shock, shock, -10, 10, shock);
        k.affine(shock, side, shock, 0);
    }

    /**
     * With r the period's share of the deviation and c^2 = 1 - r^2, the mean of N((x + r u) / c) is N(x) for a standard normal u.
     * Likewise for a normal option's value b(x) = x N(x) + n(x), the mean of c b((x + r u) / c) is b(x).
     */
    private void curve(float[] out, Preview.Curvature curvature, float[] distance, double share) {
        if (curvature == Preview.Curvature.SQUARE) {
            k.mulAdd(out, shock, shock, minusOne);
            k.affine(out, share * share / 2, out, 0);
            return;
        }
        double remaining = Math.sqrt(1 - share * share);
        k.normal(chance, density, distance);
        k.combine(after, 1, distance, share, shock);
        k.affine(out, 1 / remaining, after, 0);
        k.normal(chanceAfter, densityAfter, out);
        k.combine(chanceAfter, 1, chanceAfter, -1, chance);
        if (curvature == Preview.Curvature.JUMP) {
            k.mul(out, density, shock);
            k.combine(out, 1, chanceAfter, -share, out);
        } else {
            k.combine(densityAfter, remaining, densityAfter, -1, density);
            k.mulAdd(out, after, chanceAfter, densityAfter);
        }
    }

    /** No other instrument has a linear part, so an asset's first holding is the whole position. */
    @Override
    public void position(int asset, float[][] spots, float[][] holdings, float[] out) {
        Rows.copy(out, holdings[OWN * asset]);
    }
}
