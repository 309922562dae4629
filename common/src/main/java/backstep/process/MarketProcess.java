package backstep.process;

import backstep.market.heston.Heston;
import backstep.math.kernel.Engine;
import backstep.math.kernel.Kernels;
import backstep.process.rates.RateProcess;
import backstep.process.variance.Decorrelation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model on a time grid: each asset's process, any moving rate's, their correlation and the discounting. It knows of no trade. Threads share it. */
public final class MarketProcess {
    final Model model;
    final TimeGrid grid;
    final List<AssetProcess> assets;
    final Discounting discounting;
    final List<RateProcess> rates;

    /** By step. Paths that have any are weighted, and belong to one contract. */
    final Map<Integer, Crossing> crossings;

    private MarketProcess(
            Model model,
            TimeGrid grid,
            IntFunction<AssetProcess> assets,
            Discounting discounting,
            Map<Integer, Crossing> crossings) {
        this.crossings = crossings;
        this.model = model;
        this.grid = grid;
        this.assets = IntStream.range(0, model.size()).mapToObj(assets).toList();
        this.discounting = discounting;
        MovingRates moving = model.moving();
        rates = moving == null ? List.of() : moving.on(grid.times());
    }

    private static MarketProcess of(Model model, TimeGrid grid, IntFunction<AssetProcess> assets) {
        Discounting frozen = Discounting.frozen(model.discounting(), grid);
        return new MarketProcess(
                model, grid, assets, model.movesRates() ? frozen.surprisedBy(model.size()) : frozen, Map.of());
    }

    /** An asset whose law is as it is in one of the {@code known} processes shares that one's tables. */
    public static MarketProcess of(Model model, TimeGrid grid, MarketProcess... known) {
        return of(
                model,
                grid,
                i -> Stream.of(known)
                        .flatMap(other -> other.same(model, grid, i).stream())
                        .findFirst()
                        .orElseGet(() -> new AssetProcess(model, i, grid, null, law(model, i))));
    }

    /** After a small change, with tables on this one's nodes. */
    public MarketProcess moved(Model other, TimeGrid times) {
        return of(
                other,
                times,
                i -> same(other, times, i)
                        .orElseGet(() -> new AssetProcess(other, i, times, assets.get(i), law(other, i))));
    }

    /** For one asset under Heston's model, with other parameters. */
    public MarketProcess under(Heston heston) {
        return of(
                model,
                grid,
                i -> new AssetProcess(
                        model,
                        i,
                        grid,
                        null,
                        new VarianceLaw(heston, Decorrelation.of(heston, false), null, null, List.of())));
    }

    public MarketProcess with(Discounting other) {
        return new MarketProcess(model, grid, assets::get, other, crossings);
    }

    /** The same, integrating the triggers at the ends of some steps, as far as its own steps and correlation allow. */
    public MarketProcess integrating(Map<Integer, Trigger> triggers) {
        Map<Integer, Crossing> found = new HashMap<>();
        if (!triggers.isEmpty() && BarrierIntegral.suits(model.correlation())) {
            Kernels k = Engine.VECTOR.kernels();
            triggers.forEach((step, trigger) ->
                    Crossing.of(assets, step, trigger, k).ifPresent(crossing -> found.put(step, crossing)));
        }
        return new MarketProcess(model, grid, assets::get, discounting, found);
    }

    public boolean integrates(int step) {
        return crossings.containsKey(step);
    }

    private Optional<AssetProcess> same(Model other, TimeGrid times, int asset) {
        return assets.stream()
                .skip(asset)
                .limit(1)
                .filter(own -> own.asset.equals(other.assets().get(asset))
                        && grid.isSameAs(times)
                        && Objects.equals(model.moving(), other.moving())
                        && (!model.dropsOnDefault(asset) || Objects.equals(model.credit(), other.credit())))
                .findFirst();
    }

    private static @Nullable VarianceLaw law(Model model, int asset) {
        return model.isStochastic() ? model.assets().get(asset).varianceLaw() : null;
    }
}
