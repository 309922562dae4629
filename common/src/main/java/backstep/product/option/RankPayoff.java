package backstep.product.option;

import backstep.math.kernel.RowFunctions;
import backstep.process.Model;
import backstep.product.BestOrWorst;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * (sign x (leader - strike))+, where the leader is the highest or the lowest spot.
 *
 * @param sign 1 for a call, -1 for a put
 * @param rank 1 for the highest, -1 for the lowest
 */
public record RankPayoff(int sign, double strike, int rank) implements Payoff {
    @Override
    public double value(double[] spots) {
        return Math.max(sign * (scale(spots) - strike), 0);
    }

    @Override
    public double scale(double[] spots) {
        return rank * Arrays.stream(spots).map(spot -> rank * spot).max().orElseThrow();
    }

    @Override
    public int direction() {
        return sign;
    }

    @Override
    public BiConsumer<float[], float[][]> onRows(Model model, double unit, RowFunctions k) {
        BestOrWorst extreme = new BestOrWorst(scales(model, unit), rank, k);
        return (out, spots) -> {
            extreme.level(out, spots);
            k.affine(out, sign, out, -sign * strike / unit);
            k.clamp(out, out, 0, Float.MAX_VALUE);
        };
    }

    /** What turns each spot, in its own unit, into the contract's. */
    public static double[] scales(Model model, double unit) {
        return model.assets().stream().mapToDouble(asset -> asset.unit() / unit).toArray();
    }
}
