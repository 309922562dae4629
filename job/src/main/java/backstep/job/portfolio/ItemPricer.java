package backstep.job.portfolio;

import backstep.engine.paths.Policy;
import backstep.explain.Explainer;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.job.dl4j.Dl4jGradients;
import backstep.job.dl4j.SavedModel;
import backstep.job.output.Result;
import backstep.job.storage.Location;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Prices an item from its row, on whichever machine holds it. It is broadcast, with the market in it.
 *
 * @param models where networks are saved, if they are
 * @param previous null unless the run explains its values
 */
public record ItemPricer(
        Pricer pricer,
        Products products,
        @Nullable Location models,
        @Nullable PreviousNight previous) implements Serializable {
    public static ItemPricer of(Book book, Settings settings, ExtraOutputs extras, @Nullable Location models) {
        Market market = book.market();
        return new ItemPricer(
                settings.engine() == Engine.DL4J
                        ? new Pricer(
                                market,
                                settings,
                                extras,
                                (shape, members, kernels) -> new Dl4jGradients(shape).forEachOf(members, kernels))
                        : new Pricer(market, settings, extras),
                book.products(),
                models,
                null);
    }

    ItemPricer explaining(Book before, Book today) {
        return new ItemPricer(pricer, products, models, PreviousNight.of(before, today, pricer));
    }

    /** {@code kernels} is the engine that the workers run. */
    public Result price(Item item, Workers workers, Engine kernels) {
        Engine engine =
                pricer.settings().engine() == Engine.DL4J && item.method().trains() ? Engine.DL4J : kernels;
        if (previous != null && previous.removed().contains(Book.id(item.row()))) {
            return previous.removal(item, workers, engine);
        }
        Row row = TradeReader.claimed(item.row(), products);
        long seed = pricer.settings().seed();
        TradeReader.Reading reading = TradeReader.read(row, pricer.market(), products);
        Trade trade = reading.trade();
        if (trade == null) {
            PricingResult failed = PricingResult.failed(
                    Fault.join(reading.faults()), row.text("currency").isEmpty() ? null : row.text("currency"), 0);
            return Result.of(item.index(), row, item.method(), null, failed, seed, engine);
        }
        PricingResult priced = pricer.price(trade, row.place(), item.method(), workers);
        Policy network = priced.network();
        if (network != null && models != null) {
            SavedModel saved = SavedModel.of(row, trade, item.method(), pricer, network);
            models.child(SavedModel.fileName(trade.id(), item.method())).write(saved.toBytes());
        }
        Result result = Result.of(item.index(), row, item.method(), trade.quantity(), priced, seed, engine);
        return previous == null
                ? result
                : previous.explained(result, new Explainer.Night(row, trade, priced), item.method(), workers);
    }

    public Engine engineHere() {
        return pricer.settings().engine().available();
    }
}
