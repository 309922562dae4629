package backstep.product.option;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Kernels;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.product.AssetInstruments;
import backstep.product.Basis;
import backstep.product.Contract;
import backstep.product.Event;
import backstep.product.Instruments;
import backstep.product.TermList;
import backstep.support.Refusal;
import backstep.support.Words;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** A function of the spots that a caller supplies. Nothing is known of its shape, so its features are the spots. */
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
    public BiConsumer<float[], float[][]> onRows(Model model, double unit, Kernels kernels) {
        double[] units = model.assets().stream().mapToDouble(Asset::unit).toArray();
        double[] path = new double[units.length];
        return (out, spots) -> {
            for (int lane = 0; lane < LANES; lane++) {
                for (int i = 0; i < path.length; i++) {
                    path[i] = spots[i][lane] * units[i];
                }
                out[lane] = (float) (value(path) / unit);
            }
        };
    }

    @Override
    public Basis basis(Model model, double unit, List<Event> events, Kernels kernels) {
        return new PayoffBasis(model.size(), kernels);
    }

    @Override
    public Instruments instruments(Model model, Contract contract, double[] times, Kernels kernels) {
        return new AssetInstruments(model.size(), 0, times, true, kernels);
    }

    /** A cubic in the payoff, and for each asset a cubic and its product with the payoff. */
    private static final class PayoffBasis implements Basis {
        private final Kernels k;
        private final TermList terms;
        private final int assets;

        PayoffBasis(int assets, Kernels kernels) {
            k = kernels;
            this.assets = assets;
            terms = new TermList(kernels);
        }

        @Override
        public int size() {
            return 4 + 4 * assets;
        }

        @Override
        public float[][] terms(int event, float[][] spots, float[][] state, float[] stopValue) {
            terms.begin();
            terms.product(terms.product(terms.add(stopValue), stopValue), stopValue);
            for (float[] spot : spots) {
                float[] move = terms.next();
                k.affine(move, 1, spot, -1);
                terms.product(terms.product(move, move), move);
                terms.product(move, stopValue);
            }
            return terms.finish();
        }
    }
}
