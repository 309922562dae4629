package backstep.product.option;

import backstep.math.kernel.RowFunctions;
import backstep.math.kernel.Rows;
import backstep.process.Asset;
import backstep.process.Model;
import java.util.stream.IntStream;

/** A basket or a geometric mean on rows, in the contract's unit. It serves one thread. */
public final class AverageLevel {
    /** On the spots in their own units, or on their logarithms. */
    public final double[] weights;

    /** The geometric mean where every spot is at its unit. */
    public final double geometricUnit;

    private final RowFunctions k;
    private final boolean geometric;
    private final float[][] layer;
    private final float[][] logarithms;
    private final float[][] output = new float[1][];

    public AverageLevel(AveragePayoff payoff, Model model, double unit, RowFunctions kernels) {
        k = kernels;
        geometric = payoff.geometric();
        double[] units = model.assets().stream().mapToDouble(Asset::unit).toArray();
        weights = IntStream.range(0, units.length)
                .mapToDouble(i -> payoff.weights()[i] * (geometric ? 1 : units[i] / unit))
                .toArray();
        geometricUnit = payoff.level(units, payoff.weights()) / unit;
        layer = new float[][] {Rows.weights(units.length, i -> weights[i])};
        logarithms = Rows.matrix(geometric ? units.length : 0);
    }

    public void level(float[] out, float[][] spots) {
        for (int i = 0; i < logarithms.length; i++) {
            k.log(logarithms[i], spots[i]);
        }
        weigh(out, geometric ? logarithms : spots);
        if (geometric) {
            k.exp(out, out);
            k.affine(out, geometricUnit, out, 0);
        }
    }

    /** The sum of a row for each asset, under the weights. */
    public void weigh(float[] out, float[][] byAsset) {
        output[0] = out;
        k.linear(output, layer, byAsset, weights.length, false);
    }
}
