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

    /** The drift of y, for each unit of the deviation. */
    private static final int QUANTO = DRIFT + 1;

    /** Of the spot at the step's end. */
    private static final int CERTAIN = QUANTO + 1;

    private static final int RISKY = CERTAIN + 1;

    /** Of the first step. */
    private static final int START = RISKY + 1;

    /** For a quanto: the first of the deviations, by node. */
    private static final int DEVIATIONS = START + 1;

    /** What the step's derivatives in b and c take from z and z^2, the slopes of b and c in y, and b and 2c themselves. */
    private static final int BACK = 6;

    private final LocalVolatility.Band[] bands;
    private final StepTable[] tables;
    private final double[][] base;

    /** By step, and then {@link #BACK} numbers a node. */
    private final float[][] backTables;

    private final boolean quanto;
    private final StepTable[] deviations;

    LocalVolatilityAdjoint(Asset asset, Curve defaultDrift, double[] times) {
        LocalVolatility volatility = asset.localVolatility();
        bands = new LocalVolatility.Band[times.length - 1];
        Arrays.setAll(bands, step -> volatility.band((times[step] + times[step + 1]) / 2));
        quanto = asset.quanto() != null;
        base = constants(asset, defaultDrift, times);
        deviations = new StepTable[quanto ? bands.length : 0];
        Arrays.setAll(deviations, step -> {
            double[] nodes = Arrays.copyOfRange(base[step], DEVIATIONS, DEVIATIONS + NODES);
            return bands[step].table(nodes, nodes);
        });
        tables = new StepTable[bands.length];
        Arrays.setAll(tables, step -> bands[step].table(column(base[step], 0), column(base[step], 1)));
        backTables = new float[bands.length][];
        Arrays.setAll(backTables, step -> backTable(base[step], bands[step].spacing()));
    }

    private static float[] backTable(double[] constants, double spacing) {
        float[] table = new float[BACK * NODES];
        for (int node = 0; node < NODES; node++) {
            double b = constants[2 * node];
            double c = constants[2 * node + 1];
            double inverse = 1 / (1 - 2 * c);
            // Beyond the table, b and c are flat.
            int reach = node == 0 || node == NODES - 1 ? 0 : 2;
            double[] terms = {
                b * inverse,
                inverse * (1 + b * b * inverse),
                (constants[2 * node + reach] - constants[2 * node - reach]) / (2 * spacing),
                (constants[2 * node + 1 + reach] - constants[2 * node + 1 - reach]) / (2 * spacing),
                b,
                2 * c
            };
            for (int i = 0; i < BACK; i++) {
                table[BACK * node + i] = (float) terms[i];
            }
        }
        return table;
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
        double[][] constants = new double[bands.length][DEVIATIONS + (quanto ? NODES : 0)];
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
            if (quanto) {
                constants[step][QUANTO] = shifted.quantoDrift(from, to);
                System.arraycopy(band.deviations(from, to), 0, constants[step], DEVIATIONS, NODES);
            }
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
        private final double[][] gradient = new double[base.length][base[0].length];

        /** By step: y where the table is read, and exp(y) at the end if an event needs it. */
        private final float[][] starts = Rows.matrix(base.length);

        private final float[][] martingales = Rows.matrix(base.length);

        /** By step, and then its half: where a quanto's drift read the table. */
        private final float[][] midways = Rows.matrix(quanto ? 2 * base.length : 0);

        private final float[] y = Rows.row();
        private final float[] adjoint = Rows.row();
        private final float[] ones = Rows.constant(1);
        private final float[] scratch = Rows.row();
        private final int[] live = new int[LANES];

        Logarithms(Kernels kernels) {
            k = kernels;
        }

        @Override
        public void forward(float[][][] shocks, float[][] spots) {
            Rows.fill(y, base[0][START]);
            for (int step = 0; step < base.length; step++) {
                drift(step, 0);
                Rows.copy(starts[step], y);
                k.localStep(y, shocks[step][0], tables[step]);
                drift(step, 1);
                if (spots[step].length > 0) {
                    k.exp(martingales[step], y);
                    k.affine(spots[step], base[step][RISKY], martingales[step], base[step][CERTAIN]);
                }
            }
        }

        @Override
        public void backward(float[][][] shocks, float[][] seeds, float[][] shockAdjoints) {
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
                driftBack(step, 1, count);
                stepBack(step, count, shocks[step][0], shockAdjoints[step]);
                driftBack(step, 0, count);
            }
            gradient[0][START] += Rows.dot(adjoint, ones);
        }

        private void drift(int step, int half) {
            k.affine(y, 1, y, base[step][DRIFT] / 2);
            if (quanto) {
                LocalVolatilityProcess.quantoDrift(
                        k, y, base[step][QUANTO], deviations[step], midways[2 * step + half], scratch, adjoint);
            }
        }

        /** Of a quanto's drift, to first order in its size. */
        private void driftBack(int step, int half, int count) {
            double[] table = base[step];
            for (int i = 0; quanto && i < count; i++) {
                int lane = live[i];
                double position = midways[2 * step + half][lane] * tables[step].scale() + tables[step].offset();
                double held = Math.max(0, Math.min(NODES - 1.001, position));
                int at = DEVIATIONS + (int) held;
                double fraction = held - (int) held;
                double rise = table[at + 1] - table[at];
                double inDeviation = adjoint[lane] * table[QUANTO] / 2;
                gradient[step][QUANTO] += adjoint[lane] * (table[at] + fraction * rise) / 2;
                gradient[step][at] += inDeviation - fraction * inDeviation;
                gradient[step][at + 1] += fraction * inDeviation;
                adjoint[lane] += (float) (held == position ? inDeviation * tables[step].scale() * rise : 0);
            }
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

        /** A path takes the coefficients of its nearest node, whose error is of the second order in the nodes' spacing, as a line's is. */
        private void stepBack(int step, int count, float[] shocks, float[] shockAdjoints) {
            float[] table = backTables[step];
            double[] sums = gradient[step];
            k.affine(scratch, tables[step].scale(), starts[step], tables[step].offset() + 0.5);
            k.clamp(scratch, scratch, 0, NODES - 1);
            float drift = 0;
            for (int i = 0; i < count; i++) {
                int lane = live[i] & (LANES - 1);
                int node = (int) scratch[lane] & (NODES - 1);
                int at = BACK * node;
                float z = shocks[lane];
                float after = adjoint[lane];
                float inLinear = after * (z - table[at]);
                float inQuadratic = after * (z * z - table[at + 1]);
                sums[2 * node] += inLinear;
                sums[2 * node + 1] += inQuadratic;
                float before = after + (inLinear * table[at + 2] + inQuadratic * table[at + 3]);
                shockAdjoints[lane] = after * (table[at + 4] + table[at + 5] * z);
                adjoint[lane] = before;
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
