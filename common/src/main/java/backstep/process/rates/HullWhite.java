package backstep.process.rates;

import backstep.market.Black;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.util.FastMath;

/**
 * The short rate of Hull and White, dr = (theta - a r) dt + sigma dW. Its second row is x, the short rate less today's forward. With v the
 * variance of x and B = (1 - exp(-a (T - t))) / a, a bond is worth exp(-B x - B^2 v / 2) times its forward.
 */
public record HullWhite(double reversion, Pieces sigma) implements RateModel {
    /** That of a currency whose rate stands still beside others that move. */
    public static final HullWhite FROZEN = new HullWhite(0, Pieces.flat(0));

    /** In deviations: no root of a payoff beyond this matters. */
    private static final double FURTHEST = 12;

    /**
     * An exact step. With z and u the two normals, the surprise gains reach x + growth + along z + across u, and x becomes decay x + drift +
     * spread z - reversion across u.
     */
    public record Step(
            double reach,
            double growth,
            double along,
            double across,
            double decay,
            double drift,
            double spread,
            double reversion)
            implements RateStep {
        @Override
        public void take(Kernels k, float[][] state, float[][] shocks, float[] within, float[][] scratch) {
            k.combine(scratch[0], reach, state[1], along, shocks[0]);
            k.combine(scratch[0], 1, scratch[0], across, within);
            k.affine(scratch[0], 1, scratch[0], growth);
            k.combine(state[0], 1, state[0], 1, scratch[0]);
            k.affine(state[1], decay, state[1], drift);
            k.combine(state[1], 1, state[1], spread, shocks[0]);
            k.combine(state[1], 1, state[1], -reversion * across, within);
        }
    }

    /** B, for a bond with so long to run. */
    public double duration(double length) {
        return decayed(reversion, length);
    }

    static double decayed(double rate, double length) {
        return rate == 0 ? length : -FastMath.expm1(-rate * length) / rate;
    }

    /** That of x at a time, on paths that left today's curve at another. */
    public double variance(double since, double time) {
        return sigma.weighted(
                since,
                time,
                (from, to) -> FastMath.exp(-2 * reversion * (time - to)) * decayed(2 * reversion, to - from));
    }

    @Override
    public int factors() {
        return 1;
    }

    @Override
    public double[] start() {
        return new double[2];
    }

    @Override
    public DoubleStream knots() {
        return sigma.jumps();
    }

    @Override
    public double longestStep() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public boolean drawsWithin() {
        return true;
    }

    @Override
    public double work() {
        return 2;
    }

    @Override
    public double deviation(double time, double maturity) {
        return duration(maturity - time) * Math.sqrt(variance(0, time));
    }

    @Override
    public double shortVolatility(double time) {
        return sigma.at(time);
    }

    @Override
    public Step step(double since, double from, double to) {
        double h = to - from;
        double y = reversion * h;
        double b = duration(h);
        boolean small = Math.abs(y) < 0.01;
        // The mean of B over the step, and its variance about that mean. The closed forms cancel where y is small.
        double mean = small ? h * (0.5 - y / 6 + y * y / 24 - y * y * y / 120) : (1 - b / h) / reversion;
        double scatter = small
                ? h * h * (1 - y + 17 * y * y / 30 - 7 * y * y * y / 30) / 12
                : (decayed(2 * reversion, h) / h - b * b / (h * h)) / (reversion * reversion);
        double deviation = sigma.at((from + to) / 2) * Math.sqrt(h);
        double v = variance(since, from);
        double decay = FastMath.exp(-y);
        return new Step(
                b,
                (b * b * v + deviation * deviation * (mean * mean + scatter)) / 2,
                deviation * mean,
                deviation * Math.sqrt(scatter),
                decay,
                v * b * decay + (h == 0 ? 0 : deviation * deviation / h * b * b / 2),
                deviation * (1 - reversion * mean),
                reversion);
    }

    @Override
    public double[] stateAt(double time, double excess) {
        return new double[] {0, excess};
    }

    /** The mean, under the measure of a time's own bond, of a portfolio's value where that is positive. It must change sign at most once. */
    public double option(Portfolio portfolio, double time, double deviation) {
        double[] weights = portfolio.weights();
        double[] slopes = Arrays.stream(portfolio.maturities())
                .map(maturity -> duration(maturity - time) * deviation)
                .toArray();
        UnivariateFunction value = z -> {
            double sum = 0;
            for (int i = 0; i < weights.length; i++) {
                sum += weights[i] * FastMath.exp(-slopes[i] * (z + slopes[i] / 2));
            }
            return sum;
        };
        double high = value.value(FURTHEST);
        if (high * value.value(-FURTHEST) >= 0) {
            return Math.max(portfolio.forward(), 0);
        }
        double root = new BrentSolver(1e-9).solve(1000, value, -FURTHEST, FURTHEST);
        return IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * Black.normal(-Math.signum(high) * (root + slopes[i])))
                .sum();
    }

    @Override
    public Bonds bonds(float[][] state, double since, Kernels kernels) {
        return new Curves(this, state, since, kernels);
    }

    private static final class Curves implements Bonds {
        private final HullWhite model;
        private final float[][] state;
        private final double since;
        private final Kernels k;
        private final float[] bond = Rows.row();
        private double time = Double.NaN;
        private double variance = Double.NaN;

        Curves(HullWhite model, float[][] state, double since, Kernels kernels) {
            this.model = model;
            this.state = state;
            this.since = since;
            k = kernels;
        }

        @Override
        public void at(double now) {
            time = now;
            variance = Double.NaN;
        }

        @Override
        public float[] surprise() {
            return state[0];
        }

        @Override
        public void value(float[] out, Portfolio portfolio) {
            sum(out, portfolio, false);
        }

        @Override
        public void volatilities(float[][] out, Portfolio portfolio) {
            sum(out[0], portfolio, true);
            k.affine(out[0], -model.sigma.at(time), out[0], 0);
        }

        private void sum(float[] out, Portfolio portfolio, boolean byDuration) {
            variance = Double.isNaN(variance) ? model.variance(since, time) : variance;
            Rows.fill(out, 0);
            for (int i = 0; i < portfolio.weights().length; i++) {
                double b = model.duration(portfolio.maturities()[i] - time);
                k.affine(bond, -b, state[1], -b * b * variance / 2);
                k.exp(bond, bond);
                k.combine(out, 1, out, portfolio.weights()[i] * (byDuration ? b : 1), bond);
            }
        }
    }
}
