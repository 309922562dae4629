package backstep.api;

import backstep.engine.solver.Method;
import backstep.io.input.MarketReader;
import backstep.io.input.ScenarioReader;
import backstep.market.Market;
import backstep.market.Scenario;
import backstep.math.kernel.Engine;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.settings.Settings;
import backstep.solve.Goal;
import backstep.solve.RowPricer;
import backstep.support.Refusal;
import backstep.support.Unusable;
import backstep.support.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prices trades on the calling thread, to the same bits as the Spark job. It is immutable and may be shared between
 * threads. A wrong method, setting or scenario throws {@link IllegalArgumentException}; a bad trade gives a failed result.
 */
public final class Backstep {
    private final Method method;
    private final Settings settings;
    private final Wanted wanted;

    private record Wanted(boolean bounds, boolean greeks, boolean buckets, ScenarioSet scenarios) {}

    private Backstep(Method method, Settings settings, Wanted wanted) {
        this.method = method;
        this.settings = settings;
        this.wanted = wanted;
    }

    /** One of bdnn, fdnn, lsmc, pde and analytic, with the default settings. */
    public static Backstep using(String method) {
        try {
            return new Backstep(
                    Words.choice(Method.class, method),
                    Settings.defaults(),
                    new Wanted(false, false, false, ScenarioSet.empty()));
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
        return new Backstep(method, changed, wanted);
    }

    public Backstep withBounds() {
        return new Backstep(method, settings, new Wanted(true, wanted.greeks, wanted.buckets, wanted.scenarios));
    }

    public Backstep withGreeks() {
        return new Backstep(method, settings, new Wanted(wanted.bounds, true, wanted.buckets, wanted.scenarios));
    }

    /** The Greeks, with those by expiry, pillar and pair. */
    public Backstep withBuckets() {
        return new Backstep(method, settings, new Wanted(wanted.bounds, true, true, wanted.scenarios));
    }

    public Backstep withScenarios(ScenarioSet scenarios) {
        return new Backstep(method, settings, new Wanted(wanted.bounds, wanted.greeks, wanted.buckets, scenarios));
    }

    public PriceResult price(TradeSpec spec, MarketData data) {
        return price(spec, data, null);
    }

    /** Finds the value of a column, such as the coupon, that gives a price. The trade may lack the column, or hold a first guess in it. */
    public PriceResult solve(TradeSpec spec, MarketData data, String column, double target) {
        if (!Double.isFinite(target)) {
            throw new IllegalArgumentException("the target is not a finite number");
        }
        return price(spec, data, new Goal(column, target));
    }

    private PriceResult price(TradeSpec spec, MarketData data, @Nullable Goal goal) {
        Market market = MarketReader.read("the market", data.rows(), data.asOf(), settings.input())
                .market();
        List<Scenario> scenarios;
        try {
            scenarios = ScenarioReader.read(wanted.scenarios.rows(), market);
        } catch (Unusable wrong) {
            throw new IllegalArgumentException(wrong.getMessage(), wrong);
        }
        Pricer pricer = new Pricer(
                market, settings, new ExtraOutputs(wanted.bounds, wanted.greeks, wanted.buckets, scenarios, false));
        RowPricer.Priced priced =
                new RowPricer(pricer, spec.products(), goal, spec.payoff()).price(spec.row(), method, Workers.local());
        return new PriceResult(priced.result(), priced.solution());
    }
}
