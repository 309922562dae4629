package backstep.api;

import backstep.engine.solver.Method;
import backstep.io.input.MarketReader;
import backstep.io.input.TradeReader;
import backstep.io.table.Fault;
import backstep.io.table.Row;
import backstep.market.Market;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.settings.Settings;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.List;

/**
 * Prices trades on the calling thread, to the same bits as the Spark job. It is immutable and may be shared between
 * threads. A wrong method or setting throws {@link IllegalArgumentException}; a bad trade gives a failed result.
 */
public final class Backstep {
    private final Method method;
    private final Settings settings;
    private final boolean bounds;
    private final boolean greeks;

    private Backstep(Method method, Settings settings, boolean bounds, boolean greeks) {
        this.method = method;
        this.settings = settings;
        this.bounds = bounds;
        this.greeks = greeks;
    }

    /** One of bdnn, fdnn, lsmc, pde and analytic, with the default settings. */
    public static Backstep using(String method) {
        try {
            return new Backstep(Words.choice(Method.class, method), Settings.defaults(), false, false);
        } catch (Refusal unknown) {
            throw new IllegalArgumentException(unknown.reason(), unknown);
        }
    }

    /** The target standard error, in basis points of a trade's scale. */
    public Backstep tolerance(double basisPoints) {
        return set("tolerance", Double.toString(basisPoints));
    }

    /** One of local, heston and lsv: how volatilities move. */
    public Backstep model(String model) {
        return set("model.volatility", model);
    }

    public Backstep seed(long seed) {
        return set("seed", Long.toString(seed));
    }

    /** Any setting of {@code conf/defaults.conf}. */
    public Backstep set(String key, String value) {
        Settings changed;
        try {
            changed = settings.with(key, value);
        } catch (Unusable wrong) {
            throw new IllegalArgumentException(wrong.getMessage(), wrong);
        }
        if (changed.engine() == Engine.DL4J) {
            throw new IllegalArgumentException("the dl4j engine is part of the Spark job, not of this library");
        }
        return new Backstep(method, changed, bounds, greeks);
    }

    public Backstep withBounds() {
        return new Backstep(method, settings, true, greeks);
    }

    public Backstep withGreeks() {
        return new Backstep(method, settings, bounds, true);
    }

    public PriceResult price(TradeSpec spec, MarketData data) {
        Row row = spec.row();
        Market market = MarketReader.read("the market", data.rows(), data.asOf(), settings.input())
                .market();
        TradeReader.Reading reading = TradeReader.read(row, market, spec.products(), spec.payoff());
        Trade trade = reading.trade();
        if (trade == null) {
            return new PriceResult(PricingResult.failed(Fault.join(reading.faults()), null, 0));
        }
        Pricer pricer = new Pricer(market, settings, new ExtraOutputs(bounds, greeks, List.of(), false));
        return new PriceResult(pricer.price(trade, row.place(), method, Workers.local()));
    }
}
