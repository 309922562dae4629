package backstep.engine.approximation;

import backstep.math.kernel.Kernels;
import backstep.math.kernel.Rows;
import backstep.process.Model;
import backstep.product.option.AverageLevel;
import backstep.product.option.AveragePayoff;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A basket or geometric mean on rows, in the contract's unit, with a normal view of where it is going. */
final class Average {
    final int sign;
    final double strike;
    final int assets;
    final float[] level = Rows.row();
    /** From {@link #project}: the expected level, its deviation, and its distance into the money in deviations. */
    final float[] forward = Rows.row();

    final float[] deviation = Rows.row();
    final float[] distance = Rows.row();
    /** The normal distribution and density at that distance. */
    final float[] probability = Rows.row();

    final float[] density = Rows.row();

    private final Kernels k;
    private final Model model;
    private final ForwardMoments.Source source;
    private final boolean geometric;
    private final boolean lognormal;
    private final double halfLogStrike;
    private final double[] weights;
    private final double geometricUnit;
    private final AverageLevel mean;
    private final float[][] byAsset;
    private final float[][] levelOut = {level};
    private final float[][] projected = {forward, deviation};

    /**
     * The constants of a view between two times. The deviation is linear in the spots, and exact at the forwards.
     *
     * @param layer weights on the spots, or multiples of a geometric level: the forward's, then the deviation's
     * @param typical the deviation at the forwards
     * @param shockWeights make the average's own standard normal from the assets'; all zero where it has no variance
     */
    record View(float[][] layer, double typical, float[][] shockWeights) {}

    Average(AveragePayoff payoff, Model model, double unit, Kernels kernels) {
        k = kernels;
        this.model = model;
        sign = payoff.sign();
        strike = payoff.strike() / unit;
        assets = model.size();
        geometric = payoff.geometric();
        lognormal = payoff.direction() != 0 && strike > 0;
        halfLogStrike = lognormal ? StrictMath.log(strike) / 2 : 0;
        source = new ForwardMoments.Source(model);
        mean = new AverageLevel(payoff, model, unit, kernels);
        weights = mean.weights;
        geometricUnit = mean.geometricUnit;
        byAsset = Rows.matrix(assets);
    }

    View view(double from, double to) {
        ForwardMoments moments = source.between(from, to);
        double[] risks = new double[assets];
        Arrays.setAll(
                risks, i -> weights[i] * moments.deviation()[i] * (geometric ? geometricUnit : moments.start()[i]));
        double[] covariances = model.correlation().times(risks);
        double variance = IntStream.range(0, assets)
                .mapToDouble(i -> risks[i] * covariances[i])
                .sum();
        double gross = Arrays.stream(risks).map(Math::abs).sum();
        // Where the risks all but cancel, floats could not keep the combined shock's variance at 1.
        double typical = variance > 1e-6 * gross * gross ? Math.sqrt(variance) : 0;
        double inverse = typical > 0 ? 1 / typical : 0;
        float[][] shockWeights = {Rows.weights(assets, i -> risks[i] * inverse)};
        if (!geometric) {
            float[] forwards = Rows.weights(assets, i -> weights[i] * moments.growth()[i]);
            float[] deviations =
                    Rows.weights(assets, i -> weights[i] * moments.deviation()[i] * covariances[i] * inverse);
            return new View(new float[][] {forwards, deviations}, typical, shockWeights);
        }
        double relative = typical / geometricUnit;
        double drift = IntStream.range(0, assets)
                .mapToDouble(i -> weights[i]
                        * (StrictMath.log(moments.growth()[i]) - moments.deviation()[i] * moments.deviation()[i] / 2))
                .sum();
        float[][] layer = {{(float) StrictMath.exp(drift + relative * relative / 2), 0}, {(float) relative, 0}};
        return new View(layer, typical, shockWeights);
    }

    boolean isCappedByStrike() {
        return lognormal && sign < 0;
    }

    void look(float[][] spots) {
        mean.level(level, spots);
    }

    /** Fills the projected rows, after {@link #look}. */
    void project(View view, float[][] spots) {
        k.linear(projected, view.layer(), geometric ? levelOut : spots, geometric ? 1 : assets, false);

        if (lognormal) {
            // The deviation that matters is the one half way to the strike, in logarithms.
            k.clamp(distance, forward, 1e-12, Float.MAX_VALUE);
            k.log(distance, distance);
            k.affine(distance, -0.5, distance, halfLogStrike);
            k.exp(distance, distance);
            k.mul(deviation, deviation, distance);
        }
        k.clamp(deviation, deviation, Math.max(view.typical() / 64, 1e-7), Float.MAX_VALUE);
        k.affine(distance, sign, forward, -sign * strike);
        k.div(distance, distance, deviation);
        k.clamp(distance, distance, -8, 8);
        k.normal(probability, density, distance);
    }

    /** Bachelier's time value of the last projection: the option's value less that of its forward's payoff. */
    void timeValue(float[] out) {
        k.atLeast(out, distance, 0);
        k.combine(out, 1, probability, -1, out);
        k.mulAdd(out, out, distance, density);
        k.mul(out, out, deviation);
    }

    /** The first-order gain of the level over a step. */
    void gain(float[] out, float[][] spots, float[][] excessReturns) {
        for (int i = 0; i < assets; i++) {
            k.mul(byAsset[i], geometric ? level : spots[i], excessReturns[i]);
        }
        mean.weigh(out, byAsset);
    }

    /** Multiplies a holding of the level into money in one asset. */
    void toPosition(float[] holding, int asset, float[][] spots) {
        k.mul(holding, holding, geometric ? level : spots[asset]);
        k.affine(holding, weights[asset], holding, 0);
    }
}
