package backstep.process;

import backstep.math.graph.AdjointTape;
import backstep.math.graph.TapedKernels;
import backstep.math.kernel.Rows;
import backstep.math.noise.BrownianMotion;
import backstep.math.noise.Noise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Market paths that leave their steps on a tape. When a value that was made from them is differentiated, they gather its derivatives
 * in their own constants. Any small change of the market is a change of those constants, so its effect is then a dot product, and a
 * path's cost does not depend on the number of Greeks. It serves one thread.
 */
public final class MarketAdjoint extends MarketPaths {
    /** By time of the grid: the present value of what was paid then, which is the derivative in the discount's logarithm. */
    public final double[] paid;

    private final AdjointTape tape;
    private final List<TapedAsset> taped;

    /** By asset and independent motion: the derivative in the asset's loading on it. */
    private final float[][][] inLoadings;

    /** Sees the derivative in one of the {@linkplain Observables#levels levels} after so many steps. */
    public interface LevelReader {
        void read(int steps, int level, float[] derivative);
    }

    /**
     * The rates at which a process's constants change. Threads share it.
     *
     * @param steps by asset and step; empty where nothing changes
     * @param times by asset and time, likewise
     * @param loadings by asset and independent motion, likewise
     */
    public record Direction(float[][][] steps, float[][][] times, float[][] loadings) {
        /** Of a rate, in any unit that a Greek is in. */
        private static final double NEGLIGIBLE = 1e-7;

        public static Direction none(Model model) {
            return new Direction(
                    new float[model.size()][0][], new float[model.size()][0][], new float[model.size()][0]);
        }

        /** The difference between two markets near the base, times a weight. */
        public static Direction of(
                MarketProcess base, double weight, Model up, TimeGrid upGrid, Model down, TimeGrid downGrid) {
            MarketProcess first = base.moved(up, upGrid);
            MarketProcess second = base.moved(down, downGrid);
            Direction direction = none(up);
            for (int i = 0; i < up.size(); i++) {
                AssetProcess a = first.assets.get(i);
                AssetProcess b = second.assets.get(i);
                if (!a.equals(b)) {
                    direction.steps[i] = IntStream.range(0, a.steps.length)
                            .mapToObj(step -> a.steps[step].equals(b.steps[step])
                                    ? new float[0]
                                    : rates(weight, a.steps[step].constants(), b.steps[step].constants()))
                            .toArray(float[][]::new);
                    direction.times[i] = IntStream.range(0, a.constants.length)
                            .mapToObj(time -> rates(weight, a.constants[time], b.constants[time]))
                            .toArray(float[][]::new);
                }
                direction.loadings[i] = rates(
                        weight,
                        Rows.widened(up.correlation().factor()[i]),
                        Rows.widened(down.correlation().factor()[i]));
            }
            return direction;
        }

        private static float[] rates(double weight, double[] up, double[] down) {
            float[] rates = new float[up.length];
            boolean felt = false;
            for (int i = 0; i < rates.length; i++) {
                rates[i] = (float) (weight * (up[i] - down[i]));
                felt |= Math.abs(rates[i]) > NEGLIGIBLE;
            }
            return felt ? rates : new float[0];
        }
    }

    public static MarketAdjoint of(MarketProcess process, Noise noise, TapedKernels kernels, LevelReader reader) {
        return new MarketAdjoint(process, noise, kernels, new ArrayList<>(), reader);
    }

    private MarketAdjoint(
            MarketProcess process, Noise noise, TapedKernels kernels, List<TapedAsset> taped, LevelReader reader) {
        super(process, noise, kernels, List.of(), (asset, functions) -> {
            int index = taped.size();
            taped.add(new TapedAsset(
                    asset,
                    kernels,
                    (steps, level, derivative) -> reader.read(
                            steps, index * (1 + process.grid.extremes().size()) + level, derivative)));
            return taped.get(index);
        });
        tape = kernels.tape();
        this.taped = taped;
        paid = new double[process.grid.steps() + 1];
        inLoadings = IntStream.range(0, taped.size())
                .mapToObj(i -> Rows.matrix(i == 0 || process.model.isStochastic() ? 0 : i + 1))
                .toArray(float[][][]::new);
    }

