package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import java.util.Arrays;
import java.util.List;

/**
 * An asset with a surface. Its state is y, the logarithm of the surface's martingale, and its spot is
 * escrow + (forward - escrow) exp(y). Growth and dividends are all in that formula, so the steps take none of them.
 */
final class LocalVolatilityProcess implements AssetProcess {
    private final StepTable[] tables;

    /** By step: the quanto drift of y, for each unit of the step's deviation. */
    private final double[] quantoDrifts;

    private final boolean quanto;

    /** By step, for a quanto. The step's own b looks ahead, which would bias the drift at the first order. */
    private final StepTable[] deviations;

    /** By step: the drift of y that makes up for a drop on default. */
    private final double[] defaultDrifts;

    private final SpotLevels levels;

    LocalVolatilityProcess(Asset asset, Curve defaultDrift, double[] times) {
        LocalVolatility volatility = asset.localVolatility();
        levels = SpotLevels.of(asset, times);
        quanto = asset.quanto() != null;
        tables = new StepTable[times.length - 1];
        quantoDrifts = new double[tables.length];
        deviations = new StepTable[quanto ? tables.length : 0];
        Arrays.setAll(deviations, step -> {
            LocalVolatility.Band band = volatility.band((times[step] + times[step + 1]) / 2);
            double[] nodes = band.deviations(times[step], times[step + 1]);
            return band.table(nodes, nodes);
        });
        defaultDrifts = new double[tables.length];
        Arrays.setAll(defaultDrifts, step -> defaultDrift.integral(times[step], times[step + 1]));
        Arrays.setAll(tables, step -> volatility.step(times[step], times[step + 1]));
        Arrays.setAll(quantoDrifts, step -> asset.quantoDrift(times[step], times[step + 1]));
    }

    /** Moves y by half of a step's quanto drift, by the midpoint rule. It writes the midpoint, and the deviation there. */
    static void quantoDrift(
            Kernels k, float[] y, double drift, StepTable table, float[] midway, float[] deviation, float[] unused) {
        k.lookUp(deviation, unused, y, table);
        k.combine(midway, 1, y, drift / 4, deviation);
        k.lookUp(deviation, unused, midway, table);
        k.combine(y, 1, y, drift / 2, deviation);
    }

    @Override
    public List<String> stateRows() {
        return List.of("log martingale");
    }

    @Override
    public int factors() {
        return 1;
    }

    @Override
    public Paths open(Kernels kernels) {
        return new Logarithms(kernels);
    }

    private final class Logarithms implements Paths {
        private final Kernels k;
        private final float[] y = Rows.row();
        private final float[] spot = Rows.row();
        private final float[] deviation = Rows.row();
        private final float[] midway = Rows.row();
        private final float[] unused = Rows.row();

        /** y at the start of the period, plus the drift since. */
        private final float[] expected = Rows.row();

        /** The share of the spot that was at risk then. */
        private final float[] exposure = Rows.row();

        private int observed;

        Logarithms(Kernels kernels) {
            k = kernels;
        }

        @Override
        public float[][] state() {
            return new float[][] {y};
        }

        @Override
        public float[] spot() {
            return spot;
        }

        @Override
        public void start(double move) {
            Rows.fill(y, levels.start() + move);
        }

        @Override
        public void move(float[] moves) {
            k.combine(y, 1, y, 1, moves);
        }

        @Override
        public void step(int step, float[][] shocks) {
            drift(step);
            k.localStep(y, shocks[0], tables[step]);
            drift(step);
        }

        /** Half of the drift goes on each side of the step, which keeps its order. */
        private void drift(int step) {
            if (defaultDrifts[step] != 0) {
                k.affine(y, 1, y, defaultDrifts[step] / 2);
                k.affine(expected, 1, expected, defaultDrifts[step] / 2);
            }
            if (!quanto) {
                return;
            }
            quantoDrift(k, y, quantoDrifts[step], deviations[step], midway, deviation, unused);
            k.combine(expected, 1, expected, quantoDrifts[step] / 2, deviation);
        }

        @Override
        public void observe(int steps) {
            observed = steps;
            levels.spots(k, steps, y, spot);
        }

        @Override
        public void beginPeriod() {
            Rows.copy(expected, y);
            levels.exposure(k, observed, spot, exposure);
        }

        @Override
        public void surprise(float[] out) {
            k.combine(out, 1, y, -1, expected);
            k.exp(out, out);
            k.affine(out, 1, out, -1);
            k.mul(out, out, exposure);
        }
    }
}
