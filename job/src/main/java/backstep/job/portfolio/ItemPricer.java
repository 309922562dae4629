package backstep.job.portfolio;

import backstep.engine.paths.Policy;
import backstep.explain.Explainer;
import backstep.job.dl4j.Dl4jGradients;
import backstep.job.dl4j.SavedModel;
import backstep.job.exposure.ExposureRequest;
import backstep.job.output.Reporting;
import backstep.job.output.Result;
import backstep.job.output.ResultMaker;
import backstep.job.storage.Location;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.Pricer;
import backstep.pricing.Solved;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.solve.RowPricer;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Prices an item from its row, on whichever machine holds it. It is broadcast, with the market in it.
 *
 * @param models where networks are saved, if they are
 * @param previous null unless the run explains its values
 * @param exposure null unless it gives exposures, which are by the first of so many methods
 */
public record ItemPricer(
        RowPricer rows,
        @Nullable Reporting reporting,
        @Nullable Location models,
        @Nullable PreviousNight previous,
        @Nullable ExposureRequest exposure,
        int methods)
        implements Serializable {
    /** {@code before} is the night to explain the values against, if any. */
    public static ItemPricer of(Book book, Request request, @Nullable Book before, @Nullable Location models) {
        Market market = book.market();
        Settings settings = request.settings();
        Pricer pricer = settings.engine() == Engine.DL4J
                ? new Pricer(
                        market,
                        settings,
                        request.extras(),
                        (shape, members, kernels) -> new Dl4jGradients(shape).forEachOf(members, kernels))
                : new Pricer(market, settings, request.extras());
        return new ItemPricer(
                new RowPricer(pricer, book.products(), request.goal(), null),
                request.reportingCurrency().isEmpty()
                        ? null
                        : Reporting.of(
                                request.reportingCurrency(),
                                market,
                                before == null ? null : before.market(),
                                request.extras().scenarios()),
                models,
                before == null ? null : PreviousNight.of(before, book, pricer),
                request.exposure(),
                request.methods().size());
    }

    public Pricer pricer() {
        return rows.pricer();
    }

    /** Fits every name that the work needs, side by side. */
    public void calibrate(Workload work, Workers workers) {
        Calibrator.run(pricer(), work.underlyings(), workers);
    }

    /** {@code kernels} is the engine that the workers run. */
    public Result price(Item item, Workers workers, Engine kernels) {
        Settings settings = pricer().settings();
        ResultMaker maker = previous != null && previous.removed().contains(Book.id(item.row()))
                ? previous.removal(item, workers, reporting)
                : kept(item, workers);
        return maker.make(
                item.index(),
                item.method(),
                settings.seed(),
                settings.engine() == Engine.DL4J && item.method().trains() ? Engine.DL4J : kernels);
    }

    private ResultMaker kept(Item item, Workers workers) {
        RowPricer.Priced priced = rows.price(item.row(), item.method(), workers);
        ResultMaker maker = new ResultMaker(priced, reporting);
        Trade trade = priced.trade();
        if (trade == null || priced.result().status() == Status.FAILED) {
            return maker;
        }
        Policy network = priced.result().network();
        if (network != null && models != null) {
            SavedModel saved = SavedModel.of(priced.row(), trade, item.method(), pricer(), network);
            models.child(SavedModel.fileName(trade.id(), item.method())).write(saved.toBytes());
        }
        Solved solved = priced.result().solved();
        if (exposure != null && solved != null && item.index() % methods == 0) {
            long start = System.nanoTime();
            exposure.learn(item.index() / methods, trade, solved, item.method(), pricer())
                    .ifPresent(future -> maker.with(future, (System.nanoTime() - start) / 1e9));
        }
        return previous == null
                ? maker
                : previous.explained(
                        maker, new Explainer.Night(priced.row(), trade, priced.result()), item.method(), workers);
    }

    public Engine engineHere() {
        return pricer().settings().engine().available();
    }
}
