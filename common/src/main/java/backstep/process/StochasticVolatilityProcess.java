package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.math.kernel.StepTable;
import backstep.math.kernel.VarianceTerms;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * An asset under Heston's model, or under that model with a leverage function. Its state is y and the variance, and its spot is
 * escrow + (forward - escrow) exp(y). A cash dividend that is not in escrow is a jump of y.
 */
final class StochasticVolatilityProcess implements AssetProcess {
    static final int NORMALS = 3;

    private final VarianceLaw law;
    private final double[] times;
    private final VarianceStep[] steps;
    private final SpotLevels levels;

    /** A quanto gives a drift to the asset's Brownian motion, and so to its variance's too. */
    private final boolean quanto;

    /** By step: the drift of y that makes up for a drop on default. */
    private final double[] defaultDrifts;

    /** By step. */
    private final double[] cash;

    StochasticVolatilityProcess(Asset asset, VarianceLaw law, Curve defaultDrift, double[] times) {
        this.times = times;
        this.law = law;
        steps = VarianceStep.along(law, times, asset::quantoDrift);
        levels = SpotLevels.of(asset, times);
        quanto = asset.quanto() != null;

        defaultDrifts = byStep(defaultDrift::integral);
        cash = byStep((from, to) -> cash(asset, from, to));
    }

    /** A step's cash dividend, unless it is in escrow, over the forward after it. */
    static double cash(Asset asset, double from, double to) {
        return asset.isEscrowed() || asset.cash(from, to) == 0 ? 0 : asset.cash(from, to) / asset.forward(to);
    }

    static void pay(Kernels k, float[] y, double cash) {
        k.exp(y, y);
        k.affine(y, 1 + cash, y, -cash);
        k.clamp(y, y, Asset.FLOOR, Float.MAX_VALUE);
        k.log(y, y);
    }

    private double[] byStep(DoubleBinaryOperator between) {
        return IntStream.range(0, steps.length)
                .mapToDouble(step -> between.applyAsDouble(times[step], times[step + 1]))
                .toArray();
    }

    @Override
    public List<String> stateRows() {
        return List.of("log martingale", "variance");
    }

    @Override
    public int factors() {
        return NORMALS;
    }

    @Override
    public Paths open(Kernels kernels) {
        return new Pairs(kernels);
    }

    private final class Pairs implements WithVariance {
        private final Kernels k;

        private final float[] y = Rows.row();
        private final float[] v = Rows.row();
        private final float[] spot = Rows.row();
        private final float[] relative = Rows.row();

        /** 1 over the usual variance, as last observed, and at the start of the period. */
        private final float[] inverse = Rows.row();

        private final float[] startInverse = Rows.row();

        /** y at the start of the period, plus the drift since. */
        private final float[] expected = Rows.row();

        /** The share of the spot that was at risk then. */
        private final float[] exposure = Rows.row();

        private final float[] departures = Rows.row();

        /** The logarithm of the likelihood ratio that takes a quanto's drift out of a surprise's mean. */
        private final float[] tilt = Rows.row();

        private final float[] scratch = Rows.row();
        private int observed;

        Pairs(Kernels kernels) {
            k = kernels;
        }

        @Override
        public float[][] state() {
            return new float[][] {y, v};
        }

        @Override
        public float[] spot() {
            return spot;
        }

        @Override
        public float[] variance() {
            return relative;
        }

        @Override
        public void start(double move) {
            Rows.fill(y, levels.start() + move);
            Rows.fill(v, law.heston().v0());
        }

        @Override
        public void move(float[] moves) {
            k.combine(y, 1, y, 1, moves);
        }

        @Override
        public void step(int step, float[][] shocks) {
            if (times[step + 1] <= times[step]) {
                return;
            }
            drift(defaultDrifts[step] / 2);
            VarianceTerms terms = steps[step].terms();
            k.varianceStep(y, v, scratch, shocks, terms);
            drift(defaultDrifts[step] / 2);
            k.combine(departures, terms.mean().slope(), departures, terms.xi(), scratch);
            if (quanto) {
                k.affine(scratch, -terms.drift(), shocks[0], -terms.drift() * terms.drift() / 2);
                k.combine(tilt, 1, tilt, 1, scratch);
            }
            if (cash[step] > 0) {
                k.combine(expected, 1, expected, -1, y);
                pay(k, y, cash[step]);
                k.combine(expected, 1, expected, 1, y);
            }
        }

        private void drift(double drift) {
            if (drift != 0) {
                k.affine(y, 1, y, drift);
                k.affine(expected, 1, expected, drift);
            }
        }

        @Override
        public void observe(int done) {
            observed = done;
            levels.spots(k, done, y, spot);
        }

        @Override
        public void observeVariance(int done) {
            StepTable usual = steps[Math.min(done, steps.length - 1)].usual();
            if (usual == null) {
                Rows.fill(inverse, 1 / law.heston().mean(times[done]));
            } else {
                k.lookUp(scratch, inverse, y, usual);
            }
            k.mul(relative, v, inverse);
        }

        @Override
        public void beginPeriod() {
            Rows.copy(expected, y);
            Rows.copy(startInverse, inverse);
            Rows.fill(departures, 0);
            Rows.fill(tilt, 0);
            levels.exposure(k, observed, spot, exposure);
        }

        @Override
        public void surprise(float[] out) {
            k.combine(out, 1, y, -1, expected);
            k.exp(out, out);
            k.affine(out, 1, out, -1);
            k.mul(out, out, exposure);
            untilt(out);
        }

        @Override
        public void varianceSurprise(float[] out) {
            k.mul(out, departures, startInverse);
            untilt(out);
        }

        private void untilt(float[] surprise) {
            if (quanto) {
                k.exp(scratch, tilt);
                k.mul(surprise, surprise, scratch);
            }
        }
    }
}