    @Override
    void drawn(BrownianMotion motion) {
        float[][] independent = kept(motion.independent);
        float[][] behindBridges = process.grid.extremes().isEmpty() ? new float[0][] : kept(motion.independentBridges);
        for (int i = 0; i < shocks.length; i++) {
            shocks[i][0] = marked(shocks[i][0], inLoadings[i], independent);
            bridges[i] = behindBridges.length == 0 ? bridges[i] : marked(bridges[i], inLoadings[i], behindBridges);
        }
    }

    private float[][] kept(float[][] rows) {
        return inLoadings[inLoadings.length - 1].length == 0
                ? new float[0][]
                : Stream.of(rows).map(tape::keep).toArray(float[][]::new);
    }

    /** A copy, since the motion's own row may be an independent one too, which must stay off the tape. */
    private float[] marked(float[] normal, float[][] sums, float[][] independent) {
        float[] copy = tape.keep(normal);
        tape.mark(copy);
        tape.onDerivative(copy, derivative -> {
            for (int j = 0; j < sums.length; j++) {
                k.plain().mulAdd(sums[j], derivative, independent[j], sums[j]);
            }
        });
        return copy;
    }

    @Override
    public void observeForCash(int steps) {
        super.observeForCash(steps);
        BarrierIntegral integral = observed.integral();
        for (int i = 0; steps == 0 && integral != null && i < inLoadings.length; i++) {
            float[][] sums = inLoadings[i];
            tape.mark(integral.loadings[i]);
            tape.onDerivative(
                    integral.loadings[i],
                    derivative -> IntStream.range(0, sums.length)
                            .forEach(j -> k.plain().combine(sums[j], 1, sums[j], integral.factor[0][j], derivative)));
        }
        float[] discount = tape.keep(observed.discount());
        tape.mark(observed.discount());
        tape.onDerivative(observed.discount(), derivative -> paid[steps] += Rows.dot(derivative, discount));
    }

    /** Adds each direction's effect on the values so far to its sum, and starts again from zero. */
    public void drain(List<Direction> directions, double[] sums) {
        for (int asset = 0; asset < taped.size(); asset++) {
            TapedAsset gradient = taped.get(asset);
            int own = asset;
            drain(gradient.inSteps, i -> directions.get(i).steps[own], directions.size(), sums);
            drain(gradient.inConstants, i -> directions.get(i).times[own], directions.size(), sums);
            for (int motion = 0; motion < inLoadings[asset].length; motion++) {
                double total = Rows.sum(inLoadings[asset][motion]);
                Rows.fill(inLoadings[asset][motion], 0);
                for (int i = 0; i < directions.size(); i++) {
                    float[] rates = directions.get(i).loadings[asset];
                    sums[i] += rates.length == 0 ? 0 : rates[motion] * total;
                }
            }
        }
        Arrays.fill(paid, 0);
    }

    /** A few blocks of paths leave most of a table untouched, so only the entries that they met are multiplied. */
    private static void drain(double[][] gradients, IntFunction<float[][]> rates, int directions, double[] sums) {
        int[] met =
                new int[Stream.of(gradients).mapToInt(row -> row.length).max().orElse(0)];
        for (int row = 0; row < gradients.length; row++) {
            double[] gradient = gradients[row];
            int count = 0;
            for (int at = 0; at < gradient.length; at++) {
                met[count] = at;
                count += gradient[at] == 0 ? 0 : 1;
            }
            for (int i = 0; i < directions; i++) {
                float[][] own = rates.apply(i);
                if (row < own.length && own[row].length > 0) {
                    sums[i] += dot(own[row], gradient, met, count);
                }
            }
            Arrays.fill(gradient, 0);
        }
    }

    private static double dot(float[] rates, double[] gradient, int[] met, int count) {
        double even = count % 2 == 0 ? 0 : rates[met[count - 1]] * gradient[met[count - 1]];
        double odd = 0;
        for (int i = 1; i < count; i += 2) {
            even += rates[met[i - 1]] * gradient[met[i - 1]];
            odd += rates[met[i]] * gradient[met[i]];
        }
        return even + odd;
    }
}
