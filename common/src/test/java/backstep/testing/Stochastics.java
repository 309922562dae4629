package backstep.testing;

import backstep.engine.solver.Method;
import backstep.market.HestonParameter;
import backstep.market.heston.Heston;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.settings.Settings;
import backstep.support.Words;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markets and settings for stochastic volatility. */
public final class Stochastics {
    public static final Settings HESTON = Books.DEFAULTS.with("model.volatility", "heston");
    public static final Settings LSV = Books.DEFAULTS.with("model.volatility", "lsv");

    /** Far from Feller's condition, as equities are. */
    public static final Heston ROUGH = new Heston(0.05, 1.5, 0.07, 0.9, -0.7);

    /** An asset A at 100 that has parameters and no quotes. */
    public static final String MARKET =
            Books.MARKET_HEADER + "rate,USD,,,,0.04\nspot,A,,,,100\ndividend_yield,A,,,,0.01\n" + rows("A", ROUGH);

    private Stochastics() {}

    public static Settings settings(String model) {
        return Books.DEFAULTS.with("model.volatility", model);
    }

    public static String rows(String name, Heston heston) {
        return Stream.of(HestonParameter.values())
                .map(parameter ->
                        "heston," + name + "," + Words.lower(parameter) + ",,," + heston.get(parameter) + "\n")
                .collect(Collectors.joining());
    }

    public static Pricer pricer(String market, Settings settings) {
        return new Pricer(Books.market(market), settings, ExtraOutputs.NONE);
    }

    /** The pricer keeps its calibrations from one call to the next. */
    public static PricingResult price(Pricer pricer, String words, Method method) {
        return pricer.price(Books.trade(words, pricer.market()), "trades.csv, line 2", method, Workers.local());
    }

    /** The same calibrations, for other outputs. */
    public static Pricer with(Pricer pricer, ExtraOutputs extras) {
        return new Pricer(pricer.market(), pricer.settings(), extras, pricer.gradients(), pricer.calibrations());
    }
}
