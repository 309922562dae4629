package backstep.process.rates;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Lognormal forward rates on several factors, under the measure of the account that rolls over at each of them. After the surprise, its rows are
 * each forward's interest. Between two of the tenor's times, a bond's departure from today's curve is linear in its maturity, which allows no
 * arbitrage.
 */
public final class ForwardRates implements RateModel {
    /** A quarter with a day or two more than the others is still one step. */
    private static final double LONGEST_STEP = 0.26;

    /** A lognormal rate can explode. Past this interest for a period, nothing later has any value left. */
    private static final double MOST_INTEREST = 100;

    final Tenor tenor;
    final Loadings loadings;

    ForwardRates(Tenor tenor, Loadings loadings) {
        this.tenor = tenor;
        this.loadings = loadings;
    }

    @Override
    public int factors() {
        return loadings.factors();
    }

    @Override
    public double[] start() {
        return stateAt(0, 0);
    }

    @Override
    public double[] stateAt(double time, double excess) {
        return DoubleStream.concat(
                        DoubleStream.of(0),
                        IntStream.range(0, tenor.size())
                                .mapToDouble(
                                        j -> tenor.interest()[j] + excess * (tenor.times()[j + 1] - tenor.times()[j])))
                .toArray();
    }

    @Override
    public DoubleStream knots() {
        return DoubleStream.concat(Arrays.stream(tenor.times()).skip(1), loadings.jumps());
    }

    @Override
    public double longestStep() {
        return LONGEST_STEP;
    }

    @Override
    public boolean drawsWithin() {
        return false;
    }

    @Override
    public double work() {
        return 1 + tenor.size() * (5.0 + factors()) / 20;
    }

    @Override
    public double deviation(double time, double maturity) {
        double[] slopes = tenor.slopes(new Portfolio(new double[] {time, maturity}, new double[] {-1, 1}));
        return Math.sqrt(variance(slopes, 0, time, 2));
    }

    @Override
    public double shortVolatility(double time) {
        int next = Math.min(tenor.period(time) + 1, tenor.size() - 1);
        return loadings.of(0, tenor, next, time)
                * tenor.interest()[next]
                / (tenor.times()[next + 1] - tenor.times()[next]);
    }

    /** That of a sum of the forwards' logarithms between two times, by the midpoint rule on so many parts. */
    double variance(double[] weights, double from, double to, int parts) {
        double variance = 0;
        for (int part = 0; part < parts; part++) {
            double time = from + (to - from) * (part + 0.5) / parts;
            for (int factor = 0; factor < factors(); factor++) {
                double sum = 0;
                for (int j = tenor.period(time) + 1; j < weights.length; j++) {
                    sum += Math.abs(weights[j]) < 1e-14 ? 0 : weights[j] * loadings.of(factor, tenor, j, time);
                }
                variance += sum * sum * (to - from) / parts;
            }
        }
        return variance;
    }

    @Override
    public RateStep step(double since, double from, double to) {
        int period = tenor.period((from + to) / 2);
        double[][] deviations = new double[tenor.size()][factors()];
        for (int j = period + 1; j < deviations.length && to > from; j++) {
            // Gauss's rule on two points gives the mean loadings, and the variance that they are scaled to.
            double variance = 0;
            for (double share : new double[] {0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)}) {
                for (int factor = 0; factor < factors(); factor++) {
                    double loading = loadings.of(factor, tenor, j, from + share * (to - from));
                    deviations[j][factor] += loading;
                    variance += loading * loading * (to - from) / 2;
                }
            }
            double scale = Math.sqrt(variance / Math.max(squared(deviations[j]), Double.MIN_NORMAL));
            deviations[j] = Arrays.stream(deviations[j]).map(sum -> sum * scale).toArray();
        }
        return new Step(this, period, from, to, deviations);
    }

    private static double squared(double[] vector) {
        double sum = 0;
        for (double part : vector) {
            sum += part * part;
        }
        return sum;
    }

    /**
     * Writes what 1 that is paid at a time within a period is worth at the period's end, over what today's curve makes that, and times 1 plus
     * today's interest.
     */
    void grownBy(Kernels k, float[] out, float[][] state, int period, double time) {
        double share = tenor.share(period, time);
        k.affine(out, 1 - share, state[1 + period], 1 + share * tenor.interest()[period]);
    }

    /** A forward's drift takes the mean of the earlier forwards at the step's two ends, since those have just been moved. */
    private record Step(ForwardRates model, int period, double from, double to, double[][] deviations)
            implements RateStep {
        @Override
        public void take(Kernels k, float[][] state, float[][] shocks, float[] within, float[][] scratch) {
            accrue(k, state, scratch);
            float[] exponent = scratch[0];
            float[] before = scratch[1];
            float[] after = scratch[2];
            for (int factor = 0; factor < shocks.length; factor++) {
                Rows.copy(scratch[SCRATCH + factor], shocks[factor]);
            }
            for (int j = period + 1; j < deviations.length; j++) {
                float[] interest = state[1 + j];
                double variance = squared(deviations[j]);
                k.affine(before, 1, interest, 1);
                k.div(before, interest, before);
                k.affine(exponent, variance, before, -variance / 2);
                for (int factor = 0; factor < shocks.length; factor++) {
                    k.combine(exponent, 1, exponent, deviations[j][factor], scratch[SCRATCH + factor]);
                }
                k.exp(exponent, exponent);
                k.mul(interest, interest, exponent);
                k.clamp(interest, interest, Float.MIN_NORMAL, MOST_INTEREST);
                k.affine(after, 1, interest, 1);
                k.div(after, interest, after);
                k.combine(after, 0.5, before, 0.5, after);
                for (int factor = 0; factor < shocks.length; factor++) {
                    k.combine(scratch[SCRATCH + factor], 1, scratch[SCRATCH + factor], deviations[j][factor], after);
                }
            }
        }

        private void accrue(Kernels k, float[][] state, float[][] scratch) {
            model.grownBy(k, scratch[0], state, period, from);
            model.grownBy(k, scratch[1], state, period, to);
            k.div(scratch[0], scratch[0], scratch[1]);
            k.log(scratch[0], scratch[0]);
            k.combine(state[0], 1, state[0], 1, scratch[0]);
        }
    }

    @Override
    public Bonds bonds(float[][] state, double since, Kernels kernels) {
        return new ForwardBonds(this, state, kernels);
    }
}
