package backstep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.engine.solver.Method;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.market.Market;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.settings.Settings;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;

/** Markets and trades on interest rates. */
public final class Rates {
    public static final Settings LMM = Books.DEFAULTS.with("model.rates", "lmm");
    public static final Settings HYBRID = Books.DEFAULTS.with("model.hybrid", true);
    public static final double REVERSION = 0.05;
    public static final double SIGMA = 0.012;

    /** A flat dollar curve at 4%, with both models given. */
    public static final String MARKET =
            Books.MARKET_HEADER + "rate,USD,,,,0.04\ncorrelation,*,*,,,0\n" + hullWhite("USD", REVERSION, SIGMA)
                    + "forward_vol,USD,1,,,0.2\nforward_vol,USD,2,0,,0.1\nforward_vol,USD,2,10,,-0.1\n";

    public static final String SWAP =
            "product=swap currency=USD side=pay fixed_rate=0.04 start_date=2027-12-21 maturity=2032-12-21 fixed_dates=every12M";
    public static final String BERMUDAN =
            SWAP + " product=swaption exercise_dates=2027-12-21|2028-12-21|2029-12-21|2030-12-21|2031-12-21";

    private Rates() {}

    public static String hullWhite(String currency, double reversion, double sigma) {
        return "hull_white," + currency + ",mean_reversion,,," + reversion + "\nhull_white," + currency + ",sigma,,,"
                + sigma + "\n";
    }

    /** One rate on each weekday of so many days before today. */
    public static String fixings(String currency, int days, double rate) {
        return IntStream.rangeClosed(1, days)
                .mapToObj(Books.AS_OF::minusDays)
                .filter(day -> day.getDayOfWeek().getValue() <= 5)
                .map(day -> "fixing," + currency + ",," + day + ",," + rate + "\n")
                .collect(Collectors.joining());
    }

    /** The words are those of {@link Books#row}. The product {@code mine} is the script, whose lines may be joined by semicolons. */
    public static TradeReader.Reading read(String script, String words, Market market) {
        Products products =
                Products.LIBRARY.with(Map.of("mine", Products.Source.of("mine.payoff", script.replace(";", "\n"))));
        return TradeReader.read(Books.row("product=mine " + words, products.schema()), market, products);
    }

    public static Trade trade(String script, String words, String market) {
        TradeReader.Reading reading = read(script, words, Books.market(market));
        assertThat(reading.faults()).isEmpty();
        return reading.trade();
    }

    public static PricingResult price(
            String script, String words, String market, Method method, Settings settings, ExtraOutputs extras) {
        return new Pricer(Books.market(market), settings, extras)
                .price(trade(script, words, market), "trades.csv, line 2", method, Workers.local());
    }

    public static PricingResult price(String script, String words, String market, Method method, Settings settings) {
        return price(script, words, market, method, settings, ExtraOutputs.NONE);
    }

    public static PricingResult price(String words, String market, Method method) {
        return price("", words, market, method, Books.DEFAULTS);
    }

    /** The integral of a function, by Simpson's rule. */
    public static double integral(DoubleUnaryOperator function, double from, double to) {
        return new SimpsonIntegrator(1e-10, 1e-14, 3, 30).integrate(10_000_000, function::applyAsDouble, from, to);
    }

    /** Hull and White's B. */
    public static double duration(double reversion, double years) {
        return (1 - Math.exp(-reversion * years)) / reversion;
    }
}
