package backstep.process;

import backstep.market.surface.Surface;
import backstep.process.rates.OwnVolatility;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * What a moving rate takes out of Dupire's local variance, so that the surface is still repriced. With x the short rate less today's forward, y the logarithm
 * of the spot over its forward and p its density, that is 2 E[x; y > k] / p(k), under the measure of each time's own bond.
 *
 * <p>The joint density is expanded in Hermite's polynomials of x. Each coefficient follows a forward equation in y, which is solved by Crank and
 * Nicolson's steps on nodes that spread as the root of time.
 */
public final class RateDrag {
    private static final int MODES = 8;
    private static final int NODES = 181;
    private static final int CENTRE = 110;

    /** In deviations. */
    private static final double SPACING = 0.09;

    /** Of the horizon, and then the growth of time over a step. */
    private static final double FIRST_TIME = 1e-3;

    private static final double GROWTH = 1.04;

    /** Of the density's peak: beyond it, the drag is taken as flat. */
    private static final double TRUSTED = 1e-4;

    /** Of Dupire's variance, which is always left. */
    private static final double LEAST_SHARE = 0.02;

    private final Surface surface;
    private final OwnVolatility.Pull pull;
    private final double volatility;
    private final double[] times;

    /** By time and node. */
    private final double[][] drags;

    /** By node: what the options there have gained where the drag could not all be taken out, as a share of the forward. */
    private final double[] misses = new double[NODES];

    RateDrag(Surface surface, OwnVolatility.Pull pull, double horizon) {
        this.surface = surface;
        this.pull = pull;
        volatility = Math.sqrt(surface.totalVariance(0, horizon) / horizon);
        times = Stream.of(
                        DoubleStream.iterate(horizon, time -> time > FIRST_TIME * horizon, time -> time / GROWTH),
                        DoubleStream.concat(surface.expiries(), pull.model().knots())
                                .filter(time -> time > FIRST_TIME * horizon && time < horizon))
                .flatMapToDouble(some -> some)
                .sorted()
                .distinct()
                .toArray();
        drags = new double[times.length][];
        double[][] modes = first();
        drags[0] = drag(modes, times[0]);
        for (int step = 1; step < times.length; step++) {
            double middle = Math.sqrt(times[step - 1] * times[step]);
            double[] dupire = new double[NODES];
            Arrays.setAll(
                    dupire,
                    node -> surface.section(z(node) * spread(middle), middle).localVariance(middle));
            double[][] guess = advance(modes, modes, step, variances(dupire, drags[step - 1], drags[step - 1]));
            double[] variances = variances(dupire, drags[step - 1], drag(guess, times[step]));
            modes = advance(modes, guess, step, variances);
            drags[step] = drag(modes, times[step]);
            for (int node = 0; node < NODES; node++) {
                double excess = variances[node] > LEAST_SHARE * dupire[node]
                        ? 0
                        : variances[node] - dupire[node] + drags[step][node];
                misses[node] += excess
                        / 2
                        * modes[0][node]
                        / spread(middle)
                        * FastMath.exp(z(node) * spread(middle))
                        * (times[step] - times[step - 1]);
            }
        }
    }

    private static double z(int node) {
        return (node - CENTRE) * SPACING;
    }

    private double spread(double time) {
        return volatility * Math.sqrt(time);
    }

    private double rateDeviation(double time) {
        return Math.sqrt(pull.model().variance(0, time) + 1e-16 * time);
    }

    /** So early, the two are jointly normal. */
    private double[][] first() {
        double width = Math.max(Math.sqrt(surface.totalVariance(0, times[0])) / spread(times[0]), 2 * SPACING);
        double[][] modes = new double[MODES + 1][NODES];
        for (int node = 1; node < NODES - 1; node++) {
            double u = z(node) / width;
            double rho = pull.correlation();
            modes[0][node] = FastMath.exp(-u * u / 2) / Math.sqrt(2 * Math.PI) / width;
            for (int n = 1; n < MODES; n++) {
                modes[n][node] = rho
                        * (u * modes[n - 1][node] - (n < 2 ? 0 : rho * Math.sqrt(n - 1.0) * modes[n - 2][node]))
                        / Math.sqrt(n);
            }
        }
        return modes;
    }

    private static double[] variances(double[] dupire, double[] before, double[] after) {
        double[] variances = new double[NODES];
        Arrays.setAll(variances, node -> left(dupire[node], (before[node] + after[node]) / 2));
        return variances;
    }

