package backstep.product.option;

import backstep.math.kernel.RowFunctions;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** A function of the spots that a caller supplies. Nothing is known of its shape. */
public record CustomPayoff(ToDoubleFunction<double[]> function) implements Payoff {
    @Override
    public double value(double[] spots) {
        double value = function.applyAsDouble(spots);
        if (!Double.isFinite(value)) {
            throw new Refusal("payoff", "is " + value + " at the spots " + Words.quote(Arrays.toString(spots)));
        }
        return value;
    }

    @Override
    public double scale(double[] spots) {
        return Arrays.stream(spots).sum() / spots.length;
    }

    @Override
    public double strike() {
        return 0;
    }

    @Override
    public int direction() {
        return 0;
    }

    @Override
    public BiConsumer<float[], float[][]> onRows(Model model, double unit, RowFunctions kernels) {
        double[] units = model.assets().stream().mapToDouble(Asset::unit).toArray();
        double[] path = new double[units.length];
        return (out, spots) -> kernels.map(out, spots, scaled -> {
            Arrays.setAll(path, i -> scaled[i] * units[i]);
            return value(path) / unit;
        });
    }
}
