package backstep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import backstep.engine.solver.Method;
import backstep.engine.solver.Problem;
import backstep.io.input.MarketReader;
import backstep.io.input.Products;
import backstep.io.input.TradeReader;
import backstep.io.table.Csv;
import backstep.io.table.Row;
import backstep.io.table.Schema;
import backstep.market.Market;
import backstep.math.sampling.Estimate;
import backstep.math.sampling.Workers;
import backstep.pricing.ExtraOutputs;
import backstep.pricing.Pricer;
import backstep.pricing.PricingResult;
import backstep.product.Trade;
import backstep.risk.Greek;
import backstep.settings.Settings;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Trades and markets from CSV text, through the same readers as a job's files. */
public final class Books {
    public static final LocalDate AS_OF = LocalDate.of(2026, 12, 21);
    public static final Settings DEFAULTS = Settings.defaults();
    public static final String MARKET_HEADER = "kind,name,name2,date,strike,value\n";

    /** Three unlike assets. */
    public static final String MARKET = MARKET_HEADER + """
            rate,USD,,,,0.05
            correlation,*,*,,,0.3
            spot,A,,,,100
            vol,A,,,,0.2
            dividend_yield,A,,,,0.01
            spot,B,,,,80
            vol,B,,,,0.35
            dividend_yield,B,,,,0.04
            spot,C,,,,120
            vol,C,,,,0.25
            """;

    public static final String PUT =
            "product=option underlyings=A maturity=1 right=put strike=105 exercise=bermudan exercise_dates=every3M";
    public static final String CALL = "product=option underlyings=A maturity=1 right=call strike=100";
    public static final String NOTE =
            "product=note underlyings=A|B maturity=1 observation_dates=every3M call_dates=every3M coupon=0.03 "
                    + "coupon_barrier=0.8 knock_in_barrier=0.7";

    private Books() {}

    public static List<Row> rows(String source, String csv, Schema schema, Settings settings) {
        return Csv.read(source, csv.getBytes(UTF_8), schema, "").rows(schema, settings.input());
    }

    public static MarketReader.Reading readMarket(String csv, LocalDate asOf) {
        return MarketReader.read(
                "market.csv", rows("market.csv", csv, MarketReader.SCHEMA, DEFAULTS), asOf, DEFAULTS.input());
    }

    public static Market market(String csv) {
        return readMarket(csv, AS_OF).market();
    }

    /** A row from words of the form column=value. A later word replaces an earlier one. */
    public static Row row(String words) {
        return row(words, TradeReader.SCHEMA);
    }

    public static Row row(String words, Schema schema) {
        Map<String, String> cells = new TreeMap<>(Map.of("trade_id", "T"));
        for (String word : words.split(" ")) {
            cells.put(word.substring(0, word.indexOf('=')), word.substring(word.indexOf('=') + 1));
        }
        String csv = String.join(",", cells.keySet()) + "\n" + String.join(",", cells.values());
        return rows("trades.csv", csv, schema, DEFAULTS).get(0);
    }

    public static Trade trade(String words, LocalDate asOf) {
        return trade(words, Market.empty(asOf));
    }

    /** On a market with no holiday rows. */
    public static TradeReader.Reading read(Row row) {
        return TradeReader.read(row, Market.empty(AS_OF), Products.LIBRARY);
    }

    public static Trade trade(String words, Market market) {
        TradeReader.Reading reading = TradeReader.read(row(words), market, Products.LIBRARY);
        assertThat(reading.faults()).isEmpty();
        return reading.trade();
    }

    public static Problem problem(String words, String market, Settings settings) {
        return new Pricer(market(market), settings, ExtraOutputs.NONE).problem(trade(words, AS_OF));
    }

    public static PricingResult price(String words, String market, Method method) {
        return price(words, market(market), method, DEFAULTS, ExtraOutputs.NONE);
    }

    public static PricingResult price(
            String words, Market market, Method method, Settings settings, ExtraOutputs extras) {
        return new Pricer(market, settings, extras)
                .price(trade(words, market), "trades.csv, line 2", method, Workers.local());
    }

    /** Within four standard errors of the difference. */
    public static void assertAgree(Estimate actual, Estimate expected) {
        assertThat(actual.value())
                .isCloseTo(expected.value(), within(4 * Math.hypot(actual.error(), expected.error())));
    }

    public static void assertAgree(Estimate actual, double expected) {
        assertAgree(actual, new Estimate(expected, 1e-9 * Math.abs(expected)));
    }

    /** Black and Scholes's formula, written apart from the product's. */
    public static double blackScholes(
            int sign, double spot, double strike, double rate, double dividend, double vol, double years) {
        org.apache.commons.math3.distribution.NormalDistribution normal =
                new org.apache.commons.math3.distribution.NormalDistribution();
        double d1 = (Math.log(spot / strike) + (rate - dividend + vol * vol / 2) * years) / (vol * Math.sqrt(years));
        return sign
                * (spot * Math.exp(-dividend * years) * normal.cumulativeProbability(sign * d1)
                        - strike
                                * Math.exp(-rate * years)
                                * normal.cumulativeProbability(sign * (d1 - vol * Math.sqrt(years))));
    }

    /** The same Greeks in the same order, within four errors and a share of each that its method may be biased by. */
    public static void assertAgree(List<Greek> actual, List<Greek> expected, ToDoubleFunction<Greek.Type> bias) {
        assertThat(actual).isNotEmpty().hasSameSizeAs(expected);
        for (int i = 0; i < expected.size(); i++) {
            Greek greek = actual.get(i);
            assertThat(greek.value())
                    .as(greek.toString())
                    .isCloseTo(
                            expected.get(i).value(),
                            within(4 * Math.hypot(greek.error(), expected.get(i).error())
                                    + bias.applyAsDouble(greek.type()) * Math.abs(greek.value())
                                    + 1e-9));
        }
    }
}