    private static double left(double dupire, double drag) {
        return Math.max(dupire - drag, LEAST_SHARE * dupire);
    }

    /** Each mode takes the one below it as just solved, and the one above from a guess at the step's end. */
    private double[][] advance(double[][] modes, double[][] guess, int step, double[] variances) {
        double time = Math.sqrt(times[step - 1] * times[step]);
        double logs = StrictMath.log(times[step] / times[step - 1]);
        double length = time * logs;
        double h = SPACING * spread(time);
        double rate = rateDeviation(time);
        double relative = pull.model().sigma().at(time) / rate;
        double[][] next = new double[MODES + 1][NODES];
        double[] flux = new double[NODES];
        double[] pivots = new double[NODES];
        double[] below = new double[NODES];
        double[] above = new double[NODES];
        for (int i = 0; i < NODES; i++) {
            // Half of what a node hands to each neighbour over the step.
            double drift = length * variances[i] / (4 * h) + logs * z(i) / (4 * SPACING);
            below[i] = (length * variances[i] / (2 * h * h) + drift) / 2;
            above[i] = below[i] - drift;
        }
        for (int n = 0; n < MODES; n++) {
            for (int i = 0; i < NODES; i++) {
                flux[i] = rate * Math.sqrt(n + 1.0) * (modes[n + 1][i] + guess[n + 1][i]) / 2
                        + (n == 0
                                ? 0
                                : Math.sqrt(n)
                                        * (rate + pull.correlation() * relative * Math.sqrt(variances[i]))
                                        * (modes[n - 1][i] + next[n - 1][i])
                                        / 2);
            }
            double[] old = modes[n];
            double[] out = next[n];
            for (int i = 1; i < NODES - 1; i++) {
                double lost = below[i] + above[i] + length * n * relative * relative / 4;
                double source = -length
                        * ((flux[i + 1] - flux[i - 1]) / (2 * h)
                                + rate * Math.sqrt(n + 1.0) * (modes[n + 1][i] + guess[n + 1][i]) / 2);
                pivots[i] = 1 / (1 + lost - above[i - 1] * below[i] * pivots[i - 1]);
                out[i] = ((1 - lost) * old[i]
                                + above[i - 1] * (old[i - 1] + out[i - 1])
                                + below[i + 1] * old[i + 1]
                                + source)
                        * pivots[i];
            }
            for (int i = NODES - 2; i > 0; i--) {
                out[i] += below[i + 1] * pivots[i] * out[i + 1];
            }
        }
        return next;
    }

    /** The mean of x is zero, so each tail is summed from its own end. */
    private double[] drag(double[][] modes, double time) {
        double[] drag = new double[NODES];
        int peak = IntStream.range(0, NODES)
                .boxed()
                .max(Comparator.comparingDouble(node -> modes[0][node]))
                .orElseThrow();
        for (int side = -1; side <= 1; side += 2) {
            int end = side < 0 ? 0 : NODES - 1;
            double tail = 0;
            for (int node = end; node != peak - side; node -= side) {
                double slope = node == end ? 0 : modes[1][node + side] - modes[1][node - side];
                drag[node] = 2
                        * side
                        * rateDeviation(time)
                        * spread(time)
                        * SPACING
                        * (tail + modes[1][node] / 2 + slope / 24)
                        / modes[0][node];
                tail += modes[1][node];
            }
            boolean trusted = true;
            for (int node = peak + side; node != end + side; node += side) {
                trusted &= modes[0][node] > TRUSTED * modes[0][peak];
                drag[node] = trusted ? drag[node] : drag[node - side];
            }
        }
        return drag;
    }

    /** The local variance that is left of Dupire's, at a time and a y. */
    double left(double dupire, double time, double y) {
        int next = Math.max(1, Math.min(times.length - 1, Math.abs(Arrays.binarySearch(times, time) + 1)));
        double weight = Math.max(0, (time - times[next - 1]) / (times[next] - times[next - 1]));
        return left(dupire, (1 - weight) * at(next - 1, y) + weight * at(next, y));
    }

    private double at(int time, double y) {
        double position = Math.max(0, Math.min(NODES - 1.001, CENTRE + y / spread(times[time]) / SPACING));
        int node = (int) position;
        return drags[time][node] + (position - node) * (drags[time][node + 1] - drags[time][node]);
    }

    /** The most that an option is too dear by, as a share of the forward, where the rate alone gives more variance than the surface has. */
    public double miss() {
        return Arrays.stream(misses).max().orElseThrow();
    }
}
