package backstep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.pricing.Status;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.util.Map;

/** Trades on a script's text, through the same readers as a job's files. */
public final class Scripts {
    /** With an issuer, on whose default A loses most of its price. */
    public static final String CREDIT =
            Books.MARKET + "credit_spread,BANK,,1,,0.02\ncredit_spread,BANK,,3,,0.03\ndefault_drop,A,BANK,,,0.7\n";

    private Scripts() {}

    /** Lines may be joined by semicolons. The words are those of {@link Books#row}; the default is one year on A. */
    public static TradeReader.Reading read(String script, String words, Market market) {
        Products products =
                Products.LIBRARY.with(Map.of("mine", Products.Source.of("mine.payoff", script.replace(";", "\n"))));
        return TradeReader.read(
                Books.row(("product=mine underlyings=A maturity=1 " + words).strip(), products.schema()),
                market,
                products);
    }

    public static Trade trade(String script, String words, Market market) {
        TradeReader.Reading reading = read(script, words, market);
        assertThat(reading.faults()).isEmpty();
        return reading.trade();
    }

    public static Problem problem(String script, String words, String market, Settings settings) {
        Market quotes = Books.market(market);
        return new Pricer(quotes, settings, ExtraOutputs.NONE).problem(trade(script, words, quotes));
    }

    public static PricingResult price(String script, String words, String market, Method method) {
        return price(script, words, market, method, Books.DEFAULTS, ExtraOutputs.NONE);
    }

    public static PricingResult price(
            String script, String words, String market, Method method, Settings settings, ExtraOutputs extras) {
        Market quotes = Books.market(market);
        return new Pricer(quotes, settings, extras)
                .price(trade(script, words, quotes), "trades.csv, line 2", method, Workers.local());
    }

    /** The price of a row that must be ok. */
    public static Estimate ok(PricingResult result) {
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OK);
        return result.price();
    }
}
