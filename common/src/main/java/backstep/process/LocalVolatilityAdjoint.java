package backstep.process;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.Curve;
import backstep.market.surface.Surface;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;

/**
 * The steps of a {@link LocalVolatilityProcess}, which add ln(1 - 2c) / 2 - b^2 / (2 (1 - 2c)) + b z + c z^2 to y. A step's
 * constants are b and c at each node in turn, and then those named here. A shifted surface is tabulated on the base's nodes.
 */
final class LocalVolatilityAdjoint implements AssetAdjoint {
    private static final int NODES = LocalVolatility.NODES;
    private static final int DRIFT = 2 * NODES;

    /** Of the spot at the step's end. */
    private static final int CERTAIN = DRIFT + 1;

    private static final int RISKY = CERTAIN + 1;

    /** Of the first step. */
    private static final int START = RISKY + 1;

    private final LocalVolatility.Band[] bands;
    private final StepTable[] tables;
    private final double[][] base;

    LocalVolatilityAdjoint(Asset asset, Curve defaultDrift, double[] times) {
        LocalVolatility volatility = asset.localVolatility();
        bands = new LocalVolatility.Band[times.length - 1];
        Arrays.setAll(bands, step -> volatility.band((times[step] + times[step + 1]) / 2));
        base = constants(asset, defaultDrift, times);
        tables = new StepTable[bands.length];
        Arrays.setAll(tables, step -> bands[step].table(column(base[step], 0), column(base[step], 1)));
    }

    private static double[] column(double[] constants, int offset) {
        return IntStream.range(0, NODES)
                .mapToDouble(node -> constants[2 * node + offset])
                .toArray();
    }

    @Override
    public double[][] constants(Asset shifted, Curve defaultDrift, double[] times) {
        Surface surface = shifted.localVolatility().surface();
        SpotLevels levels = SpotLevels.of(shifted, times);
        IdentityHashMap<LocalVolatility.Band, LocalVolatility.Band> moved = new IdentityHashMap<>();
        double[][] constants = new double[bands.length][START + 1];
        for (int step = 0; step < bands.length; step++) {
            double from = times[step];
            double to = times[step + 1];
            LocalVolatility.Band band = moved.computeIfAbsent(
                    bands[step], own -> LocalVolatility.Band.of(surface, own.spacing(), (from + to) / 2));
            StepMoments.Coefficients solved = new StepMoments(band::variances, band.spacing(), from, to).solve();
            for (int node = 0; node < NODES; node++) {
                constants[step][2 * node] = solved.linear()[node];
                constants[step][2 * node + 1] = solved.quadratic()[node];
            }
            constants[step][DRIFT] = defaultDrift.integral(from, to);
            constants[step][CERTAIN] = levels.certain()[step + 1];
            constants[step][RISKY] = levels.risky()[step + 1];
        }
        constants[0][START] = levels.start();
        return constants;
    }

    @Override
    public Sweep open(Kernels kernels) {
        return new Logarithms(kernels);
    }

    private final class Logarithms implements Sweep {
        private final Kernels k;
        private final double[][] gradient = new double[base.length][START + 1];

        /** By step: y where the table is read, and exp(y) at the end if an event needs it. */
        private final float[][] starts = Rows.matrix(base.length);

        private final float[][] martingales = Rows.matrix(base.length);
        private final float[] y = Rows.row();
        private final float[] adjoint = Rows.row();
        private final float[] ones = Rows.constant(1);
        private final float[] scratch = Rows.row();
        private final int[] live = new int[LANES];

        Logarithms(Kernels kernels) {
            k = kernels;
        }

        @Override
        public void forward(float[][] shocks, float[][] spots) {
            Rows.fill(y, base[0][START]);
            for (int step = 0; step < base.length; step++) {
                k.affine(starts[step], 1, y, base[step][DRIFT] / 2);
                Rows.copy(y, starts[step]);
                k.localStep(y, shocks[step], tables[step]);
                k.affine(y, 1, y, base[step][DRIFT] / 2);
                if (spots[step].length > 0) {
                    k.exp(martingales[step], y);
                    k.affine(spots[step], base[step][RISKY], martingales[step], base[step][CERTAIN]);
                }
            }
        }

        @Override
        public void backward(float[][] shocks, float[][] seeds, float[][] shockAdjoints) {
            Rows.fill(adjoint, 0);
            int count = 0;
            for (int step = base.length - 1; step >= 0; step--) {
                if (seeds[step].length > 0) {
                    k.mul(scratch, seeds[step], martingales[step]);
                    gradient[step][CERTAIN] += Rows.dot(seeds[step], ones);
                    gradient[step][RISKY] += Rows.dot(scratch, ones);
                    k.combine(adjoint, 1, adjoint, base[step][RISKY], scratch);
                    count = findLive();
                }
                Rows.fill(shockAdjoints[step], 0);
                stepBack(step, count, shocks[step], shockAdjoints[step]);
            }
            gradient[0][START] += Rows.dot(adjoint, ones);
        }

        /** The value of most paths does not depend on this asset at all. */
        private int findLive() {
            int count = 0;
            for (int lane = 0; lane < LANES; lane++) {
                live[count] = lane;
                count += Math.min(Float.floatToRawIntBits(adjoint[lane]) & Integer.MAX_VALUE, 1);
            }
            return count;
        }

        private void stepBack(int step, int count, float[] shocks, float[] shockAdjoints) {
            double[] table = base[step];
            double[] sums = gradient[step];
            float[] at = starts[step];
            double scale = tables[step].scale();
            double offset = tables[step].offset();
            double drift = 0;
            for (int i = 0; i < count; i++) {
                int lane = live[i];
                double position = at[lane] * scale + offset;
                boolean inside = position > 0 && position < NODES - 1;
                int cell = inside ? (int) position : position > 0 ? NODES - 2 : 0;
                double fraction = inside ? position - cell : position > 0 ? 1 : 0;
                double linearRise = table[2 * cell + 2] - table[2 * cell];
                double quadraticRise = table[2 * cell + 3] - table[2 * cell + 1];
                double b = table[2 * cell] + fraction * linearRise;
                double c = table[2 * cell + 1] + fraction * quadraticRise;
                double inverse = 1 / (1 - 2 * c);
                double z = shocks[lane];
                double after = adjoint[lane];
                double inLinear = after * (z - b * inverse);
                double inQuadratic = after * (z * z - inverse * (1 + b * b * inverse));
                sums[2 * cell] += inLinear - fraction * inLinear;
                sums[2 * cell + 1] += inQuadratic - fraction * inQuadratic;
                sums[2 * cell + 2] += fraction * inLinear;
                sums[2 * cell + 3] += fraction * inQuadratic;
                double before = inside ? after + scale * (inLinear * linearRise + inQuadratic * quadraticRise) : after;
                shockAdjoints[lane] = (float) (after * (b + 2 * c * z));
                adjoint[lane] = (float) before;
                drift += after + before;
            }
            sums[DRIFT] += drift / 2;
        }

        @Override
        public double[][] gradient() {
            return gradient;
        }
    }
}
