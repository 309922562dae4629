package backstep.product.option;

import backstep.math.kernel.Kernels;
import backstep.process.Model;
import backstep.product.Basis;
import backstep.product.BestOrWorst;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Instruments;
import java.util.Arrays;
import java.util.List;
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
    public BiConsumer<float[], float[][]> onRows(Model model, double unit, Kernels k) {
        BestOrWorst extreme = new BestOrWorst(scales(model, unit), rank, 0, k);
        return (out, spots) -> {
            extreme.lead(spots);
            k.affine(out, sign, extreme.level, -sign * strike / unit);
            k.clamp(out, out, 0, Float.MAX_VALUE);
        };
    }

    @Override
    public Basis basis(Model model, double unit, List<Event> events, Kernels kernels) {
        return new RankBasis(this, model, unit, events, kernels);
    }

    @Override
    public Instruments instruments(Model model, Contract contract, double[] times, Kernels kernels) {
        return new RankInstruments(this, model, contract.unit(), times, kernels);
    }

    static double[] scales(Model model, double unit) {
        return model.assets().stream().mapToDouble(asset -> asset.unit() / unit).toArray();
    }
}
