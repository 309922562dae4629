package backstep.product;

import static backstep.math.kernel.Rows.LANES;

import backstep.market.Curve;
import backstep.math.kernel.Kernels;
import backstep.math.kernel.RandomKey;
import backstep.math.kernel.Rows;
import backstep.process.Asset;
import backstep.process.Model;
import backstep.process.rates.RateModel;
import backstep.process.rates.RatePaths;
import backstep.process.rates.RateProcess;
import backstep.support.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One block of rough lognormal paths through a contract's events, the same on any machine. It shows what sizes things take. */
public final class TrialPaths {
    private static final double RISE = 1000;

    /** Stands for the assets' where there are none. Ramps' widths are in proportion to one deviation and over another, so its size cancels. */
    public static final double NOMINAL_VOLATILITY = 0.2;

    public final float[][] spots;
    public final float[][] state;
    public final EventCash<float[]> cash;

    /** The rows of any moving rate of the trade's own currency. */
    public final float[][] rates;

    private final @Nullable RatePaths moving;
    private final double[] times;
    private int reached;

    private final Contract contract;
    private final Model model;
    private final Kernels k;
    private final double spread;
    private final CashFlows cashFlows;
    private final List<Curve> variances;
    private final float[][] logs;
    private final float[][] normals;
    private final RandomKey key = RandomKey.of(0, "", "trial paths");

    /** Every deviation is multiplied by {@code spread}. */
    public TrialPaths(Contract contract, Model model, CashFlows cashFlows, double spread, Kernels kernels) {
        this.contract = contract;
        this.model = model;
        this.cashFlows = cashFlows;
        this.spread = spread;
        k = kernels;
        spots = Rows.matrix(model.size());
        logs = Rows.matrix(model.size());
        normals = Rows.matrix(model.size());
        state = Arrays.stream(contract.today(model).state())
                .mapToObj(Rows::constant)
                .toArray(float[][]::new);
        cash = new EventCash<>(k);
        variances = model.assets().stream().map(Asset::variance).toList();
        List<RateModel> own = model.rateModels().stream().limit(1).toList();
        times = Stream.of(
                        DoubleStream.of(0),
                        own.stream().flatMapToDouble(RateModel::knots),
                        contract.events().stream().mapToDouble(Event::years))
                .flatMapToDouble(some -> some)
                .filter(time -> time >= 0 && time <= contract.horizon())
                .sorted()
                .distinct()
                .toArray();
        moving = own.isEmpty()
                ? null
                : new RatePaths(RateProcess.of(own.get(0), times, new double[times.length]), kernels);
        rates = moving == null ? new float[0][] : moving.state;
        Optional.ofNullable(moving).ifPresent(RatePaths::start);
    }

    /** Meets any fault that is not rare. */
    public static void rehearse(Contract contract, Model model, Kernels kernels) {
        TrialPaths paths = new TrialPaths(contract, model, contract.cashFlows(model, kernels, 0), 1, kernels);
        IntStream.range(0, contract.events().size()).forEach(paths::settle);
    }

    /** Whether a contract pays ever more as some spot rises, or as all do, so that its rarest paths hold much of its value. */
    public static boolean isUnbounded(Contract contract, Model model, Kernels k) {
        TrialPaths paths = new TrialPaths(contract, model, contract.cashFlows(model, k, 0), 0, k);
        try {
            for (int event = 0; event < contract.events().size() && model.size() > 0; event++) {
                float risen = (float)
                        StrictMath.pow(RISE, contract.events().get(event).years() / contract.horizon());
                for (int i = 0; i < paths.spots.length; i++) {
                    Rows.fill(paths.spots[i], 1);
                    paths.spots[i][0] = risen;
                    paths.spots[i][1 + i % (LANES - 1)] = risen;
                }
                paths.cashFlows.settle(event, paths.spots, paths.state, paths.cash);
                if (Rows.dot(paths.cash.cash, paths.cash.cash) + Rows.dot(paths.cash.stopValue, paths.cash.stopValue)
                        > 10 * RISE) {
                    return true;
                }
            }
            return false;
        } catch (Refusal noValueThere) {
            return false;
        }
    }

    /** Goes to an event and settles it. Each must be taken in turn. */
    public void settle(int event) {
        double from = event == 0 ? 0 : contract.events().get(event - 1).years();
        double to = contract.events().get(event).years();
        for (int i = 0; i < spots.length; i++) {
            k.normals(normals[i], key, 0, event, i);
        }
        k.triangular(spots, model.correlation().factor(), normals);
        for (int i = 0; i < spots.length; i++) {
            Asset asset = model.assets().get(i);
            k.combine(logs[i], 1, logs[i], spread * Model.deviation(variances.get(i), from, to), spots[i]);
            k.affine(
                    spots[i],
                    1,
                    logs[i],
                    StrictMath.log(asset.forward(to) / asset.unit())
                            - variances.get(i).integral(to) / 2);
            k.exp(spots[i], spots[i]);
        }
        if (moving != null) {
            moveRate(moving, to);
        }
        cashFlows.settle(event, spots, state, cash);
    }

    /** Apart from the assets. */
    private void moveRate(RatePaths paths, double to) {
        float[][] shocks = Rows.matrix(model.rateModels().get(0).factors() + 1);
        for (; times[reached] < to; reached++) {
            for (int i = 0; i < shocks.length; i++) {
                k.normals(shocks[i], key, 1, reached, i);
                k.affine(shocks[i], spread, shocks[i], 0);
            }
            paths.step(reached, Arrays.copyOf(shocks, shocks.length - 1), shocks[shocks.length - 1]);
        }
        paths.observe(reached);
        cashFlows.observe(paths.bonds);
    }

    /** The assets' mean deviation up to an event. */
    public double deviation(int event) {
        double time = contract.events().get(event).years();
        return spots.length == 0
                ? spread * NOMINAL_VOLATILITY * Math.sqrt(time)
                : spread
                        * variances.stream()
                                .mapToDouble(variance -> Model.deviation(variance, 0, time))
                                .sum()
                        / spots.length;
    }
}
