package backstep.process;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import java.util.Arrays;
import java.util.List;

/** An asset whose volatility depends on time alone. Its steps are exact, unless the paper's Euler steps are asked for. */
final class Lognormal implements AssetProcess {
    final double start;
    private final boolean euler;
    final Step[] steps;

    /**
     * The constants of a step.
     *
     * @param growth the expected relative change, before cash
     * @param cash the dividend at the step's end, in the asset's unit
     */
    record Step(double deviation, double growth, double cash) {}

    Lognormal(Asset asset, Curve defaultDrift, double[] times, boolean euler) {
        this.euler = euler;
        start = asset.spot() / asset.unit();
        Curve variance = asset.variance();
        steps = new Step[times.length - 1];
        Arrays.setAll(steps, step -> step(asset, variance, defaultDrift, times[step], times[step + 1]));
    }

    private Step step(Asset asset, Curve variance, Curve defaultDrift, double from, double to) {
        double deviation = Model.deviation(variance, from, to);
        double carry =
                asset.carry(from, to) + asset.quantoDrift(from, to) * deviation + defaultDrift.integral(from, to);
        double jumps = asset.carry(from, to)
                - asset.funding().integral(from, to)
                + asset.dividendYield().integral(from, to);
        double growth = euler ? (1 + carry - jumps) * StrictMath.exp(jumps) - 1 : StrictMath.expm1(carry);
        return new Step(deviation, growth, asset.cash(from, to) / asset.unit());
    }

    @Override
    public List<String> stateRows() {
        return List.of("spot");
    }

    @Override
    public int factors() {
        return 1;
    }

    @Override
    public Paths open(Kernels kernels) {
        return new Spots(kernels);
    }

    private final class Spots implements Paths {
        private final Kernels k;
        private final float[] spot = Rows.row();
        private final float[] change = Rows.row();
        private final float[] gathered = Rows.row();
        private final float[] scratch = Rows.row();
        private boolean gathering;
        private boolean firstStep;

        Spots(Kernels kernels) {
            k = kernels;
        }

        @Override
        public float[][] state() {
            return new float[][] {spot};
        }

        @Override
        public float[] spot() {
            return spot;
        }

        @Override
        public void start(double move) {
            Rows.fill(spot, start * StrictMath.exp(move));
        }

        @Override
        public void move(float[] moves) {
            k.exp(scratch, moves);
            k.mul(spot, spot, scratch);
        }

        @Override
        public void step(int index, float[][] shocks) {
            Step step = steps[index];
            float[] surprise = firstStep ? gathered : change;
            if (euler) {
                k.affine(surprise, step.deviation() / (1 + step.growth()), shocks[0], 0);
            } else {
                k.affine(surprise, step.deviation(), shocks[0], -step.deviation() * step.deviation() / 2);
                k.exp(surprise, surprise);
                k.affine(surprise, 1, surprise, -1);
            }
            if (gathering && !firstStep) {
                k.mulAdd(scratch, gathered, surprise, surprise);
                k.combine(gathered, 1, gathered, 1, scratch);
            }
            firstStep = false;
            k.affine(change, 1 + step.growth(), surprise, step.growth());
            k.mulAdd(spot, spot, change, spot);
            if (step.cash() > 0 || euler) {
                k.affine(spot, 1, spot, -step.cash());
                k.clamp(spot, spot, Asset.FLOOR, Float.MAX_VALUE);
            }
        }

        @Override
        public void observe(int done) {
            // The state is the spot.
        }

        @Override
        public void beginPeriod() {
            gathering = true;
            firstStep = true;
        }

        @Override
        public void surprise(float[] out) {
            Rows.copy(out, gathered);
        }
    }
}
